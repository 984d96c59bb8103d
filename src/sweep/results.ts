import type { Action } from '../rules/action.ts';

export const SWEEP_FAULTS = {
  'status-500': { type: 'respond', status: 500, json: { error: 'Internal Server Error' } },
  'status-401': { type: 'respond', status: 401, json: { error: 'Unauthorized' } },
  offline: { type: 'fail', error: 'internetdisconnected' },
  'malformed-json': { type: 'corrupt', mode: 'malformed-json' },
  'null-fields': { type: 'corrupt', mode: 'null-fields' },
  'empty-arrays': { type: 'corrupt', mode: 'empty-arrays' },
} as const satisfies Record<string, Action>;

export type SweepFault = keyof typeof SWEEP_FAULTS;
export const SWEEP_FAULT_NAMES = Object.keys(SWEEP_FAULTS) as SweepFault[];

/** Worst first. */
export const VERDICTS = ['crash', 'blank', 'stuck', 'unchanged', 'changed', 'not-reached'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Endpoint {
  method: string;
  /** With `:id` for ids. */
  path: string;
  /** Only if it is not the app's own. */
  origin?: string;
  /** The GraphQL operation. */
  operation?: string;
}

export interface SweepResult extends Endpoint {
  fault: SweepFault;
  verdict: Verdict;
  evidence: string;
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

export function nameOf({ method, path, origin = '', operation }: Endpoint): string {
  return `${method} ${origin}${path}${operation ? ` ${operation}` : ''}`;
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

/** One run learns an endpoint's loading state, and one more is made for each fault. */
export function runCount(endpoints: readonly Endpoint[], faults: readonly SweepFault[]): number {
  return endpoints.length * (faults.length + 1);
}

/** What the server will get, to be said before it does. */
export function describeTraffic(all: readonly Endpoint[], runs: number, live: boolean): string {
  if (!live)
    return `The ${runs} runs are answered from the clean run’s recording. No API call reaches the server.`;
  const writes = all.filter(({ method }) => method !== 'GET').map(nameOf);
  return `All ${runs} runs reach the server${writes.length > 0 ? `, and each may repeat: ${writes.join(', ')}` : ''}.`;
}

export function timeLeft(startedAt: number, done: number, total: number): string {
  return done === 0
    ? ''
    : `about ${Math.ceil((((Date.now() - startedAt) / done) * (total - done)) / 1000)} s left`;
}
