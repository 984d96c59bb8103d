import { LONGEST_TIMER_MS } from './timers.ts';

/** The time that one command or wait has, and the message for when it runs out. */
export class Countdown {
  /** Always a time that a timer can take. */
  readonly ms: number;
  readonly #expiry = new AbortController();
  #what = 'the command to finish';
  #instead: (() => string[]) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #endsAt: number;
  readonly #startedAt = Date.now();

  /**
   * 0 and `Infinity` mean no limit, as in Playwright. The longest timer, of 24 days, stands in for that.
   * The time is also up when `outerLimit` aborts.
   */
  constructor(
    timeout: number,
    private readonly outerLimit?: AbortSignal,
  ) {
    this.ms = Math.min(timeout || Infinity, LONGEST_TIMER_MS);
    this.#endsAt = Date.now() + this.ms;
    this.#start();
  }

  get signal(): AbortSignal {
    return this.#expiry.signal;
  }

  awaiting(what: string, instead?: () => string[]): void {
    this.#what = what;
    this.#instead = instead;
  }

  /** Stops the clock for the work, such as a person's answering a question. */
  async pausedFor(work: Promise<unknown>): Promise<void> {
    const left = this.#endsAt - Date.now();
    this.stop();
    await work;
    this.#endsAt = Date.now() + left;
    this.#start();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.outerLimit?.removeEventListener('abort', this.#onOuterLimit);
  }

  #start(): void {
    this.#timer = setTimeout(() => this.#expire(this.ms), Math.min(this.#endsAt - Date.now(), this.ms));
    // In a moment, so that the error can name what the wait is for.
    if (this.outerLimit?.aborted) queueMicrotask(this.#onOuterLimit);
    else this.outerLimit?.addEventListener('abort', this.#onOuterLimit);
  }

  readonly #onOuterLimit = (): void => this.#expire(Math.round((Date.now() - this.#startedAt) / 100) * 100);

  #expire(waitedMs: number): void {
    const instead = this.#instead && `. Instead: ${this.#instead().join('; ') || 'nothing'}`;
    this.#expiry.abort(new Error(`waited ${waitedMs / 1000} s for ${this.#what}${instead ?? ''}`));
  }
}
