// The browser's own functions, taken before the probe or the app replaces any.

export const realNow = performance.now.bind(performance);
export const realSetTimeout: (callback: () => void, ms?: number) => number = setTimeout.bind(globalThis);
export const realClearTimeout: (id: number) => void = clearTimeout.bind(globalThis);
export const realQueueMicrotask = queueMicrotask.bind(globalThis);
const realRequestFrame = globalThis.requestAnimationFrame?.bind(globalThis);
const RealPromise = Promise;

const scheduler: { postTask(task: () => void, options: { priority: 'background' }): unknown } = Reflect.get(
  globalThis,
  'scheduler',
);
const realPostTask = scheduler.postTask.bind(scheduler);

/** A page that always has something to do never gets to the lowest priority. */
const STARVED_MS = 250;
/** A frame that is out of sight is not drawn. */
const UNDRAWN_MS = 100;

/** Resolves when `start` calls back, or when the time is up. */
export function whenCalled(ms: number, start: (done: () => void) => void): Promise<void> {
  return new RealPromise((resolve) => {
    const timer = realSetTimeout(resolve, ms);
    start(() => {
      realClearTimeout(timer);
      resolve();
    });
  });
}

/** Resolves when no other task is waiting, such as the next slice of a render. */
export function whenTasksDone(): Promise<void> {
  return whenCalled(STARVED_MS, (done) => realPostTask(done, { priority: 'background' }));
}

/** Observers of size and the ends of transitions are told only when a frame is drawn. */
export async function whenDrawn(): Promise<void> {
  if (globalThis.innerWidth > 0) await whenCalled(UNDRAWN_MS, realRequestFrame);
  await whenTasksDone();
}
