import { sleep } from '../../base/timers.ts';
import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import { screenshot } from '../../runtime/screenshots.ts';
import type { SweepResult } from '../judge/results.ts';
import { type Judgement, judge, type References } from '../judge/verdict.ts';
import type { PageSnapshot } from '../observe/page-snapshot.ts';
import { withFault } from '../plan/fault-scenario.ts';
import { SWEEP_FAULTS, type SweepFault } from '../plan/faults.ts';
import type { Discovery } from './discover.ts';
import { type ObservedRun, type ObservedRunOptions, observeRun, QUIET_MS } from './observed-run.ts';

export type FaultRunOptions = Pick<ObservedRunOptions, 'createRun' | 'replay' | 'signal'>;

/** Runs in parallel share the machine, and a page can wait long for its turn to draw. */
const PICTURE_MS = 20_000;
/** How long a page that seems stuck or blank gets to prove otherwise. Each retry that it makes doubles the time. */
const GRACE_MS = 2500;
const LONGEST_GRACE_MS = 20_000;
const RECHECK_MS = 150;

/** The page while the endpoint is held, or nothing if the scenario does not call it. */
export function playHeldRun(
  { scenario, clean }: Discovery,
  endpoint: Endpoint,
  options: FaultRunOptions,
): Promise<PageSnapshot | undefined> {
  // At the response, so that a hold of the scenario's own does not take the request first.
  const holding = withFault(scenario, endpoint, { type: 'hold', stage: 'response' });
  return observeRun(
    holding,
    { ...options, comparer: clean.comparer, quietMs: QUIET_MS.reference },
    async (run) => {
      const { snapshot } = await run.observer.settle();
      return run.hits > 0 ? snapshot : undefined;
    },
  );
}

export function playFaultRun(
  { scenario, clean }: Discovery,
  { endpoint, fault, held }: { endpoint: Endpoint; fault: SweepFault; held: PageSnapshot | undefined },
  options: FaultRunOptions,
): Promise<SweepResult> {
  const { comparer } = clean;
  const faulted = withFault(scenario, endpoint, SWEEP_FAULTS[fault]);
  return observeRun(faulted, { ...options, comparer, quietMs: QUIET_MS.faulted }, async (run) => {
    const observation = await run.observer.settle();
    const actions = run.snapshots.length;
    const warnings = run.handle.run.warnings.notApplied.list();
    const result = { ...endpoint, fault, actions, ...(warnings.length > 0 && { warnings }) };
    if (run.wasRetracted) return { ...result, verdict: 'not-reached', evidence: warnings.join(' ') };
    if (run.hits === 0) {
      const evidence = run.failure ?? 'The scenario answered the request itself, or did not make it';
      return { ...result, verdict: 'not-reached', evidence };
    }
    const references: References = { clean: clean.after(actions), held, comparer };
    const judgement = await confirm(judge(observation, references), run, references, options.signal);
    return { ...result, ...judgement, picture: await screenshot(run.handle.driver.page, 'jpeg', PICTURE_MS) };
  });
}

/** An app that retries, or shows its error after a delay, is not stuck. */
async function confirm(
  first: Judgement,
  run: ObservedRun,
  references: References,
  signal: AbortSignal,
): Promise<Judgement> {
  const started = Date.now();
  const isFinal = ({ verdict }: Judgement): boolean => verdict !== 'stuck' && verdict !== 'blank';
  let [judgement, hits, grace, deadline] = [first, run.hits, GRACE_MS, started + GRACE_MS];
  while (!isFinal(judgement) && Date.now() < Math.min(deadline, started + LONGEST_GRACE_MS)) {
    await sleep(RECHECK_MS, signal);
    if (run.hits > hits) [hits, grace, deadline] = [run.hits, grace * 2, Date.now() + grace * 2];
    judgement = judge(await run.observer.observe(), references);
    if (isFinal(judgement)) judgement = judge(await run.observer.settle(), references);
  }
  return judgement;
}
