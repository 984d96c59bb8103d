import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import type { SweepFault } from '../plan/faults.ts';

/** Worst first. */
export const VERDICTS = [
  'crash',
  'blank',
  'stuck',
  'unchanged',
  'changed',
  'not-reached',
  'inconclusive',
] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface SweepResult extends Endpoint {
  fault: SweepFault;
  verdict: Verdict;
  evidence: string;
  /** Where a fault did not act in this run, if anywhere. */
  warnings?: string[];
  /** A baseline has it as known. */
  accepted?: boolean;
  /** How many of the scenario's actions had been taken when the fault fired. */
  actions: number;
  /** A JPEG in base64. */
  picture?: string;
}

export function isFlaw({ verdict, accepted }: Pick<SweepResult, 'verdict' | 'accepted'>): boolean {
  return !accepted && ['crash', 'blank', 'stuck'].includes(verdict);
}

export function worstFirst<Result extends SweepResult>(results: readonly Result[]): Result[] {
  return results.toSorted((one, other) => VERDICTS.indexOf(one.verdict) - VERDICTS.indexOf(other.verdict));
}

export function tally(results: readonly SweepResult[]): string {
  const counts = VERDICTS.map(
    (verdict) => [verdict, results.filter((result) => result.verdict === verdict).length] as const,
  );
  return (
    counts
      .filter(([, count]) => count > 0)
      .map(([verdict, count]) => `${count} ${verdict}`)
      .join(', ') || 'no results'
  );
}
