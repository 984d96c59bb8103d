import { replace } from '../../../page/replace.ts';
import { realClearTimeout, realNow, realQueueMicrotask, realSetTimeout, whenTasksDone } from './native.ts';
import { shiftTime } from './shift-time.ts';

interface Timer {
  due: number;
  /** An interval's. */
  period?: number;
  isTimeout?: boolean;
  run(): void;
  /** Takes back the browser's own timer, which stands in for this one while the clock runs. */
  disarm?(): void;
}

const FRAME_MS = 16;
const IDLE_MS = 50;

/** The page's timers. They run as usual until they are paused, and from then on only as time is skipped. */
export class Timers {
  readonly #timers = new Map<number, Timer>();
  /** Far from the browser's own ids, which a script that came before the probe may still hold. */
  #lastId = 1_000_000;
  #offset = 0;
  #pausedAt: number | undefined;
  #skipped = 0;

  constructor(aheadMs: number) {
    shiftTime(() => aheadMs + this.#skipped);
    this.#replaceTimers('setTimeout');
    this.#replaceTimers('setInterval');
    this.#replaceFrames();
    for (const name of [
      'clearTimeout',
      'clearInterval',
      'cancelAnimationFrame',
      'cancelIdleCallback',
    ] as const)
      if (name in globalThis)
        replace(globalThis, name, { apply: (clear, _, [id]) => this.#clear(Number(id), () => clear(id)) });
  }

  get isPaused(): boolean {
    return this.#pausedAt !== undefined;
  }

  get now(): number {
    return this.#pausedAt ?? realNow() + this.#offset;
  }

  get nextDue(): number {
    return [...this.#timers.values()].reduce((first, { due }) => Math.min(first, due), Infinity);
  }

  pause(): void {
    this.#pausedAt = this.now;
    for (const timer of this.#timers.values()) timer.disarm?.();
  }

  resume(): void {
    if (this.#pausedAt === undefined) return;
    this.#offset = this.#pausedAt - realNow();
    this.#pausedAt = undefined;
    for (const [id, timer] of this.#timers) this.#arm(id, timer);
  }

  clearAll(): void {
    for (const id of this.#timers.keys()) this.#clear(id);
  }

  skip(ms: number): void {
    this.#pausedAt = this.now + ms;
    this.#skipped += ms;
  }

  /** Runs each timer that is due now, once and in order. Gives whether a timeout was among them. */
  async runDue(): Promise<boolean> {
    const due = [...this.#timers].filter(([, timer]) => timer.due <= this.now);
    for (const [id] of due.sort(([, one], [, other]) => one.due - other.due)) {
      // Not called from here, so that what it throws is uncaught, as it would be.
      realQueueMicrotask(() => this.#fire(id));
      await whenTasksDone();
    }
    return due.some(([, { isTimeout }]) => isTimeout);
  }

  #replaceTimers(name: 'setTimeout' | 'setInterval'): void {
    replace(globalThis, name, {
      apply: (native, _, [callback, delay, ...rest]) => {
        if (typeof callback !== 'function') return native(callback, delay);
        // As the browser reads it.
        const ms = Math.max(0, Number(delay) | 0);
        const run = callback.bind(globalThis, ...rest);
        return this.#add({
          due: this.now + ms,
          run,
          ...(name === 'setTimeout' ? { isTimeout: true } : { period: ms }),
        });
      },
    });
  }

  #replaceFrames(): void {
    const { cancelAnimationFrame: cancelFrame, cancelIdleCallback: cancelIdle } = globalThis;
    if (cancelFrame)
      replace(globalThis, 'requestAnimationFrame', {
        apply: (request, _, [callback]) =>
          this.#add({ due: this.now + FRAME_MS, run: () => callback(performance.now()) }, (fire) =>
            cancelFrame.bind(globalThis, request(fire)),
          ),
      });
    if (cancelIdle)
      replace(globalThis, 'requestIdleCallback', {
        apply: (request, _, [callback, options]) => {
          const run = (): void => {
            const end = realNow() + IDLE_MS;
            callback({ didTimeout: false, timeRemaining: () => Math.max(0, end - realNow()) });
          };
          return this.#add({ due: this.now + FRAME_MS, run }, (fire) =>
            cancelIdle.bind(globalThis, request(fire, options)),
          );
        },
      });
  }

  /** `arm` takes the place of a plain timer, and gives the function that takes it back. */
  #add(timer: Timer, arm?: (fire: () => void) => () => void): number {
    const id = ++this.#lastId;
    this.#timers.set(id, timer);
    if (arm && !this.isPaused) timer.disarm = arm(() => this.#fire(id));
    else this.#arm(id, timer);
    return id;
  }

  #arm(id: number, timer: Timer): void {
    if (this.isPaused) return;
    const handle = realSetTimeout(() => this.#fire(id), Math.ceil(timer.due - this.now));
    timer.disarm = () => realClearTimeout(handle);
  }

  #fire(id: number): void {
    const timer = this.#timers.get(id);
    if (!timer) return;
    if (timer.period === undefined) this.#timers.delete(id);
    else {
      timer.due = this.now + timer.period;
      this.#arm(id, timer);
    }
    timer.run();
  }

  #clear(id: number, otherwise?: () => void): void {
    this.#timers.get(id)?.disarm?.();
    if (!this.#timers.delete(id)) otherwise?.();
  }
}
