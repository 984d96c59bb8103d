import { isJsonObject, tryParseJson } from '../../base/json.ts';
import { isNumeric, textOf } from '../../base/long-number.ts';
import { jsonRpcMessages } from '../../rules/endpoints/json-rpc.ts';
import { namesOfOperations } from '../../rules/endpoints/operations.ts';
import type { HttpRequest } from '../../rules/http.ts';

const CACHE_BUSTER =
  /^(_+|_rsc|t|ts|_t|_ts|cb|r|rnd|rand|random|nonce|time|timestamp|no_?cache|cache_?bust(er)?|bust)$/i;
/** What was redacted differs from the live value, under whatever name it goes. */
const REDACTED = /redacted-[a-z]+-\d+x/;
const CREDENTIAL = /token|secret|key$|pass|sig|code$|auth|session|ticket/i;

const FRESH_SHAPES = [
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  /^1\d{9}(\d{3})?(\.\d+)?$/,
  /^0\.\d{6,}$/,
  /^\d{4}-\d\d-\d\dT\d\d:\d\d/,
  /^(?=.*\d)(?=.*[a-z])[\w-]{16,}$/i,
  REDACTED,
];

/** Whether a value looks made for the moment: a random id, or a time. */
export function isFresh(value: unknown): boolean {
  return (
    (typeof value === 'string' || isNumeric(value)) && FRESH_SHAPES.some((shape) => shape.test(textOf(value)))
  );
}

/** Ways to tell that two requests are the same, from the strictest to the most tolerant. */
export function keysOf(request: HttpRequest, origin: string): string[] {
  const { pathname, searchParams } = new URL(request.url);
  const query = (mask: (name: string, value: string) => unknown): string =>
    [...searchParams]
      .filter(([name, value]) => !isCacheBuster(name, value))
      .map(([name, value]) => JSON.stringify([name, mask(name, value)]))
      .sort()
      .join();
  const steadyQuery = query((name, value) =>
    CREDENTIAL.test(name) ? null : withoutFresh(tryParseJson(value) ?? value),
  );
  const steadyPath = pathname
    .split('/')
    .map((segment) => (isFresh(segment) && !segment.includes('.') ? '*' : segment))
    .join('/');
  const body = comparableBody(request.body);
  const operations = namesOfOperations(request);
  const exactQuery = query((_, value) => value);
  return [
    [pathname, exactQuery, body],
    [pathname, exactQuery, withoutFresh(body)],
    [pathname, steadyQuery, withoutFresh(body)],
    [steadyPath, steadyQuery, withoutFresh(body)],
    [steadyPath, steadyQuery],
  ].map((parts, tier) => JSON.stringify([tier, request.method, origin, operations, ...parts]));
}

function comparableBody(body: string | undefined): unknown {
  // A JSON-RPC client numbers its calls in whatever order it makes them.
  const calls = jsonRpcMessages(body).map(({ id: _id, ...call }) => call);
  if (calls.length > 0) return calls;
  return tryParseJson(body) ?? (/^[\w%.-]+=/.test(body ?? '') ? [...new URLSearchParams(body)] : body);
}

/** `?r=2` may well be data. A nameless number is the oldest cache-buster there is. */
function isCacheBuster(name: string, value: string): boolean {
  return value === '' ? isFresh(name) : CACHE_BUSTER.test(name) && (name !== 'r' || value.length > 4);
}

function withoutFresh(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutFresh);
  if (!isJsonObject(value)) return isFresh(value) ? null : value;
  return Object.keys(value)
    .sort()
    .map((key) => [key, withoutFresh(value[key])]);
}
