import { LIMITS } from '../../base/limits.ts';
import { fitsWildcard } from '../../base/wildcard.ts';
import { FIND_HOOKS, type FunctionHook } from '../../network/functions/hook.ts';
import type {
  CallCommand,
  FunctionFilters,
  FunctionOutcome,
  FunctionReport,
} from '../../network/functions/wire.ts';
import { CopiedValue } from './copied-value.ts';
import { describeThrown, WaitingCall } from './waiting-call.ts';

export interface FunctionGateHost {
  filters(): FunctionFilters;
  /** False while the engine is too far behind to be told of a call that is only listed. */
  hasRoom(): boolean;
  post(report: FunctionReport): void;
}

/** Stands between an app and the functions that it has wrapped in `faultable`, in a page or a worker. */
export class FunctionGate {
  readonly #waiting = new Map<number, WaitingCall>();
  #nextId = 0;

  constructor(
    private readonly host: FunctionGateHost,
    closed?: AbortSignal,
  ) {
    const hook: FunctionHook = (name, args, run) => this.#take(name, args, run);
    addEventListener(FIND_HOOKS, (event) => (event as CustomEvent<FunctionHook[]>).detail.push(hook), {
      signal: closed,
    });
  }

  run(command: CallCommand): void {
    const call = this.#waiting.get(command.id);
    if (command.kind === 'end' || !command.keepsBack) this.#waiting.delete(command.id);
    if (command.kind === 'end') call?.end(command.ending);
    else call?.run(command.args, command.keepsBack);
  }

  /** Each call that waits gets its function's own result. */
  letAllGo(): void {
    for (const id of this.#waiting.keys()) this.run({ kind: 'end', id, ending: { kind: 'own' } });
  }

  abortAll(message: string): void {
    for (const id of this.#waiting.keys())
      this.run({ kind: 'end', id, ending: { kind: 'error', message, domName: 'AbortError' } });
  }

  #take(name: string, args: unknown[], run: (args: unknown[]) => unknown): unknown {
    const { host } = this;
    const { listsAll, names } = host.filters();
    const isWaiting = names.some((pattern) => fitsWildcard(pattern, name));
    if (!isWaiting && !(listsAll && host.hasRoom())) return run(args);
    const id = this.#nextId++;
    const copied = new CopiedValue(args, isWaiting ? LIMITS.callValueBytes : LIMITS.listedArgumentBytes);
    const report = (outcome: FunctionOutcome): void => host.post({ kind: 'finished', id, outcome });
    host.post({ kind: 'called', id, name, args: copied.copy, isWaiting });
    if (!isWaiting)
      return watch(
        () => run(args),
        report,
        () => host.post({ kind: 'unfollowed', id }),
      );
    const call = new WaitingCall({ args, copied, run, report });
    this.#waiting.set(id, call);
    return call.promise;
  }
}

/** Makes the call at once, and reports how it ends. */
function watch(call: () => unknown, report: (outcome: FunctionOutcome) => void, giveUp: () => void): unknown {
  const onValue = (value: unknown): unknown => {
    report({ returned: new CopiedValue(value, LIMITS.callValueBytes).copy });
    return value;
  };
  const onError = (error: unknown): never => {
    report({ threw: describeThrown(error) });
    throw error;
  };
  let result: unknown;
  try {
    result = call();
  } catch (error) {
    return onError(error);
  }
  // The app gets a promise that follows from the function's, since a handler beside the app's own would hide an
  // unhandled rejection. It keeps what was put on the first one, such as a `cancel`.
  if (result instanceof Promise && result.constructor === Promise && !Object.hasOwn(result, 'then'))
    return withFieldsOf(result, result.then(onValue, onError));
  if (Object(result) !== result || !('then' in Object(result))) return onValue(result);
  giveUp();
  return result;
}

function withFieldsOf(source: object, promise: Promise<unknown>): Promise<unknown> {
  for (const [key, field] of Object.entries(Object.getOwnPropertyDescriptors(source)))
    if (!Object.hasOwn(promise, key)) Object.defineProperty(promise, key, field);
  return promise;
}
