import type { ElementHandle } from 'puppeteer-core';
import { Countdown } from '../../../base/countdown.ts';
import { unlessAborted } from '../../../base/until.ts';
import { matchOf } from '../../../rules/endpoints/endpoint.ts';
import type { Match } from '../../../rules/match-schema.ts';
import { Matcher } from '../../../rules/matcher.ts';
import type { CommandData } from '../../../scenario/scenario.ts';
import { DEFAULT_WAIT_MS } from '../../../scenario/waits.ts';
import { isContent, without } from '../../judge/nodes.ts';
import { isSameWrite, judgeRepeat } from '../../judge/repeat.ts';
import { timelineOf } from '../../judge/timeline.ts';
import { bareResult, type Subject, toResult } from '../../judge/to-result.ts';
import { NO_PAGE, type SeenCall } from '../../observe/observations.ts';
import { matchOfCall } from '../../plan/calls.ts';
import type { FoundEndpoint } from '../../plan/find-endpoints.ts';
import { IDLE, type Script, WAIT_MS } from '../../plan/script.ts';
import type { Press, Submit } from '../../plan/submits.ts';
import { LAST_LOAD_MS } from '../clean-run.ts';
import type { ObservedRun } from '../observed-run.ts';
import { playScript } from '../play-script.ts';
import { type Examined, missesOf, type SweptPage, worstOf } from '../swept-page.ts';
import { controlOf, lockOf, pathOf } from './controls.ts';

const HOLD_RULE = 'write';
/** In the page's time: how long the second press gets to send anything. */
const SECOND_MS = 2000;

/** Holds a write before it is sent, and repeats the click or the key that sent it. */
export async function examineDoubleSubmit(page: SweptPage, found: FoundEndpoint): Promise<Examined> {
  const subject: Subject = { ...found, fault: 'double-submit' };
  const worst = await worstOf(found.submits, async (submit) => {
    const outcome = await new DoubleSubmit(page, subject, submit).play();
    return 'missed' in outcome ? { result: bareResult(subject, 'not-reached', outcome.missed) } : outcome;
  });
  return worst ?? { result: bareResult(subject, 'not-reached', 'No click or key sends it') };
}

class DoubleSubmit {
  readonly #match: Match;
  readonly #matcher: Matcher;
  readonly #options: ReturnType<SweptPage['options']>;
  #control: ElementHandle | undefined;

  constructor(
    private readonly page: SweptPage,
    private readonly subject: Subject,
    private readonly submit: Submit,
  ) {
    this.#match = matchOf(subject.endpoint);
    this.#matcher = new Matcher(this.#match);
    this.#options = page.options();
  }

  play(): Promise<Examined | { missed: string }> {
    return playScript(this.page.discovery.scenario, this.#script([]), this.#options, {
      beforeAction: async (observed, action, command) => {
        if (action === this.submit.action) this.#control = await controlOf(command, observed);
        return undefined;
      },
      finish: (observed) => this.#pressAgain(observed),
    });
  }

  #script(last: CommandData[]): Script {
    const hold: CommandData = { type: 'arm', id: HOLD_RULE, match: this.#match, action: { type: 'hold' } };
    return { actions: this.submit.action, before: [hold], last };
  }

  async #pressAgain(observed: ObservedRun): Promise<Examined | { missed: string }> {
    const { page, subject, submit } = this;
    const { observer, driver, run } = observed;
    const start = observer.now;
    const isHeld = (): boolean =>
      driver.pipeline.held.list().some(({ request }) => this.#matcher.matches(request));
    if (!(await observer.settleWhen(isHeld, LAST_LOAD_MS)))
      return { missed: 'The page did not send the write in this run' };
    const pauseMs = Math.ceil(observer.now - start);
    const [first] = this.#sentBy(observer.log.calls, submit.action);
    if (!first) return { missed: 'The write was sent before the click or the key' };
    const presses = await this.#secondPress(observed);
    if (typeof presses === 'string')
      return {
        result: bareResult(subject, 'unchanged', `The control is ${presses} while the write is under way`),
      };

    const copiesIn = (calls: SeenCall[]): SeenCall[] =>
      this.#sentBy(calls, submit.action).filter(({ request }) => isSameWrite(request, first.request));
    const usual = Math.max(
      1,
      this.#sentBy(
        page.clean.calls.filter(({ sentAfter }) => sentAfter === submit.action),
        submit.action,
      ).length,
    );
    const findCopy = (): SeenCall | undefined =>
      copiesIn(observer.log.calls)
        .slice(usual)
        .find(({ sentAfter }) => sentAfter > submit.action);
    await observer.resume();
    observer.log.addAction(submit.press);
    for (const press of presses) await this.#perform(press, observed);
    const isOverlapping = await observer.settleWhen(() => findCopy() !== undefined, SECOND_MS);
    // A dialog is accepted here as it comes, where a person would see that they are asked again.
    if (observer.hasAsked)
      return { result: bareResult(subject, 'unchanged', 'It asks again before it sends the write again') };

    await run.overlay.disarm([HOLD_RULE]);
    for (const { id, request } of driver.pipeline.held.list())
      if (this.#matcher.matches(request)) driver.pipeline.held.release(id);
    observer.network.awaitsStreams = true;
    // A queue sends the second only when the first has its answer.
    await observer.settle();
    const [moment, copy] = [await observer.look(true), findCopy()];

    const clean = page.clean.points[submit.action] ?? { snapshot: NO_PAGE };
    const ruling = judgeRepeat(
      first.request,
      copy?.request,
      'key' in submit.press ? `press of ${submit.press.key}` : 'click',
    );
    const shown = without(moment.snapshot.nodes, clean.snapshot.nodes).filter(isContent);
    const answered = [this.#sentBy(observer.log.calls, submit.action)[0], copy].flatMap((call) => call ?? []);
    const timeline = {
      clean: timelineOf(page.clean, this.#sentBy(page.clean.calls, submit.action).slice(0, 1)),
      faulted: timelineOf(observer.log, answered, { request: copy }),
    };
    const script = this.#script(this.#repeatingCommands(presses, pauseMs, isOverlapping));
    return {
      result: toResult(
        subject,
        { ...ruling, moment, clean, shown, gone: [] },
        { script, timeline, warnings: missesOf(this.#options) },
      ),
    };
  }

  /** The endpoint's calls from that action on. */
  #sentBy(calls: SeenCall[], action: number): SeenCall[] {
    return calls.filter(({ request, sentAfter }) => sentAfter >= action && this.#matcher.matches(request));
  }

  /** Or how the page prevents it. */
  async #secondPress(observed: ObservedRun): Promise<Press[] | string> {
    const { press } = this.submit;
    if ('key' in press) {
      const [down, up] = [
        { ...press, type: 'keyDown' },
        { ...press, type: 'keyUp' },
      ] as const;
      return [...(press.type === 'keyDown' ? [up] : []), down, up].map((each) => ({
        ...each,
        assertedEvents: undefined,
      }));
    }
    // The very element, since its selector may now find the next row's. A page that draws all anew has another.
    const isKept = await this.#control?.evaluate(({ isConnected }) => isConnected).catch(() => false);
    const control = isKept ? this.#control : await controlOf(press, observed);
    const lock = await lockOf(control, press);
    if (lock || !control) return lock ?? 'gone';
    const path = await pathOf(control);
    // A label that has changed may have made the button narrower.
    return [
      {
        ...press,
        selectors: [...(path ? [path] : []), ...press.selectors],
        offsetX: undefined,
        offsetY: undefined,
        assertedEvents: undefined,
      },
    ];
  }

  async #perform(press: Press, { driver, run }: ObservedRun): Promise<void> {
    const countdown = new Countdown(DEFAULT_WAIT_MS);
    const signal = AbortSignal.any([run.signal, countdown.signal]);
    countdown.awaiting('the second press');
    await unlessAborted(driver.perform(press, { timeout: countdown.ms, signal }), signal).finally(() =>
      countdown.stop(),
    );
  }

  #repeatingCommands(presses: Press[], pauseMs: number, isOverlapping: boolean): CommandData[] {
    const match = matchOfCall(this.submit.request, this.subject.endpoint);
    const held: CommandData = { type: 'waitForHeld', match, timeout: WAIT_MS };
    return [
      held,
      // As long as the sweep waited, since a page may ignore a press that follows at once.
      { type: 'waitForIdle', match, quietMs: pauseMs, timeout: WAIT_MS },
      ...presses,
      ...(isOverlapping ? [held] : []),
      { type: 'release', match },
      { type: 'disarm', id: HOLD_RULE },
      IDLE,
    ];
  }
}
