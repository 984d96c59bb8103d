import { untilWithin } from '../../base/until.ts';
import { plural } from '../../base/words.ts';
import { matchOf } from '../../rules/endpoints/endpoint.ts';
import type { Match } from '../../rules/match-schema.ts';
import { Matcher } from '../../rules/matcher.ts';
import { isSocketIo } from '../../rules/messages/socket-io.ts';
import { type CutEvidence, judgeCut } from '../judge/cut.ts';
import type { Timeline } from '../judge/results.ts';
import { timelineOf } from '../judge/timeline.ts';
import { bareResult, type Subject, toResult } from '../judge/to-result.ts';
import { CannotSee, type CleanRun, type SeenCall, type Trial } from '../observe/observations.ts';
import type { FoundEndpoint } from '../plan/find-endpoints.ts';
import { IDLE, type Script, WAIT_MS } from '../plan/script.ts';
import { LAST_LOAD_MS } from './clean-run.ts';
import type { ObservedRun } from './observed-run.ts';
import { heldBy, type Missed, playScript } from './play-script.ts';
import { type Examined, missesOf, type SweptPage } from './swept-page.ts';
import { watchAnswer } from './watch-answer.ts';

/** Where a connection of the clean run is to be cut. */
interface CutPlan {
  match: Match;
  call: SeenCall;
  action: number;
  /** How many of the endpoint's messages pass. With none, it is cut when the page is at rest. */
  skip?: number;
}

interface CutRun extends Pick<CutEvidence, 'trial' | 'hasReconnected' | 'unanswered'> {
  wasAtRest: boolean;
  timeline: Timeline['faulted'];
  warnings: string[];
}

const RULE = 'cut';
const MOST_MESSAGES = 20;
/** Real time: for a server to send the first messages, and for a cut to take. */
const REAL_MS = { live: 10_000, replayed: 1000, cut: 3000 };

/** Cuts the endpoint's stream or socket half-way through what the clean run got on it. */
export async function examineCut(page: SweptPage, found: FoundEndpoint): Promise<Examined> {
  const subject: Subject = { ...found, fault: 'cut' };
  const plan = planCut(page.clean, matchOf(found.endpoint));
  const outcome = plan ? await playCut(page, plan, true) : { missed: 'The page did not open it in this run' };
  if (!plan || 'missed' in outcome)
    return { result: bareResult(subject, 'not-reached', 'missed' in outcome ? outcome.missed : '') };

  const { trial, hasReconnected, unanswered, warnings } = outcome;
  const evidence: CutEvidence = {
    trial,
    hasReconnected,
    unanswered,
    cleanRuns: page.cleanRuns,
    isLasting: !plan.call.hasEnded,
  };
  let judgement = judgeCut(evidence);
  if (judgement.wantsControl) {
    const control = await playCut(page, plan, false);
    if ('missed' in control)
      throw new CannotSee(`The run to compare with did not get through. ${control.missed}`);
    evidence.control = control.trial;
    judgement = judgeCut(evidence);
  }
  const script = scriptOfCut(outcome.wasAtRest ? { ...plan, skip: undefined } : plan, 'fail');
  const timeline = { clean: cleanTimeline(page.clean, plan.call), faulted: outcome.timeline };
  const location = await page.locate(judgement.exception);
  return { evidence, result: toResult(subject, judgement, { script, timeline, warnings, location }) };
}

function planCut({ calls }: CleanRun, match: Match): CutPlan | undefined {
  const matcher = new Matcher(match);
  const own = calls.filter(({ request }) => matcher.matches(request));
  const rankOf = ({ request, messages }: SeenCall): number =>
    (request.type === 'websocket' ? 1e6 : 0) + messages.length;
  const [call] = own.toSorted((one, other) => rankOf(other) - rankOf(one));
  if (!call) return undefined;
  const { messages, request, sentAfter } = call;
  const middle = messages[Math.min(Math.floor(messages.length / 2), MOST_MESSAGES)];
  // The first messages of Socket.IO are its own, and may have come by polling.
  if (!middle || messages.length < 2 || isSocketIo(request.url))
    return { match, call, action: messages.at(-1)?.after ?? sentAfter };
  const skip = own.flatMap((each) => each.messages).filter(({ at }) => at < middle.at).length;
  return { match, call, skip, action: middle.after };
}

/** The sweep holds the message first, to see the page just before the cut. */
function scriptOfCut({ match, action, skip }: CutPlan, type: 'hold' | 'fail'): Script {
  const messages = { ...match, message: {} };
  const cut = { type: 'cut', match, timeout: WAIT_MS } as const;
  if (skip === undefined)
    return type === 'fail'
      ? { actions: action, last: [IDLE, cut, IDLE] }
      : // A rule that never fires, since a stream can be cut alone only if a rule was there as it began.
        {
          actions: action,
          last: [],
          rules: [{ id: RULE, match: messages, when: { probability: 0 }, action: { type } }],
        };
  return {
    actions: action,
    rules: [{ id: RULE, match: messages, when: { skip, times: 1 }, action: { type: 'hold' } }],
    last: [IDLE, { type: 'release', rule: RULE, with: { type: 'fail' }, timeout: WAIT_MS }, IDLE],
  };
}

function playCut(page: SweptPage, plan: CutPlan, cuts: boolean): Promise<CutRun | Missed> {
  const options = page.options();
  const matcher = new Matcher(plan.match);
  const finish = async (observed: ObservedRun): Promise<CutRun | Missed> => {
    const { observer, driver, run, exceptions } = observed;
    const connections = (): SeenCall[] =>
      observer.log.calls.filter(({ request }) => matcher.matches(request));

    const isOpened = (): boolean => connections().some(({ sentAfter }) => sentAfter >= plan.call.sentAfter);
    if (!(await observer.settleWhen(isOpened, LAST_LOAD_MS)))
      return { missed: 'The page did not open it in this run' };
    const patience = plan.skip === undefined ? 0 : REAL_MS[options.replay ? 'replayed' : 'live'];
    const message = await untilWithin(
      patience,
      () => heldBy(RULE, observed)[0],
      driver.pipeline.held.changed,
      options.signal,
    );
    await observer.settle();
    const [held, before, missed] = [
      await observer.snapshot(),
      exceptions().length,
      new Set(options.replay?.findings.misses),
    ];
    const [open, cutAt] = [connections().findLast(({ hasEnded }) => !hasEnded), observer.log.tick()];
    if (!open) return { missed: 'It had ended before it could be cut' };
    if (message) driver.pipeline.held.release(message.id, cuts ? { type: 'fail' } : undefined);
    else if (
      cuts &&
      !(await driver.cutConnections(plan.match, AbortSignal.timeout(REAL_MS.cut)).then(
        () => true,
        () => false,
      ))
    )
      return { missed: 'Chrome did not let it be cut' };

    const findNext = (): SeenCall | undefined => connections().find(({ sentAt }) => sentAt > cutAt);
    const progress = { answers: 1, hasActed: true, isEndless: false, takeAnswer: () => false };
    const actions = observer.log.actions.length;
    const nodes = [...held.nodes, ...(page.clean.points[actions]?.snapshot.nodes ?? [])];
    const seen = await watchAnswer(observed, progress, { nodes, exceptions: before });
    if (!seen) return { missed: 'It was not cut' };

    const next = findNext();
    const trial: Trial = { ...seen, held, actions, sentAfter: Math.min(open.sentAfter, actions) };
    const misses = [...(options.replay?.findings.misses ?? [])];
    return {
      trial,
      hasReconnected: next !== undefined,
      unanswered: misses.filter((call) => !missed.has(call) && call.startsWith('GET ')),
      wasAtRest: !message,
      timeline: timelineOf(observer.log, [{ ...open, answer: undefined }], {}, [
        {
          kind: 'response',
          text: `The page gets ${plural(open.messages.filter(({ at }) => at < cutAt).length, 'message')}`,
          at: cutAt,
        },
        { kind: 'cut', text: 'The connection is cut', at: cutAt, isMarked: true },
        next
          ? { kind: 'request', text: 'It is opened again', at: next.sentAt }
          : { kind: 'nothing', text: 'It is not opened again', at: cutAt },
      ]),
      warnings: [...run.warnings.notApplied.list(), ...missesOf(options)],
    };
  };
  return playScript(page.discovery.scenario, scriptOfCut(plan, 'hold'), options, { finish });
}

function cleanTimeline(run: CleanRun, call: SeenCall): Timeline['clean'] {
  return timelineOf(run, [{ ...call, answer: undefined }], {}, [
    {
      kind: 'response',
      text: `The page gets ${plural(call.messages.length, 'message')}`,
      at: Number.MAX_VALUE,
    },
    { kind: 'nothing', text: call.hasEnded ? 'It ends' : 'It stays open', at: Number.MAX_VALUE },
  ]);
}
