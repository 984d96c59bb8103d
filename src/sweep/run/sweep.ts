import pLimit from 'p-limit';
import { sleep } from '../../base/timers.ts';
import { screenshot } from '../../runtime/screenshots.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { matchCall } from '../../session/derive-waits.ts';
import { isApiCall, requestOf } from '../../session/har-entry.ts';
import { MemorySink } from '../../session/recording/session-recorder.ts';
import { Replay } from '../../session/replay/replay.ts';
import type { Session } from '../../session/session.ts';
import { type Baseline, judge } from '../judge/verdict.ts';
import { SnapshotComparer } from '../observe/compare-snapshots.ts';
import type { PageSnapshot } from '../observe/page-snapshot.ts';
import { withFault } from '../plan/fault-scenario.ts';
import { type Endpoint, nameOf, SWEEP_FAULTS, type SweepFault, type SweepResult } from '../results.ts';
import { type Theatre, Trial } from './observed-run.ts';

export interface SweepPlan {
  endpoints: Endpoint[];
  faults: SweepFault[];
  /** Sends every run to the server, instead of answering it from the clean run's recording. */
  live: boolean;
  workers?: number;
  /** After each run, with its result if it was a fault's. */
  onRun?(result?: SweepResult): void;
}

/** The clean runs are what all else is compared with, so they wait longer to be sure. */
const QUIET_MS = { clean: 600, faulted: 200 };

/** Runs in parallel share the machine, and a page can wait long for its turn to draw. */
const PICTURE_MS = 20_000;
/** How long a page that seems stuck or blank gets to prove otherwise. Each retry that it makes doubles the time. */
const PATIENCE_MS = 2500;
const LONGEST_PATIENCE_MS = 20_000;
const RECHECK_MS = 150;

/** The clean run did not get through, so there is nothing to compare with. */
export class CleanRunError extends Error {}

/** Tries every fault on every endpoint that a scenario calls. */
export class Sweep {
  endpoints: Endpoint[] = [];
  readonly #comparer = new SnapshotComparer();
  #recording: Session = { name: '', entries: [], events: [] };
  /** After no action, after one, and so on. */
  #cleanLooks: PageSnapshot[] = [];
  #cleanErrors: string[] = [];

  constructor(
    private readonly theatre: Theatre,
    readonly scenario: Scenario,
    private readonly site: string | undefined,
  ) {}

  /** The one run that always reaches the server. It finds the endpoints and records their answers. */
  async discover(signal: AbortSignal): Promise<void> {
    const sink = new MemorySink();
    await this.#cleanRun({ sink }, signal);
    this.#recording = sink.toSession({ name: this.scenario.name, site: this.site });
    const endpoints = this.#recording.entries
      .filter(isApiCall)
      .map(requestOf)
      .filter(({ type }) => type !== 'eventsource')
      .map((request): Endpoint => {
        const { path = '', graphql } = matchCall(request);
        const { origin } = new URL(request.url);
        return {
          method: request.method,
          path,
          ...(origin !== this.site && { origin }),
          ...(graphql && { operation: graphql }),
        };
      });
    this.endpoints = [...new Map(endpoints.map((endpoint) => [nameOf(endpoint), endpoint])).values()];
  }

  /** What stands in for the API in a run that is not live. */
  newReplay(): Replay {
    return new Replay(this.#recording, this.site, { scope: 'api', speed: 'instant', onMiss: 'fail' });
  }

  async run(
    { endpoints, faults, live, workers = 1, onRun }: SweepPlan,
    signal: AbortSignal,
  ): Promise<SweepResult[]> {
    const setup = (): { replay?: Replay } => (live ? {} : { replay: this.newReplay() });
    await this.#cleanRun(setup(), signal);
    const heldLooks = new Map<Endpoint, Promise<PageSnapshot | undefined>>();
    const jobs = endpoints.flatMap((endpoint) => faults.map((fault) => ({ endpoint, fault })));
    return pLimit(workers).map(jobs, async ({ endpoint, fault }) => {
      const held =
        heldLooks.get(endpoint) ?? this.#heldRun(endpoint, setup(), signal).finally(() => onRun?.());
      heldLooks.set(endpoint, held);
      const result = await this.#faultRun(endpoint, fault, await held, setup(), signal);
      onRun?.(result);
      return result;
    });
  }

  /** Each clean run is compared with the one before, which shows what varies by itself. */
  #cleanRun(setup: Parameters<Trial['play']>[2], signal: AbortSignal): Promise<void> {
    return this.#trial(this.scenario, setup, QUIET_MS.clean, signal, async (trial) => {
      if (trial.failure) throw new CleanRunError(`The clean run failed. ${trial.failure}`);
      const { snapshot, errors } = await trial.settle();
      const looks = [...trial.looks, snapshot];
      for (const [index, earlier] of this.#cleanLooks.entries())
        this.#comparer.learn(earlier, looks[index] ?? earlier);
      this.#cleanLooks = looks;
      this.#cleanErrors.push(...errors);
    });
  }

  /** At the response, so that a hold of the scenario's own does not take the request first. */
  #heldRun(
    endpoint: Endpoint,
    setup: { replay?: Replay },
    signal: AbortSignal,
  ): Promise<PageSnapshot | undefined> {
    const scenario = withFault(this.scenario, endpoint, { type: 'hold', stage: 'response' });
    return this.#trial(scenario, setup, QUIET_MS.clean, signal, async (trial) => {
      const { snapshot } = await trial.settle();
      return trial.hits > 0 ? snapshot : undefined;
    });
  }

  #faultRun(
    endpoint: Endpoint,
    fault: SweepFault,
    held: PageSnapshot | undefined,
    setup: { replay?: Replay },
    signal: AbortSignal,
  ): Promise<SweepResult> {
    return this.#trial(
      withFault(this.scenario, endpoint, SWEEP_FAULTS[fault]),
      setup,
      QUIET_MS.faulted,
      signal,
      async (trial) => {
        const observation = await trial.settle();
        const actions = trial.looks.length;
        const result = { ...endpoint, fault, actions };
        if (trial.hits === 0)
          return {
            ...result,
            verdict: 'not-reached',
            evidence: trial.failure ?? 'The scenario answered the request itself, or did not make it',
          };
        const baseline: Baseline = {
          clean: { snapshot: this.#cleanLooks[actions] ?? [], errors: this.#cleanErrors },
          held,
          comparer: this.#comparer,
        };
        const judgement = await judgeInTime(trial, judge(observation, baseline), baseline, signal);
        const picture = await screenshot(trial.production.driver.page, 'jpeg', PICTURE_MS);
        return { ...result, ...judgement, picture };
      },
    );
  }

  async #trial<Result>(
    scenario: Scenario,
    setup: Parameters<Trial['play']>[2],
    quietMs: number,
    signal: AbortSignal,
    conclude: (trial: Trial) => Promise<Result>,
  ): Promise<Result> {
    signal.throwIfAborted();
    const trial = new Trial(this.#comparer, quietMs, signal);
    try {
      await trial.play(this.theatre, scenario, setup);
      return await conclude(trial);
    } finally {
      await trial.close();
    }
  }
}

/** An app that retries, or shows its error after a delay, is not stuck. */
async function judgeInTime(
  trial: Trial,
  first: ReturnType<typeof judge>,
  baseline: Baseline,
  signal: AbortSignal,
): Promise<ReturnType<typeof judge>> {
  const started = Date.now();
  const isFinal = ({ verdict }: typeof first): boolean => verdict !== 'stuck' && verdict !== 'blank';
  let [judgement, hits, patience, deadline] = [first, trial.hits, PATIENCE_MS, started + PATIENCE_MS];
  while (!isFinal(judgement) && Date.now() < Math.min(deadline, started + LONGEST_PATIENCE_MS)) {
    await sleep(RECHECK_MS, signal);
    if (trial.hits > hits) [hits, patience, deadline] = [trial.hits, patience * 2, Date.now() + patience * 2];
    judgement = judge(await trial.observe(), baseline);
    if (isFinal(judgement)) judgement = judge(await trial.settle(), baseline);
  }
  return judgement;
}
