import type { BoundingBox, ElementHandle } from 'puppeteer-core';
import { Countdown } from '../../../base/countdown.ts';
import { unlessAborted } from '../../../base/until.ts';
import type { Match } from '../../../rules/match-schema.ts';
import type { CommandData } from '../../../scenario/scenario.ts';
import { DEFAULT_WAIT_MS } from '../../../scenario/waits.ts';
import { WAIT_MS } from '../../plan/script.ts';
import type { Press } from '../../plan/submits.ts';
import { LAST_LOAD_MS } from '../clean-run.ts';
import { buttonAt, controlsOf, lockOf, pathOf, stateOf } from '../controls.ts';
import type { ObservedRun } from '../observed-run.ts';
import { keyPressesAfter, NOT_SENT, type Pressed, type Presser, type Write } from './presser.ts';

/** In the page's time: how long the second press gets to send anything. */
const SECOND_MS = 2000;

/** For a write that a script sends. */
export class ScriptPresser implements Presser {
  readonly stage = 'request';
  #control: ElementHandle | undefined;
  #state: string | undefined;
  #hadPeers = false;
  #box: BoundingBox | null | undefined;

  constructor(
    private readonly press: Press,
    private readonly match: Match,
    private readonly isLive: boolean,
  ) {}

  async prepare(observed: ObservedRun): Promise<void> {
    const found = await controlsOf(this.press, observed);
    [this.#control, this.#hadPeers] = [found[0], found.length > 1];
    this.#state = await stateOf(this.#control);
    this.#box = await this.#control?.boundingBox();
  }

  async pressAgain(observed: ObservedRun, { isHeld, hasCopy }: Write): Promise<Pressed> {
    const { observer } = observed;
    const { match } = this;
    const start = observer.now;
    if (!(await observer.settleWhen(isHeld, LAST_LOAD_MS))) return NOT_SENT;
    const quietMs = Math.ceil(observer.now - start);
    const presses = await this.#presses(observed);
    if (typeof presses === 'string')
      return { prevented: `The control is ${presses} while the write is under way` };

    await observer.resume();
    observer.log.addAction(this.press);
    for (const press of presses) await perform(press, observed);
    const isCopyHeld = await observer.settleWhen(hasCopy, SECOND_MS);
    // A dialog is accepted here as it comes, where a person would see that they are asked again.
    if (observer.hasAsked) return { prevented: 'It asks again before it sends the write again' };
    const held: CommandData = { type: 'waitForHeld', match, timeout: WAIT_MS };
    // As long as the sweep waited, since a page may ignore a press that follows at once.
    const pause: CommandData = { type: 'waitForIdle', match, quietMs, timeout: WAIT_MS };
    return { commands: [held, pause, ...presses, ...(isCopyHeld ? [held] : [])] };
  }

  /** A page that draws all anew has another element. It may be the next row's, whose click must not reach a server. */
  async #successor(observed: ObservedRun): Promise<ElementHandle | undefined> {
    const [named] = await controlsOf(this.press, observed);
    if (this.isLive) return this.#hadPeers ? undefined : named;
    return named ?? (this.#box ? buttonAt(this.#box, observed) : undefined);
  }

  /** Or what has become of the control. */
  async #presses(observed: ObservedRun): Promise<Press[] | string> {
    const { press } = this;
    if ('key' in press) return keyPressesAfter(press);
    const state = await stateOf(this.#control);
    if (state !== undefined && state !== this.#state)
      return 'switched over, so that a second click means the opposite';
    const control = state === undefined ? await this.#successor(observed) : this.#control;
    const lock = await lockOf(control, press);
    if (lock || !control) return lock ?? 'gone';
    const path = await pathOf(control);
    // With another label it may be narrower, so its middle is hit.
    const { offsetX: _x, offsetY: _y, assertedEvents: _events, selectors, ...click } = press;
    return [{ ...click, selectors: path ? [path, ...selectors] : selectors }];
  }
}

async function perform(press: Press, { driver, run }: ObservedRun): Promise<void> {
  const countdown = new Countdown(DEFAULT_WAIT_MS);
  const signal = AbortSignal.any([run.signal, countdown.signal]);
  countdown.awaiting('the second press');
  await unlessAborted(driver.perform(press, { timeout: countdown.ms, signal }), signal).finally(() =>
    countdown.stop(),
  );
}
