import { SnapshotComparer } from './compare-snapshots.ts';
import type { Observation, PageSnapshot } from './page-snapshot.ts';

/** What the runs without a fault have shown. */
export class CleanRuns {
  readonly comparer = new SnapshotComparer();
  #snapshots: PageSnapshot[] = [];
  readonly #errors: string[] = [];

  /** Takes the page after no action, after one, and so on. Comparing with the run before shows what varies by itself. */
  add(snapshots: PageSnapshot[], errors: string[]): void {
    for (const [index, earlier] of this.#snapshots.entries())
      this.comparer.learn(earlier, snapshots[index] ?? earlier);
    this.#snapshots = snapshots;
    this.#errors.push(...errors);
  }

  /** The page after this many actions, with the errors of all the runs. */
  after(actions: number): Observation {
    return { snapshot: this.#snapshots[actions] ?? [], errors: this.#errors };
  }
}
