import { plural } from '../../base/words.ts';
import { nameOf } from '../../rules/endpoints/endpoint.ts';
import type { SweepFault } from './faults.ts';
import type { FoundEndpoint } from './find-endpoints.ts';

type Known = Pick<FoundEndpoint, 'endpoint' | 'skipped'>;

/** Each endpoint with each fault that can change its answer. */
export function pairsOf<Found extends Known>(
  endpoints: readonly Found[],
  faults: readonly SweepFault[],
): { found: Found; fault: SweepFault }[] {
  return endpoints.flatMap((found) =>
    faults.flatMap((fault) => (found.skipped.includes(fault) ? [] : { found, fault })),
  );
}

/** What the server will get, to be said before it does. */
export function describeTraffic(
  all: readonly Known[],
  chosen: readonly Known[],
  { faults, live }: { faults: readonly SweepFault[]; live: boolean },
): string {
  const runs = plural(pairsOf(chosen, faults).length, 'faulted run');
  if (!live) return `${runs}, answered from the clean run’s recording. No API call reaches the server.`;
  const writes = all.flatMap(({ endpoint }) => (endpoint.method === 'GET' ? [] : nameOf(endpoint)));
  const repeats = writes.length > 0 ? `, and each may repeat: ${writes.join(', ')}` : '';
  return `${runs}, and up to ${chosen.length + 1} more to compare with. All reach the server${repeats}.`;
}

export function timeLeft(startedAt: number, done: number, total: number): string {
  return done === 0
    ? ''
    : `about ${Math.ceil((((Date.now() - startedAt) / done) * (total - done)) / 1000)} s left`;
}
