import pLimit from 'p-limit';
import { messageOf } from '../../base/errors.ts';
import type { Action } from '../../rules/action.ts';
import { nameOf } from '../../rules/endpoints/endpoint.ts';
import { positionsOf } from '../judge/exceptions.ts';
import type { SweepResult } from '../judge/results.ts';
import { bareResult, type Subject, toResult } from '../judge/to-result.ts';
import { type Evidence, judge } from '../judge/verdict.ts';
import { CannotSee, type CleanRun } from '../observe/observations.ts';
import { pairsOf } from '../plan/estimate.ts';
import { SWEEP_FAULTS, type SweepFault } from '../plan/faults.ts';
import type { FoundEndpoint } from '../plan/find-endpoints.ts';
import { SourceLocator } from '../report/source-locator.ts';
import { playCleanRun } from './clean-run.ts';
import { type Discovery, replayOf } from './discover.ts';
import type { RunOptions, SweepHost } from './observed-run.ts';
import { playTrial, type TrialOutcome } from './trial.ts';

export interface SweepPlan {
  endpoints: readonly FoundEndpoint[];
  faults: readonly SweepFault[];
  /** Sends every run to the server, instead of answering it from the clean run's recording. */
  live: boolean;
  workers?: number;
  /** With all that its verdict rests on, if it has one. */
  onResult(result: SweepResult, evidence?: Evidence): void;
}

/** Leaves the answer as it is, and still tells when it has come. */
const REAL_ANSWER: Action = { type: 'rewrite', response: { headers: { 'X-Faultline-Sweep': 'control' } } };

/** Tries each fault on each endpoint. A run that breaks off is `inconclusive`, and the others go on. */
export async function sweep(
  host: SweepHost,
  discovery: Discovery,
  plan: SweepPlan,
  signal: AbortSignal,
): Promise<void> {
  const pairs = pairsOf(plan.endpoints, plan.faults);
  if (pairs.length === 0) return;
  const { scenario, ignored, endless } = discovery;
  const options = (): Omit<RunOptions, 'isClean'> => ({
    ...{ host, ignored, endless, signal },
    replay: plan.live ? undefined : replayOf(discovery),
  });
  const clean = await playCleanRun(scenario, options());
  const examiner = new Examiner(discovery, clean, options);
  await pLimit(plan.workers ?? 1).map(pairs, async ({ found, fault }) => {
    if (signal.aborted) return;
    const { result, evidence } = await examiner.examine(found, fault).catch((error: unknown) => {
      const reason = error instanceof CannotSee ? error.message : `A run broke off: ${messageOf(error)}`;
      return {
        result: bareResult({ endpoint: found.endpoint, fault }, 'inconclusive', reason),
        evidence: undefined,
      };
    });
    // A run that was cut short has not broken off.
    if (!signal.aborted) plan.onResult(result, evidence);
  });
  signal.throwIfAborted();
}

/** Makes the runs that one verdict takes. */
class Examiner {
  readonly #locator: SourceLocator;
  /** One for all faults of an endpoint. It is often the same run as that of `empty-arrays`. */
  readonly #controls = new Map<string, Promise<TrialOutcome>>();

  constructor(
    private readonly discovery: Discovery,
    private readonly clean: CleanRun,
    private readonly options: () => Omit<RunOptions, 'isClean'>,
  ) {
    this.#locator = new SourceLocator(discovery.recording);
  }

  async examine(
    found: FoundEndpoint,
    fault: SweepFault,
  ): Promise<{ result: SweepResult; evidence?: Evidence }> {
    const { endpoint, purpose, emptying, isEmptyAnyway } = found;
    const subject: Subject = { endpoint, fault };
    const isControl = emptying.length === 1 && emptying[0] === SWEEP_FAULTS[fault];
    const outcome = await (isControl ? this.#controlOf(found) : this.#play(found, [SWEEP_FAULTS[fault]]));
    const warnings = outcome.warnings.length > 0 ? { warnings: outcome.warnings } : {};
    if ('missed' in outcome)
      return { result: { ...bareResult(subject, 'not-reached', outcome.missed), ...warnings } };

    const { trial } = outcome;
    const cleanRuns = [this.discovery.clean, this.clean];
    const evidence: Evidence = {
      fault,
      purpose,
      cleanRuns,
      trial,
      isEmptyAnyway,
      hasEmptyAnswer: emptying.length > 0,
    };
    let judgement = judge(evidence);
    if (judgement.wantsControl) {
      const control = await this.#controlOf(found);
      if ('missed' in control)
        throw new CannotSee(`The run to compare with did not get its answer. ${control.missed}`);
      evidence.control = control.trial;
      judgement = judge(evidence);
    }
    const location = judgement.exception && (await this.#locator.locate(positionsOf(judgement.exception)));
    return { evidence, result: { ...toResult(subject, judgement, trial, location), ...warnings } };
  }

  #controlOf(found: FoundEndpoint): Promise<TrialOutcome> {
    const name = nameOf(found.endpoint);
    const control =
      this.#controls.get(name) ??
      this.#play(found, found.emptying.length > 0 ? found.emptying : [REAL_ANSWER]);
    this.#controls.set(name, control);
    return control;
  }

  #play({ endpoint }: FoundEndpoint, actions: Action[]): Promise<TrialOutcome> {
    return playTrial(
      { scenario: this.discovery.scenario, endpoint, actions, clean: this.clean },
      this.options(),
    );
  }
}
