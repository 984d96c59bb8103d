import { finishTransitions, skipAnimations, untilAnimationsMove } from './animations.ts';
import { Changes } from './changes.ts';
import { whenDrawn, whenTasksDone } from './native.ts';
import { PendingWork } from './pending-work.ts';
import { Timers } from './timers.ts';
import type { Step, StepOrder } from './wire.ts';

/** A change is over when nothing has moved for this long, or at the latest after that. A script's fade-in takes as long. */
const CHANGE_MS = { quiet: 120, longest: 600 };
/** Frequent timers are thinned out the longer nothing happens, as in a hidden tab. */
const STRIDE = { shortestMs: 4, longestMs: 1000, shareOfWait: 1 / 8 };
const ROUNDS_OF_WORK = 20;

/** Takes the page through its timers, as far as the next thing that is worth a look. */
export class Stepper {
  readonly #timers: Timers;
  readonly #changes = new Changes();
  readonly #work = new PendingWork();
  #zero = 0;

  constructor(aheadMs = 0) {
    this.#timers = new Timers(aheadMs);
  }

  async step({ from, to, hasNews }: StepOrder): Promise<Step> {
    const timers = this.#timers;
    const isFirst = !timers.isPaused;
    if (isFirst) this.#pause(from);
    const start = this.#now;
    const step: Pick<Step, 'changedAt' | 'ranTimeouts'> = { ranTimeouts: false };
    // The first step only pauses. Its answer comes behind the reports of all that the page has sent until then.
    let [movedAt, needsFrame, isLast] = [start, hasNews || isFirst, isFirst];
    // A run that is given up resumes its page in the middle of a step.
    while (timers.isPaused) {
      const change = await this.#finishWork(needsFrame);
      if (change === 'more') step.changedAt ??= this.#now;
      if (change) movedAt = this.#now;
      if (this.#work.takeRequest() || isLast) break;

      const { changedAt } = step;
      const limit =
        changedAt === undefined ? to : Math.min(to, movedAt + CHANGE_MS.quiet, changedAt + CHANGE_MS.longest);
      const left = Math.max(0, limit - this.#now);
      const stride = clamp((this.#now - start) * STRIDE.shareOfWait, STRIDE.shortestMs, STRIDE.longestMs);
      const untilMove = untilAnimationsMove();
      const ms = Math.min(left, Math.max(Math.min(timers.nextDue - timers.now, untilMove), stride));
      timers.skip(ms);
      skipAnimations(ms);
      if (await timers.runDue()) step.ranTimeouts ||= ms > 0;
      needsFrame = ms > 0 && Number.isFinite(untilMove);
      if (ms >= untilMove) step.changedAt ??= this.#now;
      isLast = ms === left;
    }
    // A new document is a change in itself.
    return {
      ...step,
      at: this.#now,
      newWorkers: this.#work.takeNewWorkers(),
      changedAt: isFirst ? start : step.changedAt,
    };
  }

  resume(): void {
    this.#changes.stop();
    this.#timers.resume();
  }

  dropTimers(): void {
    this.#timers.clearAll();
    this.resume();
  }

  /** Rounded, so that a sum of skips comes to just the time that was asked for. */
  get #now(): number {
    return Math.round((this.#timers.now - this.#zero) * 1000) / 1000;
  }

  #pause(at: number): void {
    this.#timers.pause();
    this.#zero = this.#timers.now - at;
    this.#changes.start();
  }

  /** Lets the page do all that needs no timer, and gives how it has changed. */
  async #finishWork(needsFrame: boolean): Promise<'numbers' | 'more' | undefined> {
    let change: 'numbers' | 'more' | undefined;
    for (let round = 0; round < ROUNDS_OF_WORK; round++) {
      await whenTasksDone();
      const hadWork = await this.#work.finish();
      const found = this.#changes.take();
      if (change !== 'more') change = found ?? change;
      if (found === 'more' || (needsFrame && round === 0)) {
        await whenDrawn();
        if (finishTransitions()) await whenDrawn();
      } else if (!hadWork) break;
    }
    return change;
  }
}

function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(highest, Math.max(lowest, value));
}
