import pLimit from 'p-limit';
import { messageOf } from '../../base/errors.ts';
import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import type { RunFactory } from '../../runtime/create-run.ts';
import type { SweepResult } from '../judge/results.ts';
import type { PageSnapshot } from '../observe/page-snapshot.ts';
import type { SweepFault } from '../plan/faults.ts';
import { playCleanRun } from './clean-run.ts';
import { type Discovery, replayOf } from './discover.ts';
import { type FaultRunOptions, playFaultRun, playHeldRun } from './fault-run.ts';

export interface SweepPlan {
  endpoints: Endpoint[];
  faults: SweepFault[];
  /** Sends every run to the server, instead of answering it from the clean run's recording. */
  live: boolean;
  workers?: number;
  /** After each run, with its result if it was a fault's. */
  onRun?(result?: SweepResult): void;
}

/** Tries each fault on each endpoint. A run that breaks off is `inconclusive`, and the others go on. */
export async function sweep(
  createRun: RunFactory,
  discovery: Discovery,
  { endpoints, faults, live, workers = 1, onRun }: SweepPlan,
  signal: AbortSignal,
): Promise<SweepResult[]> {
  const options = (): FaultRunOptions => ({
    createRun,
    signal,
    replay: live ? undefined : replayOf(discovery),
  });
  await playCleanRun(discovery.scenario, discovery.clean, options());

  const heldRuns = new Map<Endpoint, Promise<PageSnapshot | undefined>>();
  const tryFault = async (endpoint: Endpoint, fault: SweepFault): Promise<SweepResult> => {
    signal.throwIfAborted();
    const heldRun =
      heldRuns.get(endpoint) ?? playHeldRun(discovery, endpoint, options()).finally(() => onRun?.());
    heldRuns.set(endpoint, heldRun);
    try {
      return await playFaultRun(discovery, { endpoint, fault, held: await heldRun }, options());
    } catch (error) {
      signal.throwIfAborted();
      const evidence = `A run broke off: ${messageOf(error)}`;
      return { ...endpoint, fault, actions: 0, verdict: 'inconclusive', evidence };
    }
  };
  const jobs = endpoints.flatMap((endpoint) => faults.map((fault) => ({ endpoint, fault })));
  return pLimit(workers).map(jobs, async ({ endpoint, fault }) => {
    const result = await tryFault(endpoint, fault);
    onRun?.(result);
    return result;
  });
}
