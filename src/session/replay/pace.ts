import { Emitter } from '../../base/emitter.ts';
import { sleep } from '../../base/timers.ts';
import { until } from '../../base/until.ts';

/** How long a step waits for what the server pushed during it, of which the page may never ask. */
const CATCH_UP_MS = 2000;
/** The page answers a message within this, if at all, with requests and with drawing. */
const QUIET_MS = 100;

/** Keeps what a server sent unasked in step with the session's actions, while those are being played. */
export class Pace {
  readonly changed = new Emitter();
  #actions: number[] = [];
  #started = 0;
  /** What was pushed from this recorded time on has to wait. */
  #limit = Infinity;
  #reached = 0;
  #caughtUpWith = 0;
  #busyAt = 0;

  /** `pushes` are the recorded times of all that can be pushed, in order. */
  constructor(
    private readonly pushes: number[],
    private readonly isInstant: boolean,
  ) {}

  /** `actions` are the recorded times of the actions that will be played. With none, nothing waits. */
  rewind(actions: number[]): void {
    this.#actions = actions;
    [this.#started, this.#reached, this.#caughtUpWith] = [0, 0, 0];
    this.#limit = actions[0] ?? Infinity;
  }

  allows(at: number): boolean {
    return at < this.#limit;
  }

  onAction(): void {
    this.#raiseLimit(this.#actions[++this.#started]);
  }

  /** The page has sent what it sent at this recorded time, which the user can make it do by hand after a jump. */
  onSent(at: number): void {
    this.#raiseLimit(this.#actions.find((action) => action > at));
  }

  onPushed(at: number): void {
    this.#reached = Math.max(this.#reached, at);
    this.onAnswered();
    this.changed.emit();
  }

  onAnswered(): void {
    this.#busyAt = Date.now();
  }

  /** Resolves when the page has had, and has dealt with, all that was pushed before the next action. */
  async catchUp(signal: AbortSignal): Promise<void> {
    const [from, to = Infinity] = [this.#actions[this.#started - 1], this.#actions[this.#started]];
    const due = this.pushes.findLast((at) => at < to);
    if (from === undefined || due === undefined || due < from || this.#caughtUpWith === this.#started) return;
    this.#caughtUpWith = this.#started;
    const patience = AbortSignal.any([
      signal,
      AbortSignal.timeout(Math.ceil(CATCH_UP_MS + (this.isInstant ? 0 : due - from))),
    ]);
    // It rejects only when the time is up, or the run is over.
    await until(() => this.#reached >= due || undefined, this.changed, patience).catch(() => undefined);
    while (Date.now() - this.#busyAt < QUIET_MS && !patience.aborted) await sleep(QUIET_MS, patience);
  }

  #raiseLimit(limit = Infinity): void {
    this.#limit = Math.max(this.#limit, limit);
    this.changed.emit();
  }
}
