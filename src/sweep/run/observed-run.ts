import { messageOf } from '../../base/errors.ts';
import { sleep, within } from '../../base/timers.ts';
import { until } from '../../base/until.ts';
import { whenIdle } from '../../network/idle.ts';
import type { BrowserDriver } from '../../runtime/browser-driver.ts';
import type { Run, RunOptions } from '../../scenario/run.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { type PageError, watchPageErrors } from '../../session/recording/page-errors.ts';
import type { SessionSink } from '../../session/recording/session-recorder.ts';
import type { Replay } from '../../session/replay/replay.ts';
import type { Observation } from '../judge/verdict.ts';
import { hasSameShape, type SnapshotComparer } from '../observe/compare-snapshots.ts';
import { type PageSnapshot, takeSnapshot } from '../observe/page-snapshot.ts';
import { SWEEP_RULE } from '../plan/fault-scenario.ts';

export interface Production {
  run: Run;
  driver: BrowserDriver;
  /** Completes the recording, if there is one, and clears the page away. */
  close(): Promise<void>;
}

/** How a host sets up one run of a sweep. */
export type Theatre = (
  scenario: Scenario,
  setup: { replay?: Replay; sink?: SessionSink } & Pick<RunOptions, 'beforeAction' | 'onReady'>,
) => Promise<Production>;

const SNAPSHOT_EVERY_MS = 60;
/** For a page that never stops moving, and for a network that never does. */
const MOVING_MS = 2000;
const BUSY_MS = 10_000;

/** One run of a sweep. It lets the page settle before each action, so that all runs can be compared at the same points. */
export class Trial {
  /** The page before each action that was taken. */
  readonly looks: PageSnapshot[] = [];
  /** Why the scenario did not get to its end, if it was not for the fault. */
  failure: string | undefined;
  readonly #errors: PageError[] = [];
  #production: Production | undefined;
  #stopWatching: (() => void) | undefined;

  constructor(
    private readonly comparer: SnapshotComparer,
    private readonly quietMs: number,
    private readonly signal: AbortSignal,
  ) {}

  get production(): Production {
    if (!this.#production) throw new Error('The trial has not been played');
    return this.#production;
  }

  /** How often the swept rule has fired. */
  get hits(): number {
    const { run, driver } = this.production;
    return driver.pipeline.rules.counters()[run.overlay.engineIdOf(SWEEP_RULE) ?? '']?.hits ?? 0;
  }

  /** Plays until the fault has fired, or else to the end. Later waits are never sat out. */
  async play(
    theatre: Theatre,
    scenario: Scenario,
    setup: Omit<Parameters<Theatre>[1], 'beforeAction' | 'onReady'>,
  ): Promise<void> {
    this.#production = await theatre(scenario, {
      ...setup,
      onReady: () => {
        this.#stopWatching = watchPageErrors(this.production.driver.port, (error) =>
          this.#errors.push(error),
        );
      },
      beforeAction: async ({ type }) => {
        // What the tab showed before the first load is no part of the run.
        const snapshot = type === 'navigate' && this.looks.length === 0 ? [] : (await this.settle()).snapshot;
        if (this.hits > 0) this.production.run.halt();
        else this.looks.push(snapshot);
      },
    });
    const { run, driver } = this.production;
    const done = new AbortController();
    const fired = until(
      () => this.hits > 0 || undefined,
      driver.pipeline.counted,
      AbortSignal.any([this.signal, done.signal]),
    );
    const played = run.playThrough().catch((error: unknown) => {
      if (!run.isEnded) this.failure = messageOf(error);
    });
    await Promise.race([played, fired]).finally(() => done.abort());
    run.halt();
  }

  /** The page once the network is idle and nothing on it has changed for a while. */
  async settle(): Promise<Observation> {
    const { traffic } = this.production.driver;
    const giveUpAt = Date.now() + BUSY_MS;
    let snapshot: PageSnapshot;
    do {
      await whenIdle(
        traffic,
        AbortSignal.any([this.signal, AbortSignal.timeout(BUSY_MS)]),
        SNAPSHOT_EVERY_MS,
      ).catch(() => this.signal.throwIfAborted());
      snapshot = await this.#whenStill();
    } while (traffic.busy().length > 0 && Date.now() < giveUpAt);
    return this.#withErrors(snapshot);
  }

  async observe(): Promise<Observation> {
    this.signal.throwIfAborted();
    // A page in the middle of a load has nothing to show.
    const snapshot = await within(
      MOVING_MS,
      this.production.driver.page.evaluate(takeSnapshot).catch(() => undefined),
    );
    return this.#withErrors(snapshot ?? []);
  }

  async close(): Promise<void> {
    this.#stopWatching?.();
    await this.#production?.close();
  }

  async #whenStill(): Promise<PageSnapshot> {
    const started = Date.now();
    let { snapshot } = await this.observe();
    for (let since = started; Date.now() - since < this.quietMs && Date.now() - started < MOVING_MS; ) {
      await sleep(SNAPSHOT_EVERY_MS, this.signal);
      const next = (await this.observe()).snapshot;
      if (!hasSameShape(snapshot, next) && !this.comparer.isSame(snapshot, next)) since = Date.now();
      snapshot = next;
    }
    return snapshot;
  }

  #withErrors(snapshot: PageSnapshot): Observation {
    return {
      snapshot,
      errors: this.#errors
        .filter(({ source, revoked }) => source === 'exception' && !revoked)
        .map(({ text }) => text),
    };
  }
}
