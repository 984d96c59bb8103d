import type { Held } from '../../../network/held-requests.ts';
import { matchOf } from '../../../rules/endpoints/endpoint.ts';
import { Matcher } from '../../../rules/matcher.ts';
import type { CommandData } from '../../../scenario/scenario.ts';
import { CleanPage } from '../../judge/clean-page.ts';
import { isContent, without } from '../../judge/nodes.ts';
import { isSameWrite, judgeRepeat } from '../../judge/repeat.ts';
import { timelineOf } from '../../judge/timeline.ts';
import { bareResult, type Subject, toResult } from '../../judge/to-result.ts';
import type { CleanRun, SeenCall } from '../../observe/observations.ts';
import type { FoundEndpoint } from '../../plan/find-endpoints.ts';
import { IDLE, type Script } from '../../plan/script.ts';
import type { Submit } from '../../plan/submits.ts';
import type { ObservedRun } from '../observed-run.ts';
import { type Missed, playScript } from '../play-script.ts';
import { type Examined, missesOf, type SweptPage, worstOf } from '../swept-page.ts';
import { FormPresser } from './form-presser.ts';
import { NOT_SENT } from './presser.ts';
import { ScriptPresser } from './script-presser.ts';

const HOLD_RULE = 'write';

/** Holds a write, and repeats the click or the key that sent it. */
export async function examineDoubleSubmit(page: SweptPage, found: FoundEndpoint): Promise<Examined> {
  const subject: Subject = { ...found, fault: 'double-submit' };
  const notReached = (reason: string): Examined => ({ result: bareResult(subject, 'not-reached', reason) });
  const worst = await worstOf(found.submits, async (submit) => {
    const outcome = await submitTwice(page, subject, submit);
    return 'missed' in outcome ? notReached(outcome.missed) : outcome;
  });
  return worst ?? notReached('No click or key sends it');
}

function submitTwice(
  page: SweptPage,
  subject: Subject,
  { request, press, action }: Submit,
): Promise<Examined | Missed> {
  const [match, options] = [matchOf(subject.endpoint), page.options()];
  const matcher = new Matcher(match);
  const presser =
    request.type === 'document'
      ? new FormPresser(press, match)
      : new ScriptPresser(press, match, page.isLive);
  const script: Script = {
    actions: action,
    before: [{ type: 'arm', id: HOLD_RULE, match, action: { type: 'hold', stage: presser.stage } }],
    last: [],
  };
  /** The write that the press sends, and each later call that says the same. */
  const copiesIn = ({ calls }: Pick<CleanRun, 'calls'>): SeenCall[] => {
    const own = calls.filter((call) => call.sentAfter >= action && matcher.matches(call.request));
    return own.filter((call) => isSameWrite(call.request, own[0]?.request ?? request));
  };
  const usual = copiesIn(page.clean).filter(({ sentAfter }) => sentAfter === action);

  const finish = async (observed: ObservedRun): Promise<Examined | Missed> => {
    const { observer, driver, run } = observed;
    const held = (): Held[] => driver.pipeline.held.list().filter((each) => matcher.matches(each.request));
    const findCopy = (): SeenCall | undefined =>
      copiesIn(observer.log)
        .slice(usual.length)
        .find(({ sentAfter }) => sentAfter > action);
    const pressed = await presser.pressAgain(observed, {
      isHeld: () => held().length > 0,
      hasCopy: () => findCopy() !== undefined,
    });
    if ('missed' in pressed) return pressed;
    if ('prevented' in pressed) return { result: bareResult(subject, 'unchanged', pressed.prevented) };

    // A hold of the scenario's own may have taken it. A queue sends the second only when the first has its answer.
    for (const { id } of held()) driver.pipeline.held.release(id);
    await run.overlay.disarm([HOLD_RULE]);
    observer.network.awaitsStreams = true;
    await observer.settle();
    const [moment, [first], copy] = [await observer.look(true), copiesIn(observer.log), findCopy()];
    if (!first) return NOT_SENT;

    const cleanPage = new CleanPage(page.cleanRuns, { actions: action, sentAfter: action });
    const { moment: clean } = cleanPage;
    const { standIns } = cleanPage.compare(moment.snapshot.nodes, []);
    const ruling = judgeRepeat(
      first.request,
      copy?.request,
      'key' in press ? `press of ${press.key}` : 'click',
    );
    const shown = without(moment.snapshot.nodes, clean.snapshot.nodes).filter(
      (node) => isContent(node) && !standIns.has(node),
    );
    const timeline = {
      clean: timelineOf(page.clean, usual.slice(0, 1)),
      faulted: timelineOf(observer.log, copy ? [first, copy] : [first], { request: copy }),
    };
    const last: CommandData[] = [
      ...pressed.commands,
      { type: 'release', match },
      { type: 'disarm', id: HOLD_RULE },
      IDLE,
    ];
    const circumstances = { script: { ...script, last }, timeline, warnings: missesOf(options) };
    return { result: toResult(subject, { ...ruling, moment, clean, shown, gone: [] }, circumstances) };
  };

  return playScript(page.discovery.scenario, script, options, {
    finish,
    async beforeAction(observed, next) {
      if (next === action) await presser.prepare(observed);
      return undefined;
    },
  });
}
