import { plural } from '../../base/words.ts';
import { nameOf } from '../../rules/endpoints/endpoint.ts';
import { type ListedOverlap, spendBudget } from './budget.ts';
import { isStrategy, type Strategy, type SweepFault } from './faults.ts';
import type { FoundEndpoint } from './find-endpoints.ts';

/** As much of an endpoint as the panel and the reports need. */
export interface ListedEndpoint extends Pick<FoundEndpoint, 'endpoint' | 'page' | 'leftOut' | 'skipped'> {
  overlaps: readonly ListedOverlap[];
}

export interface Extent {
  faults: readonly SweepFault[];
  /** How many orders `reorder` may try. */
  reorderBudget: number;
}

const NOTHING_TO_TRY: Record<Strategy, string> = {
  reorder: 'no two responses can overlap',
  'double-submit': 'no click or key press sends a write',
  cut: 'no stream or socket is opened',
};
const NAMED_ORDERS = 3;

export function toListed({ endpoint, page, leftOut, skipped, overlaps }: FoundEndpoint): ListedEndpoint {
  return {
    endpoint,
    page,
    leftOut,
    skipped,
    overlaps: overlaps.map(({ name, likelihood }) => ({ name, likelihood })),
  };
}

/** Each endpoint with each fault that can do something to it. */
export function pairsOf<Found extends Pick<ListedEndpoint, 'skipped'>>(
  endpoints: readonly Found[],
  faults: readonly SweepFault[],
): { found: Found; fault: SweepFault }[] {
  return endpoints.flatMap((found) =>
    faults.flatMap((fault) => (found.skipped.includes(fault) ? [] : { found, fault })),
  );
}

/** The orders that are beyond the budget. */
export function untriedOf(chosen: readonly ListedEndpoint[], { faults, reorderBudget }: Extent): string[] {
  return faults.includes('reorder') ? spendBudget(chosen, reorderBudget).untried.map(({ name }) => name) : [];
}

/** Which strategies have nothing to try, and what the budget leaves out. */
export function describeGaps(chosen: readonly ListedEndpoint[], extent: Extent): string[] {
  const idle = extent.faults.filter(isStrategy).filter((fault) => pairsOf(chosen, [fault]).length === 0);
  const untried = untriedOf(chosen, extent);
  const more = untried.length > NAMED_ORDERS ? `; and ${untried.length - NAMED_ORDERS} more` : '';
  return [
    ...idle.map((fault) => `There is nothing for ${fault} to try: ${NOTHING_TO_TRY[fault]}.`),
    ...(untried.length > 0
      ? [
          `The budget of reorder is ${plural(extent.reorderBudget, 'order')}, which leaves ${untried.length} untried: ${untried.slice(0, NAMED_ORDERS).join('; ')}${more}.`,
        ]
      : []),
  ];
}

/** What the server will get, to be said before it does. */
export function describeTraffic(
  all: readonly ListedEndpoint[],
  chosen: readonly ListedEndpoint[],
  { faults, reorderBudget, live }: Extent & { live: boolean },
): string {
  const orders = faults.includes('reorder') ? spendBudget(chosen, reorderBudget).tried.length : 0;
  const others = pairsOf(
    chosen,
    faults.filter((fault) => fault !== 'reorder'),
  ).length;
  const budget = orders > 0 ? ` (${orders} to reorder, within a budget of ${reorderBudget})` : '';
  const runs = plural(others + orders, 'faulted run') + budget;
  if (!live) return `${runs}, answered from the clean run’s recording. No API call reaches the server.`;
  const writes = all.flatMap(({ endpoint }) => (endpoint.method === 'GET' ? [] : nameOf(endpoint)));
  const repeats = writes.length > 0 ? `, and each may repeat: ${writes.join(', ')}` : '';
  const doubled = pairsOf(chosen, faults).flatMap(({ found, fault }) =>
    fault === 'double-submit' ? nameOf(found.endpoint) : [],
  );
  const twice = doubled.length > 0 ? ` To be sent twice on purpose: ${doubled.join(', ')}.` : '';
  const more = chosen.length + new Set(chosen.map(({ page }) => page)).size + 2 * orders;
  return `${runs}, and up to ${more} more to compare with. All reach the server${repeats}.${twice}`;
}

export function timeLeft(startedAt: number, done: number, total: number): string {
  return done === 0
    ? ''
    : `about ${Math.ceil((((Date.now() - startedAt) / done) * (total - done)) / 1000)} s left`;
}
