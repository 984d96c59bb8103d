import type { CommandData } from '../../../scenario/scenario.ts';
import type { OrderedRun } from '../../judge/race.ts';
import { CannotSee, type SeenCall } from '../../observe/observations.ts';
import type { PageSnapshot } from '../../observe/probe/wire.ts';
import { saySame } from '../../plan/calls.ts';
import type { Overlap, Rival } from '../../plan/overlaps.ts';
import type { Script } from '../../plan/script.ts';
import { LAST_LOAD_MS } from '../clean-run.ts';
import type { ObservedRun } from '../observed-run.ts';
import { heldBy, playScript } from '../play-script.ts';
import type { SweptPage } from '../swept-page.ts';
import { isInOrder, pairIn, type RunLog } from './pair.ts';

interface OrderHooks {
  onTraffic?(observed: ObservedRun): void;
  beforeWatch?(observed: ObservedRun): Promise<void>;
}

const HOLD_RULE = 'rival';
/** In the page's time. It outlasts a reordered run, with all that that waits for. */
const WATCH_MS = 30_000;
/** Unlike the clean run's, so that a random tip or "5 minutes ago" shows itself as such. */
const VARIANT = { seed: 2, aheadMs: 61_000 };
const MOST_LOOKS = 60;

/** A run that has the two responses in order. One serves all pairs of an action, unless the server's data moves on. */
export async function orderedRunOf(
  page: SweptPage,
  overlap: Overlap,
  rival: Rival,
): Promise<OrderedRun & RunLog> {
  const { to } = overlap;
  const plain = (): Promise<OrderedRun & RunLog> => play(page, to, { actions: Infinity, last: [] });
  if (isInOrder(page.clean, overlap, rival)) {
    const run = await (page.isLive ? plain() : page.once(`ordered ${to}`, plain));
    if (isInOrder(run, overlap, rival)) return run;
  }
  const hold: CommandData = {
    type: 'arm',
    id: HOLD_RULE,
    match: rival.match,
    action: { type: 'hold', stage: 'response' },
  };
  return play(
    page,
    to,
    { from: to, actions: to, before: [hold], last: [] },
    {
      // The match may fit the late one too, which has to pass.
      onTraffic(observed) {
        for (const { id, request } of heldBy(HOLD_RULE, observed))
          if (!saySame(request, rival.request)) observed.driver.pipeline.held.release(id);
      },
      // Only at rest has the page read the late one's body too.
      async beforeWatch({ observer, run }) {
        await observer.settleWhen(
          () => pairIn(observer.log, overlap, rival).late !== undefined,
          LAST_LOAD_MS,
        );
        await run.overlay.disarm([HOLD_RULE]);
      },
    },
  );
}

async function play(
  page: SweptPage,
  action: number,
  script: Script,
  { onTraffic, beforeWatch }: OrderHooks = {},
): Promise<OrderedRun & RunLog> {
  const answersIn = (calls: SeenCall[]): number =>
    calls.filter(({ sentAfter, answer }) => sentAfter === action && answer).length;
  const finish = async (observed: ObservedRun): Promise<OrderedRun & RunLog> => {
    const { observer, exceptions } = observed;
    await beforeWatch?.(observed);
    observer.network.awaitsStreams = true;
    await observer.settleWhen(
      () => answersIn(observer.log.calls) >= answersIn(page.clean.calls),
      LAST_LOAD_MS,
    );
    const looks: PageSnapshot[] = [await observer.snapshot()];
    await observer.skip(WATCH_MS, {
      async onChange() {
        if (looks.length < MOST_LOOKS) looks.push(await observer.snapshot());
      },
    });
    const final = await observer.look(true);
    const { calls, actions } = observer.log;
    return { calls, actions, final, looks: [...looks, final.snapshot], exceptions: exceptions() };
  };
  const run = await playScript(
    page.discovery.scenario,
    script,
    { ...page.options(), ...VARIANT },
    {
      onTraffic,
      finish,
      beforeAction: async (observed, next) => (next > action ? finish(observed) : undefined),
    },
  );
  if ('missed' in run) throw new CannotSee(`The run to compare with did not get through. ${run.missed}`);
  return run;
}
