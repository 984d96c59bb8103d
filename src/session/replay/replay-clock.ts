import { Emitter } from '../../base/emitter.ts';
import { within } from '../../base/timers.ts';
import type { Clock } from '../../network/session/wire.ts';

/** The page's clock may lag this far behind the time of an answer. */
const SLACK_MS = 500;
/** To the page, a jump of this length is a long silence. */
const SILENCE_MS = 5000;
/** A page that is stopped at a dialog or a breakpoint answers nothing. */
const TELL_MS = 500;

/** The recording's time, as the page tells it. A replay is quicker than a person, so it skips ahead with the answers. */
export class ReplayClock {
  /** `setting` has been replaced. */
  readonly changed = new Emitter();
  readonly jumpedFar = new Emitter();
  setting: Clock;
  #isPageBehind = false;

  /** `tell` sets the clocks of the documents that exist. */
  constructor(
    private readonly start: number,
    private readonly tell: (clock: Clock) => Promise<void>,
  ) {
    this.setting = { at: start };
  }

  now(): number {
    const { at, since = Date.now() } = this.setting;
    return at + Date.now() - since;
  }

  /** It stands still until the first page is asked for. */
  rewind(): void {
    this.#set({ at: this.start });
  }

  /** For a page that is about to load. Chrome takes no new script for it any more, so it is told with its first answer. */
  restartAt(at: number): void {
    this.#isPageBehind = Math.abs(at - this.now()) > 100;
    this.#set({ at, since: Date.now() });
  }

  /** The same, but never backward. */
  onLoad(at: number): void {
    if (this.setting.since === undefined || at > this.now() + SLACK_MS) this.restartAt(at);
  }

  /** Awaited before the page is given something that it got at this time. */
  async catchUpWith(at: number): Promise<void> {
    const lag = at - this.now();
    const jumps = lag > SLACK_MS;
    if (jumps) this.#set({ at, since: Date.now() });
    if (!jumps && !this.#isPageBehind) return;
    await within(TELL_MS, this.tell(this.setting));
    this.#isPageBehind = false;
    if (lag > SILENCE_MS) this.jumpedFar.emit();
  }

  #set(setting: Clock): void {
    this.setting = setting;
    this.changed.emit();
  }
}
