import type { Protocol } from 'devtools-protocol';
import { encodeText, toBase64 } from '../../base/bytes.ts';
import { haveSameHeaders, headerValue, withDefaultHeaders, withoutHeaders } from '../../rules/headers.ts';
import type { Header, HttpRequest } from '../../rules/http.ts';
import type { Outgoing } from '../exchange.ts';
import { markedUrl } from './throttles.ts';

type Overrides = Omit<Protocol.Fetch.ContinueRequestRequest, 'requestId'>;

/** Only what changed is named, so that the rest, a file upload above all, goes byte for byte. */
export function overridesFor(
  wire: HttpRequest,
  { request, throttling, ...outgoing }: Outgoing,
  isLaterHop: boolean,
): Overrides {
  const url = throttling ? markedUrl(request.url, throttling) : request.url;
  const hasNewHeaders = !haveSameHeaders(wire.headers, request.headers);
  const isCacheable = request.method === 'GET' || request.method === 'HEAD';
  const avoidsCache = isCacheable && (outgoing.avoidsCache || hasNewHeaders || throttling !== undefined);
  // While `Fetch` is on, Chrome drops this header when a redirect turns a POST into a GET.
  const losesOrigin = isLaterHop && headerValue(wire.headers, 'origin') !== undefined;
  const headers = avoidsCache ? pastCache(request.headers) : request.headers;
  return {
    url: url === wire.url ? undefined : url,
    method: request.method === wire.method ? undefined : request.method,
    postData: request.body === wire.body ? undefined : toBase64(encodeText(request.body ?? '')),
    headers: hasNewHeaders || avoidsCache || losesOrigin ? asOverride(wire.headers, headers) : undefined,
  };
}

/**
 * Chrome's cache lies beneath the debugger, and neither reads nor stores a request with one of these conditions.
 * A server ignores `If-Range` where there is no range, and nothing was modified after that date.
 */
function pastCache(headers: Header[]): Header[] {
  const isRanged = headerValue(headers, 'range') !== undefined;
  return withDefaultHeaders(
    headers,
    isRanged ? { 'If-Unmodified-Since': 'Thu, 31 Dec 2099 00:00:00 GMT' } : { 'If-Range': '""' },
  );
}

function asOverride(wire: Header[], wanted: Header[]): Header[] {
  // Chrome adds today's cookies by itself; the paused ones may be stale after a hold.
  const keepsCookies = headerValue(wanted, 'cookie') === headerValue(wire, 'cookie');
  // It adds these two again, too, unless they are there and empty.
  const emptied = ['Cookie', 'Referer'].filter(
    (name) => headerValue(wire, name) && !headerValue(wanted, name),
  );
  return [
    ...withoutHeaders(wanted, keepsCookies ? ['cookie'] : []),
    ...emptied.map((name) => ({ name, value: '' })),
  ];
}
