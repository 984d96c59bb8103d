import type { Emitter } from './emitter.ts';

/** Calls `find` now and after each change, until it finds something. */
export function until<Found>(
  find: () => Found | undefined,
  changes: Pick<Emitter<unknown>, 'on'>,
  signal: AbortSignal,
): Promise<Found> {
  return new Promise((resolve, reject) => {
    const check = (): void => {
      const found = signal.aborted ? undefined : find();
      if (found === undefined && !signal.aborted) return;
      stop();
      signal.removeEventListener('abort', check);
      if (found === undefined) reject(signal.reason);
      else resolve(found);
    };
    const stop = changes.on(check);
    signal.addEventListener('abort', check);
    check();
  });
}

/** The same, but nothing once the time is up. */
export function untilWithin<Found>(
  ms: number,
  find: () => Found | undefined,
  changes: Pick<Emitter<unknown>, 'on'>,
  signal: AbortSignal,
): Promise<Found | undefined> {
  const timeUp = new AbortController();
  const timer = setTimeout(() => timeUp.abort(), ms);
  return until(find, changes, AbortSignal.any([signal, timeUp.signal]))
    .catch(() => void signal.throwIfAborted())
    .finally(() => clearTimeout(timer));
}

/** The promise, unless the signal aborts first. The work itself goes on. */
export function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener('abort', onAbort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort));
  });
}
