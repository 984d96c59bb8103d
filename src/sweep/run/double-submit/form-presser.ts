import type { KeyInput, Point } from 'puppeteer-core';
import { sleep } from '../../../base/timers.ts';
import { untilWithin } from '../../../base/until.ts';
import type { Match } from '../../../rules/match-schema.ts';
import type { CommandData } from '../../../scenario/scenario.ts';
import { WAIT_MS } from '../../plan/script.ts';
import type { Press } from '../../plan/submits.ts';
import { controlsOf } from '../controls.ts';
import type { ObservedRun } from '../observed-run.ts';
import { keyPressesAfter, NOT_SENT, type Pressed, type Presser, type Write } from './presser.ts';

/** Real time, since the page's cannot be skipped here. */
const REAL_MS = { first: 10_000, pause: 600, second: 1500 };

/** For a form that the browser submits itself. While that waits, Chrome takes input for the page but answers no question on it. */
export class FormPresser implements Presser {
  /** The second submission makes the browser drop the first, which a server has had by then. */
  readonly stage = 'response';
  #point: Point | undefined;

  constructor(
    private readonly press: Press,
    private readonly match: Match,
  ) {}

  async prepare(observed: ObservedRun): Promise<void> {
    const [control] = await controlsOf(this.press, observed);
    await control?.scrollIntoView();
    this.#point = await control?.clickablePoint();
  }

  async pressAgain({ driver, observer, run }: ObservedRun, { isHeld, hasCopy }: Write): Promise<Pressed> {
    const { press, match } = this;
    const { page, pipeline } = driver;
    const wait = (ms: number, holds: () => boolean): Promise<unknown> =>
      untilWithin(ms, () => holds() || undefined, pipeline.held.changed, run.signal);
    if (!(await wait(REAL_MS.first, isHeld))) return NOT_SENT;
    await sleep(REAL_MS.pause, run.signal);
    observer.log.addAction(press);
    if ('key' in press) {
      await page.keyboard.up(press.key as KeyInput);
      await page.keyboard.press(press.key as KeyInput);
    } else if (this.#point) await page.mouse.click(this.#point.x, this.#point.y);
    await wait(REAL_MS.second, () => hasCopy() && isHeld());

    // No selector can be looked for now, and the click has left the focus on the button.
    const keys = keyPressesAfter('key' in press ? press : { type: 'keyUp', key: 'Enter' });
    const sent =
      keys.findLastIndex(({ type }) => type === (press.type === 'keyUp' ? 'keyUp' : 'keyDown')) + 1;
    const held = (occurrence: number): CommandData => ({
      type: 'waitForHeld',
      match,
      occurrence,
      timeout: WAIT_MS,
    });
    return {
      commands: [
        held(1),
        { type: 'waitForIdle', match, quietMs: REAL_MS.pause },
        ...keys.slice(0, sent),
        held(2),
        ...keys.slice(sent),
      ],
    };
  }
}
