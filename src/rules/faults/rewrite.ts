import * as v from 'valibot';
import { editJson } from '../../base/edit-json.ts';
import { mergeJson, tryParseJson } from '../../base/json.ts';
import { AnyJson, countGiven, fields, Text } from '../../base/schemas.ts';
import { charsetOf } from '../body-text.ts';
import { allowCors, withoutCors } from '../cors.ts';
import type { Fault, ResponseControls, SourceWriter } from '../fault.ts';
import { changeHeaders, namesHeader, toHeaders } from '../headers.ts';
import type { HttpRequest, ResponseHead } from '../http.ts';
import { HeaderValues, headersOf, Method, Status } from '../http-schemas.ts';

const BARE_ORIGIN = /^https?:\/\/[^/?#]+$/i;
const SET_BY_CHROME = /^sec-fetch-/i;
const ADDED_BY_CHROME = /^(user-agent|accept-(language|encoding))$/i;
const SET_COOKIE = /^set-cookie$/i;
const CACHE_HEADER = /^(cache-control|pragma|expires|etag|last-modified|vary)$/i;

const HeaderChanges = headersOf(v.nullable(HeaderValues));

const Target = v.pipe(
  Text,
  v.check(
    (url) => /^(https?:\/\/|\/)/i.test(url) && URL.canParse(url, 'http://localhost'),
    'must be an http or https URL, or a path that starts with "/"',
  ),
);

export const RequestChangesSchema = fields({
  url: v.optional(Target),
  method: v.optional(Method),
  headers: v.optional(HeaderChanges),
  body: v.optional(v.string()),
});

const ResponseChangesSchema = fields({
  status: v.optional(Status),
  headers: v.optional(HeaderChanges),
  body: v.optional(v.string()),
  mergeJson: v.optional(AnyJson),
  cors: v.optional(v.boolean()),
});

const Schema = v.pipe(
  v.strictObject({
    type: v.literal('rewrite'),
    request: v.optional(RequestChangesSchema),
    response: v.optional(ResponseChangesSchema),
  }),
  v.check(
    ({ request, response }) => countGiven(request, response) > 0,
    'needs a change to "request" or "response"',
  ),
);

type RewriteAction = v.InferOutput<typeof Schema>;
export type RequestChanges = v.InferOutput<typeof RequestChangesSchema>;
export type ResponseChanges = v.InferOutput<typeof ResponseChangesSchema>;

export const rewrite: Fault<typeof Schema> = {
  schema: Schema,
  phase: ({ request }) => (request ? 'rewriteRequest' : 'rewriteResponse'),
  onRequest({ request: changes = {}, response }, controls) {
    controls.changeRequest((request) => rewriteRequest(request, changes));
    for (const [name, value] of Object.entries(changes.headers ?? {}))
      if (SET_BY_CHROME.test(name) || (value === null && ADDED_BY_CHROME.test(name)))
        controls.warn(`Chrome sends its own ${name}, whatever a rule says.`);
    if (response) controls.onResponse((later) => rewriteResponse(response, later));
  },
  onResponse: ({ response }, controls) => response && rewriteResponse(response, controls),
  onMessage: {
    step: ({ response }) => ({ kind: 'edit', body: response?.body, mergeJson: response?.mergeJson }),
    refusal({ request, response: { body, mergeJson: patch, ...others } = {} }) {
      const isForData = countGiven(body, patch) > 0 && countGiven(request, ...Object.values(others)) === 0;
      return isForData
        ? undefined
        : 'changes a message only through "response.body" and "response.mergeJson"';
    },
    sentence: (_action, target) => `Rewrite ${target}`,
  },
  sentence({ request, response }, target) {
    const parts = [request && 'request', response && 'response'].filter(Boolean).join(' and ');
    return `Rewrite the ${parts} of ${target}`;
  },
  refusalForCall,
  sentenceForCall({ request, response }, target) {
    const parts = [request && 'arguments', response && 'result'].filter(Boolean).join(' and ');
    return `Rewrite the ${parts} of ${target}`;
  },
  needs: {
    approvedPreflight: ({ request, response }) => request?.url !== undefined || response?.cors === true,
    dropsCookies: ({ response }) => namesHeader(response?.headers, SET_COOKIE),
    avoidsCache: ({ response }) => namesHeader(response?.headers, CACHE_HEADER),
  },
  risk: ({ request, response }) => ({ kind: 'rewrites', request, response }),
  playwright: {
    handler: playwrightHandler,
    helpers: {
      sendElsewhere: `/** Playwright cannot change a request's protocol, so then the test makes the call, and hands over the whole answer. */
async function sendElsewhere(route, changes) {
  if (new URL(changes.url).protocol === new URL(route.request().url()).protocol) return route.fallback(changes);
  await route.fetch({ ...changes, timeout: 0 }).then((response) => route.fulfill({ response }), () => route.abort());
}`,
    },
  },
};

function refusalForCall({ request = {}, response = {} }: RewriteAction): string | undefined {
  const { body: args, ...ofRequest } = request;
  const { body, mergeJson: _, ...ofResponse } = response;
  if (countGiven(...Object.values(ofRequest), ...Object.values(ofResponse)) > 0)
    return 'changes a function only through "request.body", "response.body" and "response.mergeJson"';
  if (args !== undefined && !Array.isArray(tryParseJson(args)))
    return 'needs the arguments as a JSON list in "request.body", such as ["Milk", 2]';
  return body !== undefined && tryParseJson(body) === undefined
    ? 'needs the result as JSON in "response.body"'
    : undefined;
}

function rewriteRequest(request: HttpRequest, changes: RequestChanges): HttpRequest {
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

async function rewriteResponse(changes: ResponseChanges, controls: ResponseControls): Promise<void> {
  const { body, mergeJson: patch } = changes;
  controls.changeHead((head) => rewriteHead(head, changes, controls.request));
  if (namesHeader(changes.headers, SET_COOKIE)) await controls.dropCookies();
  const namesCharset = charsetOf(toHeaders(changes.headers)) !== undefined;
  if (body !== undefined) await controls.changeBody({ text: body, namesCharset });
  if (patch !== undefined)
    await controls.changeBody({
      edit: (bytes, charset) => editJson(bytes, (value) => mergeJson(value, patch), charset),
    });
}

function rewriteHead(head: ResponseHead, changes: ResponseChanges, request: HttpRequest): ResponseHead {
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
  return BARE_ORIGIN.test(target) ? new URL(target).origin + pathname + search : new URL(target, url).href;
}

function playwrightHandler(
  { request = {}, response }: RewriteAction,
  { literal, jsonLiteral, quote, flattenHeaders, omit }: SourceWriter,
): string {
  if ([request.headers, response?.headers].some((headers) => Object.values(headers ?? {}).includes(null)))
    omit('Removing a header is left out');
  if (response?.mergeJson !== undefined) omit('"mergeJson" is merged one level deep');
  if (response?.cors !== undefined) omit('A change of CORS headers is left out');
  const object = (parts: (string | false | undefined)[]): string => `{ ${parts.filter(Boolean).join(', ')} }`;
  const keepsPath = BARE_ORIGIN.test(request.url ?? '');
  const sent = object([
    request.url &&
      (keepsPath
        ? `url: route.request().url().replace(/^\\w+:\\/\\/[^/]+/, ${literal(request.url)})`
        : `url: new URL(${literal(request.url)}, route.request().url()).href`),
    request.method && `method: ${quote(request.method)}`,
    request.headers &&
      `headers: { ...route.request().headers(), ...${literal(flattenHeaders(request.headers))} }`,
    request.body !== undefined && `postData: ${literal(request.body)}`,
  ]);
  const mayChangeProtocol = /^https?:/i.test(request.url ?? '');
  if (!response)
    return `(route) => ${mayChangeProtocol ? 'sendElsewhere(route, ' : 'route.fallback('}${sent})`;
  const delivered = object([
    'response',
    response.status !== undefined && `status: ${response.status}`,
    response.headers && `headers: { ...response.headers(), ...${literal(flattenHeaders(response.headers))} }`,
    response.body !== undefined
      ? `body: ${literal(response.body)}`
      : response.mergeJson !== undefined &&
        `body: stringifyJson({ ...parseJson(await response.text()), ...${jsonLiteral(response.mergeJson)} })`,
  ]);
  return `(route) => route.fetch(${sent}).then(async (response) => route.fulfill(${delivered}))`;
}
