import { MEGABYTE } from '../base/limits.ts';
import { toResourceType } from '../rules/http.ts';
import type { IntentInput } from './intents.ts';

type Observed = IntentInput<'observe'>;

/**
 * Reports what DevTools itself sees finish, for when the debugger cannot supply the list. Gives a function that
 * stops it, since DevTools writes a HAR entry of each request for as long as anybody listens.
 */
export function observeDevToolsNetwork(report: (observed: Observed) => void): () => void {
  const { onRequestFinished } = chrome.devtools.network;
  const listener = (entry: chrome.devtools.network.Request): void => {
    const observed = toObserved(entry);
    if (!observed.response || entry.response.content.size > MEGABYTE) return report(observed);
    entry.getContent((data, encoding) =>
      report({
        ...observed,
        body: typeof data === 'string' ? { data, base64: encoding === 'base64' } : undefined,
      }),
    );
  };
  onRequestFinished.addListener(listener);
  return () => onRequestFinished.removeListener(listener);
}

function toObserved({
  request,
  response,
  startedDateTime,
  time,
  _resourceType,
}: chrome.devtools.network.Request): Observed {
  const { status, statusText, headers, content, _transferSize } = response;
  const startedAt = Date.parse(startedDateTime);
  return {
    request: {
      url: request.url,
      method: request.method,
      type: toResourceType(_resourceType ?? undefined),
      headers: request.headers,
      body: request.postData?.text,
    },
    response: status > 0 ? { status, statusText, headers, mimeType: content.mimeType } : undefined,
    error: ('_error' in response && typeof response._error === 'string' && response._error) || undefined,
    size: _transferSize ?? undefined,
    startedAt,
    endedAt: startedAt + time,
  };
}
