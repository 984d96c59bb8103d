import type { Overlap } from './overlaps.ts';

/** How many orders `reorder` tries, each in a run of its own. */
export const REORDER_BUDGET = 20;
export const MOST_ORDERS = 1000;

export type ListedOverlap = Pick<Overlap, 'name' | 'likelihood'>;

/** The likeliest first. Each further order of one endpoint counts for less, so that no endpoint takes it all. */
export function spendBudget<Order extends ListedOverlap>(
  endpoints: readonly { overlaps: readonly Order[] }[],
  budget: number,
): { tried: Order[]; untried: Order[] } {
  const ranked = endpoints
    .flatMap(({ overlaps }) =>
      overlaps
        .toSorted((one, other) => other.likelihood - one.likelihood)
        .map((overlap, earlier) => ({ overlap, worth: overlap.likelihood / (1 + earlier) })),
    )
    .sort((one, other) => other.worth - one.worth)
    .map(({ overlap }) => overlap);
  return { tried: ranked.slice(0, budget), untried: ranked.slice(budget) };
}
