import { untilWithin } from '../../../base/until.ts';
import type { Match } from '../../../rules/match-schema.ts';
import { Matcher } from '../../../rules/matcher.ts';
import type { CutEvidence } from '../../judge/cut.ts';
import type { TimelineEvent } from '../../judge/results.ts';
import { timelineOfConnection } from '../../judge/timeline.ts';
import type { SeenCall } from '../../observe/observations.ts';
import type { CutPlan } from '../../plan/cuts.ts';
import type { Script } from '../../plan/script.ts';
import { LAST_LOAD_MS } from '../clean-run.ts';
import type { ObservedRun } from '../observed-run.ts';
import { heldBy, type Missed, playScript } from '../play-script.ts';
import { missesOf, type SweptPage } from '../swept-page.ts';
import { type FaultProgress, watchAnswer } from '../watch-answer.ts';

interface CutRun extends Pick<CutEvidence, 'trial' | 'hasReconnected' | 'unanswered'> {
  /** No message came to cut it at. */
  wasAtRest: boolean;
  timeline: TimelineEvent[];
  warnings: string[];
}

export const HOLD_RULE = 'message';
export const NOT_OPENED: Missed = { missed: 'The page did not open it in this run' };
/** Real time: for a server to send the first messages, and for a cut to take. */
const REAL_MS = { live: 10_000, replayed: 1000, cut: 3000 };
const CUT_ONCE: FaultProgress = { answers: 1, hasActed: true, isEndless: false, takeAnswer: () => false };

/** With no message to hold the rule is still armed, since a stream can be cut alone only if one was there as it began. */
export function holdingScript({ match, action, skip = Number.MAX_SAFE_INTEGER }: CutPlan): Script {
  const rule = { id: HOLD_RULE, match: { ...match, message: {} }, when: { skip, times: 1 } };
  return { actions: action, rules: [{ ...rule, action: { type: 'hold' } }], last: [] };
}

/** Holds the next message, to see the page just before. Then it cuts the connection, or else lets it go on. */
export function playCut(page: SweptPage, plan: CutPlan, cuts: boolean): Promise<CutRun | Missed> {
  const options = page.options();
  const matcher = new Matcher(plan.match);
  const misses = (): string[] => [...(options.replay?.findings.misses ?? [])];

  const finish = async (observed: ObservedRun): Promise<CutRun | Missed> => {
    const { observer, run, exceptions } = observed;
    const { held } = observed.driver.pipeline;
    const connections = (): SeenCall[] =>
      observer.log.calls.filter(({ request }) => matcher.matches(request));
    const isOpened = (): boolean => connections().some(({ sentAfter }) => sentAfter >= plan.call.sentAfter);
    if (!(await observer.settleWhen(isOpened, LAST_LOAD_MS))) return NOT_OPENED;
    const patience = plan.skip === undefined ? 0 : REAL_MS[page.isLive ? 'live' : 'replayed'];
    const message = await untilWithin(
      patience,
      () => heldBy(HOLD_RULE, observed)[0],
      held.changed,
      options.signal,
    );
    await observer.settle();

    const snapshot = await observer.snapshot();
    const open = connections().findLast(({ hasEnded }) => !hasEnded);
    const before = {
      exceptions: exceptions().length,
      misses: misses(),
      calls: connections().length,
      messages: open?.messages.length,
    };
    if (message) held.release(message.id, cuts ? { type: 'fail' } : undefined);
    if (!open || !(message || !cuts || (await cutOpen(observed, plan.match))))
      return { missed: run.warnings.notApplied.list().join(' ') || 'It had ended before it could be cut' };

    const actions = observer.log.actions.length;
    const nodes = [...snapshot.nodes, ...(page.clean.points[actions]?.snapshot.nodes ?? [])];
    const seen = await watchAnswer(observed, CUT_ONCE, { nodes, exceptions: before.exceptions });
    const hasReconnected = connections().length > before.calls;
    return seen
      ? {
          trial: { ...seen, held: snapshot, actions, sentAfter: open.sentAfter },
          hasReconnected,
          unanswered: misses().filter((call) => !before.misses.includes(call) && call.startsWith('GET ')),
          wasAtRest: !message,
          timeline: timelineOfConnection(
            observer.log,
            { ...open, messages: open.messages.slice(0, before.messages) },
            [
              { kind: 'cut', text: 'The connection is cut', isMarked: true },
              hasReconnected
                ? { kind: 'request', text: 'It is opened again' }
                : { kind: 'nothing', text: 'It is not opened again' },
            ],
          ),
          warnings: [...run.warnings.notApplied.list(), ...missesOf(options)],
        }
      : NOT_OPENED;
  };
  return playScript(page.discovery.scenario, holdingScript(plan), options, { finish });
}

/** False if none was open. */
function cutOpen({ driver }: ObservedRun, match: Match): Promise<boolean> {
  return driver.cutConnections(match, AbortSignal.timeout(REAL_MS.cut)).then(
    () => true,
    () => false,
  );
}
