import { BYTES_PER_KILOBIT, type Throttling } from '../../rules/throttling.ts';
import type { LinkSpeed } from '../gate/gated-call.ts';

/**
 * Chrome throttles by URL pattern alone, while a rule may pick one call among several to a URL. So a throttled
 * request is sent with this as the password of its URL. With no user name beside it, Chrome never sends or uses it.
 */
export function throttleMark({ downloadKbps = 0, uploadKbps = 0, latencyMs = 0 }: Throttling): string {
  return `faultline-throttle-${[downloadKbps, uploadKbps, latencyMs].map(Math.ceil).join('-')}`;
}

export function markedUrl(url: string, throttling: Throttling): string {
  return Object.assign(new URL(url), { username: '', password: throttleMark(throttling) }).href;
}

export function markedUrlPattern(throttling: Throttling): string {
  return `*://*\\:${throttleMark(throttling)}@*:*/*`;
}

export function toNetworkState({ downloadKbps, uploadKbps, latencyMs = 0 }: Throttling = {}): LinkSpeed {
  const throughput = (kbps?: number): number => (kbps ? kbps * BYTES_PER_KILOBIT : -1);
  return {
    latency: latencyMs,
    downloadThroughput: throughput(downloadKbps),
    uploadThroughput: throughput(uploadKbps),
  };
}
