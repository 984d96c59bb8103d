import { type Endpoint, nameOf } from '../../rules/endpoints/endpoint.ts';
import type { SweepFault } from './faults.ts';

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
