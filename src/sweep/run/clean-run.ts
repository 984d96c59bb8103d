import { messageOf } from '../../base/errors.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { CleanRuns } from '../observe/clean-runs.ts';
import { type ObservedRunOptions, observeRun, QUIET_MS } from './observed-run.ts';

/** The clean run did not get through, so there is nothing to compare with. */
export class CleanRunError extends Error {}

/** Plays the scenario with no fault, and adds what it shows to `clean`. */
export async function playCleanRun(
  scenario: Scenario,
  clean: CleanRuns,
  options: Omit<ObservedRunOptions, 'comparer' | 'quietMs'>,
): Promise<void> {
  try {
    await observeRun(
      scenario,
      { ...options, comparer: clean.comparer, quietMs: QUIET_MS.reference },
      async (run) => {
        if (run.failure) throw new Error(run.failure);
        const { snapshot, errors } = await run.observer.settle();
        clean.add([...run.snapshots, snapshot], errors);
      },
    );
  } catch (error) {
    options.signal.throwIfAborted();
    throw new CleanRunError(`The clean run failed. ${messageOf(error)}`, { cause: error });
  }
}
