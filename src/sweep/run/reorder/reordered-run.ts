import { isContent, without } from '../../judge/nodes.ts';
import type { ReorderedRun } from '../../judge/race.ts';
import type { TimelineEvent } from '../../judge/results.ts';
import type { CleanRun, SeenCall } from '../../observe/observations.ts';
import type { PageObserver } from '../../observe/page-observer.ts';
import { labelOf } from '../../plan/calls.ts';
import type { Overlap, Rival } from '../../plan/overlaps.ts';
import { IDLE, type Script, WAIT_MS } from '../../plan/script.ts';
import { LAST_LOAD_MS } from '../clean-run.ts';
import { controlsOf, lockOf } from '../controls.ts';
import type { ObservedRun, SweepRunOptions } from '../observed-run.ts';
import { heldBy, hitsOf, type Missed, playScript } from '../play-script.ts';
import { missesOf, type SweptPage } from '../swept-page.ts';
import { pairIn, timelineOfOrder } from './pair.ts';

export interface Overtaken {
  run: ReorderedRun;
  rival: Rival;
  timeline: TimelineEvent[];
  warnings: string[];
}

/** `prevented` says how the app keeps that order from coming about. */
export type OrderOutcome = Overtaken | Missed | { prevented: string };

interface Variant {
  seed?: number;
  aheadMs?: number;
  /** How much longer the response is held than it has to be. */
  longerMs: number;
}

const HOLD_RULE = 'late';
/** In the page's time, for toasts to leave. */
const WATCH_MS = 10_000;
export const FIRST_TRY: Variant = { longerMs: 0 };
/** It differs in all that should not matter, so that a random tip, an age or a time that the page measures does too. */
export const SECOND_TRY: Variant = { seed: 3, aheadMs: 122_000, longerMs: 1700 };
/** Longer than the usual pause before a search box asks. */
const DEBOUNCE_MS = 1000;

export function scriptOfOrder({ hold, from, to }: Overlap, rival?: Rival): Script {
  const wait = { timeout: WAIT_MS };
  return {
    ...{ from, actions: to },
    before: [{ type: 'arm', id: HOLD_RULE, ...hold, action: { type: 'hold', stage: 'response' } }],
    after: [{ type: 'waitForHeld', rule: HOLD_RULE, ...wait }, ...(from < to ? [IDLE] : [])],
    last: rival
      ? [
          { type: 'waitForResponse', match: rival.match, ...wait },
          // An earlier call may look just the same, and have satisfied that wait.
          { type: 'waitForIdle', match: rival.match, quietMs: DEBOUNCE_MS, ...wait },
          IDLE,
          { type: 'release', rule: HOLD_RULE, occurrence: 1 },
          { type: 'disarm', id: HOLD_RULE },
          IDLE,
        ]
      : [],
  };
}

/** Holds a response until its rivals have come. */
export function playReordered(
  page: SweptPage,
  overlap: Overlap,
  { longerMs, ...variant }: Variant,
): Promise<OrderOutcome> {
  const options = { ...page.options(), ...variant };
  const awaitHold = async (observed: ObservedRun): Promise<Missed | undefined> =>
    (await observed.observer.settleWhen(() => hitsOf(HOLD_RULE, observed) > 0, LAST_LOAD_MS))
      ? undefined
      : { missed: `The page did not wait for ${labelOf(overlap.late)} in this run` };

  return playScript<OrderOutcome>(page.discovery.scenario, scriptOfOrder(overlap), options, {
    beforeRest: async (observed, action) => (action === overlap.from + 1 ? awaitHold(observed) : undefined),
    async beforeAction(observed, action, command) {
      if (action <= overlap.from) return undefined;
      const components = [...observed.driver.app.components.values()];
      if (command.type === 'call' && !components.some(({ name }) => name === command.component))
        return { prevented: 'The next action’s component is not there until the answer has come' };
      if (command.type === 'call' && (await hasDisabledMore(observed.observer, page.clean, action)))
        return {
          missed:
            'The page disables a control meanwhile, and the scenario’s next call may stand for that one',
        };
      const lock =
        'selectors' in command &&
        command.selectors &&
        (await lockOf((await controlsOf(command, observed))[0], command));
      return lock
        ? {
            prevented: `The next action’s control is ${lock === 'gone' ? 'not there' : lock} until the answer has come`,
          }
        : undefined;
    },
    finish: async (observed) =>
      (overlap.from === overlap.to && (await awaitHold(observed))) ||
      overtake(observed, overlap, longerMs, options),
  });
}

/** A scenario's call goes round the controls, and so round whatever locks them. */
async function hasDisabledMore(
  observer: PageObserver,
  { points }: CleanRun,
  action: number,
): Promise<boolean> {
  const usual = points[action - 1]?.snapshot.nodes ?? [];
  return without((await observer.snapshot()).nodes, usual).some(
    (node) => !isContent(node) && node.isDisabled,
  );
}

async function overtake(
  observed: ObservedRun,
  overlap: Overlap,
  longerMs: number,
  options: SweepRunOptions,
): Promise<OrderOutcome> {
  const { observer, run, exceptions } = observed;
  const isHeld = (): boolean => heldBy(HOLD_RULE, observed).length > 0;
  const findRival = (): Rival | undefined => {
    const come = overlap.rivals.filter((rival) => pairIn(observer.log, overlap, rival).rival);
    return come.some(({ isProof }) => isProof) ? come[0] : undefined;
  };
  await observer.settleWhen(() => !isHeld() || findRival() !== undefined, LAST_LOAD_MS);
  if (longerMs > 0) await observer.skip(longerMs);
  const rival = findRival();
  if (!isHeld()) return { prevented: 'The page aborts the stale request' };
  const isOther = ({ request, sentAfter }: SeenCall): boolean =>
    sentAfter > overlap.from &&
    overlap.rivals.some(({ request: usual, isProof }) => isProof && pathOf(usual) === pathOf(request));
  const other = !rival && observer.log.calls.find(isOther);
  if (other)
    return {
      missed: `The next action sends ${labelOf(other.request)} with other content than in the clean run, so the screens cannot be compared`,
    };
  if (!rival)
    return {
      prevented:
        overlap.from === overlap.to
          ? 'The page waits for this answer before it asks for more'
          : 'The next action does not make its request while this one waits',
    };

  const waiting = await observer.snapshot();
  await run.overlay.disarm([HOLD_RULE]);
  observer.network.awaitsStreams = true;
  await observer.settle();
  const settled = await observer.look(false);
  await observer.skip(WATCH_MS);
  const final = await observer.look(true);
  return {
    rival,
    run: { waiting, settled, final, exceptions: exceptions() },
    timeline: timelineOfOrder(observer.log, overlap, rival),
    warnings: [...run.warnings.notApplied.list(), ...missesOf(options)],
  };
}

function pathOf({ method, url }: SeenCall['request']): string {
  return `${method} ${url.split('?')[0]}`;
}
