import pLimit from 'p-limit';
import { messageOf } from '../../base/errors.ts';
import { bareResult } from '../judge/to-result.ts';
import { CannotSee } from '../observe/observations.ts';
import { spendBudget } from '../plan/budget.ts';
import { type Extent, pairsOf } from '../plan/estimate.ts';
import type { SweepFault } from '../plan/faults.ts';
import type { FoundEndpoint } from '../plan/find-endpoints.ts';
import { examineCut } from './cut/examine.ts';
import type { Discovery } from './discover.ts';
import { examineDoubleSubmit } from './double-submit/examine.ts';
import { examineAnswer } from './examine-answer.ts';
import { examineOrders } from './reorder/examine.ts';
import { type Examined, SweptPage } from './swept-page.ts';

export interface SweepPlan extends Extent {
  endpoints: readonly FoundEndpoint[];
  /** Sends every run to the server, instead of answering it from the clean run's recording. */
  live: boolean;
  workers?: number;
  onResult(result: Examined['result'], evidence?: Examined['evidence']): void;
}

/**
 * Tries each fault on each endpoint. A run that breaks off is `inconclusive`, and the others go on. The first of the
 * discoveries is the scenario's, and the others are crawled pages.
 */
export async function sweep(
  discoveries: readonly Discovery[],
  plan: SweepPlan,
  signal: AbortSignal,
): Promise<void> {
  const tried = new Set(spendBudget(plan.endpoints, plan.reorderBudget).tried);
  const examine = (page: SweptPage, found: FoundEndpoint, fault: SweepFault): Promise<Examined> => {
    if (fault === 'reorder') return examineOrders(page, found, tried);
    if (fault === 'double-submit') return examineDoubleSubmit(page, found);
    return fault === 'cut' ? examineCut(page, found) : examineAnswer(page, found, fault);
  };

  for (const discovery of discoveries) {
    const pairs = pairsOf(
      plan.endpoints.filter(({ page }) => page === discovery.page),
      plan.faults,
    );
    if (pairs.length === 0 || signal.aborted) continue;
    const opening = SweptPage.open(discovery, plan.live, signal);
    // One crawled page that does not load again must not cost the others.
    if (discovery.page === undefined) await opening;
    await pLimit(plan.workers ?? 1).map(pairs, async ({ found, fault }) => {
      const { result, evidence } = await opening
        .then((page) => examine(page, found, fault))
        .catch((error: unknown): Examined => {
          const reason = error instanceof CannotSee ? error.message : `A run broke off: ${messageOf(error)}`;
          return { result: bareResult({ ...found, fault }, 'inconclusive', reason) };
        });
      // A run that was cut short has not broken off.
      if (!signal.aborted) plan.onResult(result, evidence);
    });
  }
  signal.throwIfAborted();
}
