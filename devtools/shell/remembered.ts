import { type Signal, signal } from '@preact/signals';
import { logFailure } from '../../src/base/debug-log.ts';
import { tryParseJson } from '../../src/base/json.ts';

/** A choice about the panel's looks, which the next panel starts with. */
export function remembered<Value>(key: string, initial: Value): Signal<Value> {
  const stored = tryParseJson(withStorage((storage) => storage.getItem(key)) ?? undefined);
  const first = stored !== null && typeof stored === typeof initial ? (stored as Value) : initial;
  const choice = signal(first);
  let saved = first;
  choice.subscribe((value) => {
    if (value !== saved) withStorage((storage) => storage.setItem(key, JSON.stringify(value)));
    saved = value;
  });
  return choice;
}

/** Chrome refuses a panel its storage where third-party cookies are blocked. The panel then works, and forgets. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch (error) {
    return void logFailure('remember the layout')(error);
  }
}
