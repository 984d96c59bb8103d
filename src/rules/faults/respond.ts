import * as v from 'valibot';
import { encodeText, fromBase64, toBase64 } from '../../base/bytes.ts';
import { UTF_8 } from '../../base/charset.ts';
import { toAsciiJson } from '../../base/edit-json.ts';
import { hasLongNumber, stringifyJson } from '../../base/json.ts';
import { AnyJson, Base64, countGiven } from '../../base/schemas.ts';
import { type Content, charsetOf, inDeclaredCharset } from '../body-text.ts';
import { isCall } from '../calls.ts';
import { allowCors } from '../cors.ts';
import type { Fault, SourceWriter } from '../fault.ts';
import { headerValue, toHeaderRecord, toHeaders, withDefaultHeaders } from '../headers.ts';
import type { HttpRequest, HttpResponse, ResourceType } from '../http.ts';
import { HeaderValues, headersOf, Status } from '../http-schemas.ts';

const Schema = v.pipe(
  v.strictObject({
    type: v.literal('respond'),
    status: v.optional(Status),
    headers: v.optional(headersOf(HeaderValues)),
    body: v.optional(v.string()),
    json: v.optional(AnyJson),
    base64: v.optional(Base64),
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
  refusalForCall({ status = 200, headers = {}, base64, cors }) {
    if (Object.keys(headers).length + countGiven(base64, cors) > 0)
      return 'answers a function only with "json", "body" and "status"';
    return status >= 300 && status < 400
      ? 'cannot redirect a function; a status from 400 makes it throw'
      : undefined;
  },
  sentenceForCall: ({ status = 200 }, target) =>
    status < 400 ? `Answer ${target} with a mock` : `Make ${target} throw with status ${status}`,
  tag: ({ status = 200 }) => `Mock ${status}`,
  needs: { approvedPreflight: () => true },
  risk: (action) => ({ kind: 'answers', response: action }),
  playwright: { handler: playwrightHandler },
};

/** The browser refuses these resources under any other type. */
const TEXT_TYPES: Partial<Record<ResourceType, string>> = {
  document: 'text/html',
  script: 'text/javascript',
  stylesheet: 'text/css',
};

function mockResponse(action: RespondAction, request: HttpRequest): HttpResponse {
  if (isCall(request)) return mockResult(action);
  const { headers, body } = contentOf(action, textTypeFor(request));
  return {
    status: action.status ?? 200,
    headers: action.cors === false ? headers : allowCors(headers, request),
    body,
  };
}

/** A function's result travels as JSON, and `undefined` as no bytes. */
function mockResult({ status = 200, json, body }: RespondAction): HttpResponse {
  return { status, headers: [], body: encodeText(stringifyJson(json === undefined ? body : json) ?? '') };
}

function textTypeFor({ headers, type }: HttpRequest): string {
  return headerValue(headers, 'accept') === 'text/event-stream'
    ? 'text/event-stream'
    : (TEXT_TYPES[type] ?? 'text/plain');
}

function contentOf(
  { json, base64, body = '', headers: given }: RespondAction,
  textType = 'text/plain',
): Content {
  const own = toHeaders(given);
  if (base64 !== undefined) return { headers: own, body: fromBase64(base64) };
  const headers = withDefaultHeaders(own, {
    'Content-Type': json === undefined ? `${textType}; charset=utf-8` : 'application/json',
  });
  if (json === undefined) return inDeclaredCharset(body, headers);
  // Escapes read the same by any charset, and so through `fetch`, which ignores it.
  const text = stringifyJson(json);
  return inDeclaredCharset((charsetOf(headers) ?? UTF_8) === UTF_8 ? text : toAsciiJson(text), headers);
}

function playwrightHandler(action: RespondAction, { literal, quote, flattenHeaders }: SourceWriter): string {
  const { status = 200, headers, json, body, base64 } = action;
  const content = contentOf(action);
  // Playwright writes text as UTF-8 whatever the charset, and JSON through doubles.
  const isUtf8 = (charsetOf(toHeaders(headers), content.body) ?? UTF_8) === UTF_8;
  if (base64 === undefined && isUtf8 && !hasLongNumber(json))
    return `(route) => route.fulfill(${literal({ status, headers: headers && flattenHeaders(headers), json, body })})`;
  const head = { status, headers: flattenHeaders(toHeaderRecord(content.headers)) };
  if (base64 === undefined && isUtf8)
    return `(route) => route.fulfill(${literal({ ...head, body: stringifyJson(json) })})`;
  return `(route) => route.fulfill({ ...${literal(head)}, body: Buffer.from(${quote(toBase64(content.body))}, 'base64') })`;
}
