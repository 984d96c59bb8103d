import { encodeText, fromBase64 } from '../../base/bytes.ts';
import type { ActionOf } from '../action-schema.ts';
import { allowCors } from '../cors.ts';
import { headerValue, toHeaders, withDefaultHeaders } from '../headers.ts';
import type { HttpRequest, HttpResponse, ResourceType } from '../http.ts';

/** The browser refuses these resources under any other type. */
const TEXT_TYPES: Partial<Record<ResourceType, string>> = {
  document: 'text/html',
  script: 'text/javascript',
  stylesheet: 'text/css',
};

export function mockResponse(action: ActionOf<'respond'>, request: HttpRequest): HttpResponse {
  const { body, contentType } = contentOf(action, request);
  const headers = withDefaultHeaders(
    toHeaders(action.headers),
    contentType ? { 'Content-Type': contentType } : {},
  );
  return {
    status: action.status ?? 200,
    headers: action.cors === false ? headers : allowCors(headers, request),
    body,
  };
}

function contentOf(
  { json, base64, body }: ActionOf<'respond'>,
  request: HttpRequest,
): { body: Uint8Array; contentType?: string } {
  if (json !== undefined) return { body: encodeText(JSON.stringify(json)), contentType: 'application/json' };
  if (base64 !== undefined) return { body: fromBase64(base64) };
  const wantsEvents = headerValue(request.headers, 'accept') === 'text/event-stream';
  const type = wantsEvents ? 'text/event-stream' : (TEXT_TYPES[request.type] ?? 'text/plain');
  return { body: encodeText(body ?? ''), contentType: `${type}; charset=utf-8` };
}
