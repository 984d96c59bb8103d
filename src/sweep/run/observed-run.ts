import { logFailure } from '../../base/debug-log.ts';
import { messageOf } from '../../base/errors.ts';
import { until } from '../../base/until.ts';
import type { RunFactory, RunHandle, RunSetup } from '../../runtime/create-run.ts';
import type { Command } from '../../scenario/command-schema.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { type ObserverOptions, PageObserver } from '../observe/page-observer.ts';
import type { PageSnapshot } from '../observe/page-snapshot.ts';
import { SWEEP_RULE } from '../plan/fault-scenario.ts';

export interface ObservedRunOptions extends ObserverOptions, Pick<RunSetup, 'replay' | 'sink'> {
  createRun: RunFactory;
}

/** The clean and held runs are what all else is compared with, so they wait longer to be sure. */
export const QUIET_MS = { reference: 600, faulted: 200 };

/** Plays one run of a sweep, hands it to `conclude` where it stopped, and closes it. */
export async function observeRun<Result>(
  scenario: Scenario,
  { createRun, replay, sink, ...options }: ObservedRunOptions,
  conclude: (run: ObservedRun) => Promise<Result>,
): Promise<Result> {
  options.signal.throwIfAborted();
  const handle = await createRun(scenario, {
    replay,
    sink,
    onReady: () => observed.observer.watchErrors(),
    beforeAction: (command) => observed.beforeAction(command),
  });
  const observed: ObservedRun = new ObservedRun(handle, new PageObserver(handle.driver, options));
  try {
    await observed.play(options.signal);
    const result = await conclude(observed);
    // It would pass for a blank page.
    if (observed.hasLostPage) throw new Error('the page was closed');
    return result;
  } finally {
    observed.observer.stop();
    await handle.close().catch(logFailure('close a run of a sweep'));
  }
}

/** A run that lets the page settle before each action, so that all runs can be compared at the same points. */
export class ObservedRun {
  /** The page before each action that was taken. */
  readonly snapshots: PageSnapshot[] = [];
  /** Why the scenario did not get to its end, if it was not for the fault. */
  failure: string | undefined;

  constructor(
    readonly handle: RunHandle,
    readonly observer: PageObserver,
  ) {}

  /** How often the swept rule has fired. */
  get hits(): number {
    const { run, driver } = this.handle;
    return driver.pipeline.rules.counters()[run.overlay.engineIdOf(SWEEP_RULE) ?? '']?.hits ?? 0;
  }

  /** Whether the swept rule fired, but its fault could not be applied even once. */
  get wasRetracted(): boolean {
    const { journal, overlay, warnings } = this.handle.run;
    const id = overlay.engineIdOf(SWEEP_RULE);
    const applied = journal
      .requests()
      .some(({ trace }) => trace?.effects.some(({ ruleId }) => ruleId === id));
    return this.hits > 0 && !applied && warnings.notApplied.list().length > 0;
  }

  /** A scenario may end by closing its page, but never gets that far once the fault has fired. */
  get hasLostPage(): boolean {
    const { page } = this.handle.driver;
    return !page.browser().connected || (page.isClosed() && (this.hits > 0 || this.failure !== undefined));
  }

  /** Plays until the fault has fired, or else to the end. The scenario's later waits are skipped. */
  async play(signal: AbortSignal): Promise<void> {
    const { run, driver } = this.handle;
    const done = new AbortController();
    const fired = until(
      () => this.hits > 0 || undefined,
      driver.pipeline.counted,
      AbortSignal.any([signal, done.signal]),
    );
    const played = run.playThrough().catch((error: unknown) => {
      if (!run.isEnded) this.failure = messageOf(error);
    });
    await Promise.race([played, fired]).finally(() => done.abort());
    run.halt();
  }

  async beforeAction({ type }: Command): Promise<void> {
    // What the tab showed before the first load is no part of the run.
    const isFirstLoad = type === 'navigate' && this.snapshots.length === 0;
    const snapshot = isFirstLoad ? [] : (await this.observer.settle()).snapshot;
    if (this.hits > 0) this.handle.run.halt();
    else this.snapshots.push(snapshot);
  }
}
