import { isContent, without } from '../../judge/nodes.ts';
import type { OrderedRun, ReorderedRun } from '../../judge/race.ts';
import type { TimelineEvent } from '../../judge/results.ts';
import { timelineOf } from '../../judge/timeline.ts';
import type { CleanRun, SeenCall } from '../../observe/observations.ts';
import type { PageObserver } from '../../observe/page-observer.ts';
import type { PageSnapshot } from '../../observe/probe/wire.ts';
import { labelOf, saySame } from '../../plan/calls.ts';
import type { Overlap } from '../../plan/overlaps.ts';
import { IDLE, type Script, WAIT_MS } from '../../plan/script.ts';
import { LAST_LOAD_MS } from '../clean-run.ts';
import { controlOf, lockOf } from '../controls.ts';
import type { ObservedRun, SweepRunOptions } from '../observed-run.ts';
import { heldBy, hitsOf, type Missed, playScript } from '../play-script.ts';
import { missesOf, type SweptPage } from '../swept-page.ts';

export interface Overtaken {
  run: ReorderedRun;
  rival: Overlap['rivals'][number];
  timeline: TimelineEvent[];
  warnings: string[];
}

/** `prevented` says how the app keeps that order from coming about. */
export type OrderOutcome = Overtaken | Missed | { prevented: string };

interface Variant {
  seed?: number;
  /** How much longer the response is held than it has to be. */
  longerMs: number;
}

const HOLD_RULE = 'late';
/** In the page's time. A reordered run lasts at most these two and a few rests, and the ordered one outlasts that. */
const WATCH_MS = { reordered: 10_000, ordered: 30_000 };
/**
 * The runs that confirm a race differ in all that should not matter, so that a random tip, "5 minutes ago" or a time
 * that the page has measured is not the same in both of a pair.
 */
const ORDERED = { seed: 2, aheadMs: 61_000 };
export const FIRST_TRY: Variant = { longerMs: 0 };
export const SECOND_TRY: Variant = { seed: 3, longerMs: 1700 };
const MOST_LOOKS = 60;
/** Longer than the usual pause before a search box asks. */
const DEBOUNCE_MS = 1000;

export function scriptOfOrder({ hold, from, to }: Overlap, rival?: Overtaken['rival']): Script {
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
          { type: 'release', rule: HOLD_RULE },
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
  { seed, longerMs }: Variant,
): Promise<OrderOutcome> {
  const options = { ...page.options(), seed };
  const awaitHold = async (observed: ObservedRun): Promise<Missed | undefined> =>
    (await observed.observer.settleWhen(() => hitsOf(HOLD_RULE, observed) > 0, LAST_LOAD_MS))
      ? undefined
      : { missed: `The page did not wait for ${labelOf(overlap.late)} in this run` };

  return playScript<OrderOutcome>(page.discovery.scenario, scriptOfOrder(overlap), options, {
    beforeRest: async (observed, action) => (action === overlap.from + 1 ? awaitHold(observed) : undefined),
    async beforeAction(observed, action, command) {
      if (action <= overlap.from) return undefined;
      const lock =
        'selectors' in command && command.selectors
          ? await lockOf(await controlOf(command, observed), command)
          : command.type === 'call' &&
            (await hasDisabledMore(observed.observer, page.clean, action)) &&
            'disabled';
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
  const findRival = (): Overtaken['rival'] | undefined =>
    overlap.rivals.find(({ request }) => findCall(observer.log, request, overlap.to, true));
  await observer.settleWhen(() => !isHeld() || findRival() !== undefined, LAST_LOAD_MS);
  if (longerMs > 0) await observer.skip(longerMs);
  const rival = findRival();
  if (!isHeld()) return { prevented: 'The page aborts the stale request' };
  const isOther = ({ request, sentAfter }: SeenCall): boolean =>
    sentAfter > overlap.from &&
    overlap.rivals.some(({ request: usual }) => pathOf(usual) === pathOf(request));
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
  await observer.skip(WATCH_MS.reordered);
  const final = await observer.look(true);
  return {
    rival,
    run: { waiting, settled, final, exceptions: exceptions() },
    timeline: timelineOfOrder(observer.log, overlap, rival),
    warnings: [...run.warnings.notApplied.list(), ...missesOf(options)],
  };
}

/** Plays the scenario as the clean run did, waits and all, as far as that action. */
export function playOrdered(
  page: SweptPage,
  action: number,
  options: SweepRunOptions,
): Promise<OrderedRun | Missed> {
  const answersIn = (calls: SeenCall[]): number =>
    calls.filter(({ sentAfter, answer }) => sentAfter === action && answer).length;
  const finish = async ({ observer, exceptions }: ObservedRun): Promise<OrderedRun> => {
    observer.network.awaitsStreams = true;
    await observer.settleWhen(
      () => answersIn(observer.log.calls) >= answersIn(page.clean.calls),
      LAST_LOAD_MS,
    );
    const looks: PageSnapshot[] = [await observer.snapshot()];
    await observer.skip(WATCH_MS.ordered, {
      async onChange() {
        if (looks.length < MOST_LOOKS) looks.push(await observer.snapshot());
      },
    });
    const final = await observer.look(true);
    return { looks: [...looks, final.snapshot], final, exceptions: exceptions() };
  };
  return playScript(
    page.discovery.scenario,
    { actions: Infinity, last: [] },
    { ...options, ...ORDERED },
    {
      finish,
      beforeAction: async (observed, next) => (next > action ? finish(observed) : undefined),
    },
  );
}

export function timelineOfOrder(
  log: Pick<CleanRun, 'calls' | 'actions'>,
  { late, from, to }: Overlap,
  rival: Overtaken['rival'],
): TimelineEvent[] {
  const held = findCall(log, late, from, false);
  const calls = [held, findCall(log, rival.request, to, true)].flatMap((call) => call ?? []);
  return timelineOf(log, calls, { response: held });
}

function pathOf({ method, url }: SeenCall['request']): string {
  return `${method} ${url.split('?')[0]}`;
}

function findCall(
  { calls }: Pick<CleanRun, 'calls'>,
  request: SeenCall['request'],
  action: number,
  isLast: boolean,
): SeenCall | undefined {
  const fits = (call: SeenCall): boolean =>
    call.sentAfter === action && call.answer !== undefined && saySame(call.request, request);
  return isLast ? calls.findLast(fits) : calls.find(fits);
}
