import type { Protocol } from 'devtools-protocol';
import { BYTES_PER_KILOBIT, type Throttling } from '../../rules/throttling.ts';

/**
 * Chrome throttles by URL pattern alone, while a rule may pick one call among several to a URL. So a
 * throttled request is sent with this fragment, which neither the server nor the page ever sees.
 */
export function throttleMark({ downloadKbps = 0, uploadKbps = 0, latencyMs = 0 }: Throttling): string {
  return `#faultline-throttle-${[downloadKbps, uploadKbps, latencyMs].map(Math.ceil).join('-')}`;
}

export function toNetworkState({
  downloadKbps,
  uploadKbps,
  latencyMs = 0,
}: Throttling = {}): Omit<Protocol.Network.NetworkConditions, 'urlPattern'> {
  const throughput = (kbps?: number): number => (kbps ? kbps * BYTES_PER_KILOBIT : -1);
  return {
    latency: latencyMs,
    downloadThroughput: throughput(downloadKbps),
    uploadThroughput: throughput(uploadKbps),
  };
}
