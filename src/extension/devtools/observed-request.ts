import type { Protocol } from 'devtools-protocol';
import { toResourceType } from '../../rules/http.ts';
import type { ObservedRequest } from '../intents.ts';

/** A HAR entry, with fields that DevTools adds. */
export type DevToolsEntry = chrome.devtools.network.Request & {
  response: { _error?: string | null; _fetchedViaServiceWorker?: boolean };
};

export function toObserved(entry: DevToolsEntry, isFinished: boolean): ObservedRequest {
  const { request, response, startedDateTime, time, timings, _resourceType, _initiator } = entry;
  const { status, statusText, headers, content, _transferSize } = response;
  const startedAt = Date.parse(startedDateTime);
  const error = response._error || undefined;
  const type = toResourceType(_resourceType ?? undefined);
  const initiator = typeof _initiator === 'object' ? (_initiator as Protocol.Network.Initiator | null) : null;
  const isWorkerScript = (type === 'script' || type === 'other') && initiator?.type === 'other';
  // A HAR does not say whether a body is still coming, and DevTools never sees the end of a worker's script.
  const isWaiting = status <= 0 && !error && !isWorkerScript;
  return {
    request: {
      url: request.url,
      method: request.method,
      type,
      headers: request.headers,
      body: request.postData?.text,
    },
    response: status > 0 ? { status, statusText, headers, mimeType: content.mimeType } : undefined,
    error,
    size: _transferSize ?? undefined,
    source: sourceOf(entry),
    initiator: initiator ?? undefined,
    startedAt,
    respondedAt: status > 0 ? startedAt + time - Math.max(0, timings.receive) : undefined,
    endedAt: isFinished || !isWaiting ? startedAt + time : undefined,
  };
}

/**
 * A HAR does not say who made a request. A service worker gives its script away by repeating, from the network, a call
 * that it answers.
 */
export function markServiceWorkers(requests: ObservedRequest[]): ObservedRequest[] {
  const answered = requests.filter(({ source }) => source === 'service worker');
  const scriptOf = ({ initiator }: ObservedRequest): string | undefined =>
    initiator?.stack?.callFrames[0]?.url;
  const pageScripts = new Set(answered.map(scriptOf));
  const answeredUrls = new Set(answered.map(({ request }) => request.url));
  const workerScripts = new Set(
    requests
      .filter((each) => answeredUrls.has(each.request.url) && !pageScripts.has(scriptOf(each)))
      .map(scriptOf),
  );
  return requests.map((each) => ({
    ...each,
    byServiceWorker: Boolean(scriptOf(each)) && workerScripts.has(scriptOf(each)),
  }));
}

function sourceOf({ _fromCache, response }: DevToolsEntry): ObservedRequest['source'] {
  if (response._fetchedViaServiceWorker) return 'service worker';
  return _fromCache ? `${_fromCache} cache` : undefined;
}
