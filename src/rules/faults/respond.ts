import * as v from 'valibot';
import { encodeText, fromBase64 } from '../../base/bytes.ts';
import { AnyJson, countGiven, dictionary } from '../../base/schemas.ts';
import { allowCors } from '../cors.ts';
import type { Fault } from '../fault.ts';
import { headerValue, toHeaders, withDefaultHeaders } from '../headers.ts';
import type { HttpRequest, HttpResponse, ResourceType } from '../http.ts';
import { HeaderName, HeaderValues, Status } from '../http-schemas.ts';

const Schema = v.pipe(
  v.strictObject({
    type: v.literal('respond'),
    status: v.optional(Status),
    headers: v.optional(dictionary(HeaderName, HeaderValues)),
    body: v.optional(v.string()),
    json: v.optional(AnyJson),
    base64: v.optional(
      v.pipe(
        v.string(),
        v.check((text) => text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text), 'is not valid base64'),
      ),
    ),
    cors: v.optional(v.boolean()),
  }),
  v.check(
    ({ body, json, base64 }) => countGiven(body, json, base64) <= 1,
    'takes only one of "body", "json" and "base64"',
  ),
);

type RespondAction = v.InferOutput<typeof Schema>;

export const respond: Fault<typeof Schema> = {
  schema: Schema,
  phase: () => 'answer',
  onRequest: (action, controls) => controls.respond(mockResponse(action, controls.request)),
  onResponse: (action, controls) => controls.respond(mockResponse(action, controls.request)),
  sentence: ({ status = 200 }, target) => `Answer ${target} with ${status}`,
  tag: ({ status = 200 }) => `Mock ${status}`,
  needs: { approvedPreflight: () => true },
  risk: (action) => ({ kind: 'answers', response: action }),
  playwright: {
    handler({ status = 200, headers, json, body, base64 }, { literal, quote, flattenHeaders }) {
      const fields = literal({ status, headers: headers && flattenHeaders(headers), json, body });
      return `(route) => route.fulfill(${base64 ? `{ ...${fields}, body: Buffer.from(${quote(base64)}, 'base64') }` : fields})`;
    },
  },
};

/** The browser refuses these resources under any other type. */
const TEXT_TYPES: Partial<Record<ResourceType, string>> = {
  document: 'text/html',
  script: 'text/javascript',
  stylesheet: 'text/css',
};

function mockResponse(action: RespondAction, request: HttpRequest): HttpResponse {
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
  { json, base64, body }: RespondAction,
  request: HttpRequest,
): { body: Uint8Array; contentType?: string } {
  if (json !== undefined) return { body: encodeText(JSON.stringify(json)), contentType: 'application/json' };
  if (base64 !== undefined) return { body: fromBase64(base64) };
  const wantsEvents = headerValue(request.headers, 'accept') === 'text/event-stream';
  const type = wantsEvents ? 'text/event-stream' : (TEXT_TYPES[request.type] ?? 'text/plain');
  return { body: encodeText(body ?? ''), contentType: `${type}; charset=utf-8` };
}
