import { toResourceType } from '../rules/http.ts';
import { MEGABYTE } from '../rules/limits.ts';
import type { IntentInput } from './intents.ts';

type Observed = IntentInput<'observe'>;

/** Reports what DevTools itself sees finish, whenever the debugger cannot supply the list. */
export function observeDevToolsNetwork(isNeeded: () => boolean, report: (observed: Observed) => void): void {
  chrome.devtools.network.onRequestFinished.addListener((entry) => {
    if (!isNeeded()) return;
    const observed = toObserved(entry);
    if (!observed.response || entry.response.content.size > MEGABYTE) return report(observed);
    entry.getContent((data, encoding) =>
      report({
        ...observed,
        body: typeof data === 'string' ? { data, base64: encoding === 'base64' } : undefined,
      }),
    );
  });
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
