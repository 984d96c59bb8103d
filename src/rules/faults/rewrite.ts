import type { RequestChanges, ResponseChanges } from '../action-schema.ts';
import { allowCors, withoutCors } from '../cors.ts';
import { changeHeaders } from '../headers.ts';
import type { HttpRequest, ResponseHead } from '../http.ts';

export function rewriteRequest(request: HttpRequest, changes: RequestChanges): HttpRequest {
  const method = changes.method ?? request.method;
  const losesBody = method !== request.method && (method === 'GET' || method === 'HEAD') && request.body;
  return {
    ...request,
    url: changes.url ? retarget(request.url, changes.url) : request.url,
    method,
    headers: changeHeaders(request.headers, changes.headers),
    body: changes.body ?? (losesBody ? '' : request.body),
  };
}

export function rewriteHead(
  head: ResponseHead,
  changes: ResponseChanges,
  request: HttpRequest,
): ResponseHead {
  const { cors, status = head.status } = changes;
  const headers = changeHeaders(
    cors === undefined ? head.headers : withoutCors(head.headers),
    changes.headers,
  );
  return { status, headers: cors ? allowCors(headers, request) : headers };
}

/** A bare origin moves the request and keeps its path and query; anything else is the new URL. */
function retarget(url: string, target: string): string {
  const { pathname, search } = new URL(url);
  return /^https?:\/\/[^/?#]+$/i.test(target)
    ? new URL(target).origin + pathname + search
    : new URL(target, url).href;
}
