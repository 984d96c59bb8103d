import { RE2JS } from 're2js';
import { containsSubset, stringifyJson, tryParseJson } from '../base/json.ts';
import { fitsWildcard } from '../base/wildcard.ts';
import { callNameOf, isCall, owningUrl } from './calls.ts';
import { operationNames } from './endpoints/graphql.ts';
import { namesOfOperations, operationsOf } from './endpoints/operations.ts';
import { headerValue, mediaType } from './headers.ts';
import { API_TYPES, type HttpRequest } from './http.ts';
import type { Match } from './match-schema.ts';
import { matchedOrigins, pathPattern, textPatterns, type UrlPattern } from './url-pattern.ts';

export interface Condition {
  field: keyof Match;
  holds(request: HttpRequest): boolean;
  /** Why it does not hold, as a clause. */
  explain(request: HttpRequest): string;
}

/** A CORS preflight tells the URL and method of the call to come, and nothing else. */
const KNOWN_AT_PREFLIGHT: ReadonlySet<keyof Match> = new Set([
  'methods',
  'origin',
  'url',
  'path',
  'regex',
  'query',
  'call',
]);

export class Matcher {
  readonly #conditions: Condition[];

  constructor(private readonly match: Match) {
    this.#conditions = [...conditionsOf(match)];
  }

  /** Alternatives, each a list of runs that the `searchTextOf` a matching request has. None if nothing is sure. */
  get needs(): string[][] {
    const { url, path, regex, graphql, operation, call } = this.match;
    if (call) return [call.split('*')];
    const origins = matchedOrigins(this.match);
    const always = [
      ...(path ? pathPattern(path).runs : []),
      ...(regex ? literalRuns(regex) : []),
      ...(origins.length === 1 ? origins : []),
      ...[graphql, operation].flatMap((name) => (name ? ` ${name} ` : [])),
    ];
    return url ? textPatterns(url).map(({ runs }) => [...runs, ...always]) : [always];
  }

  matches(request: HttpRequest): boolean {
    return this.#conditions.every((condition) => condition.holds(request));
  }

  /** Whether it picks this request by its path or query, where a wider match would take in any on the same origin. */
  names(request: HttpRequest): boolean {
    const elsewhere = {
      ...request,
      url: `${URL.parse(request.url)?.origin}/~/~`,
      headers: [],
      body: undefined,
    };
    return this.matches(request) && !this.matches(elsewhere);
  }

  /** Whether the call that a preflight announces might match. */
  mayMatch(announced: HttpRequest): boolean {
    return this.#conditions.every(
      (condition) => !KNOWN_AT_PREFLIGHT.has(condition.field) || condition.holds(announced),
    );
  }

  /** Each condition that the request fails, as in `methods: it is GET, not PUT`. */
  explainMiss(request: HttpRequest): string[] {
    const misses = this.#conditions.filter((condition) => !condition.holds(request));
    // Between a request and a call, nothing else is worth saying.
    return (misses[0]?.field === 'call' ? misses.slice(0, 1) : misses).map(
      (condition) => `${condition.field}: ${condition.explain(request)}`,
    );
  }
}

/** Cheapest first. */
function* conditionsOf(match: Match): Generator<Condition> {
  const { methods, types, url, path, regex, query, headers, body, graphql, operation, call } = match;
  if (call) yield callNamed(call);
  else if (Object.values(match).some(Boolean)) yield NOT_A_CALL;
  if (methods) yield oneOf('methods', methods, (request) => request.method.toUpperCase());
  if (types) yield oneOf('types', types, (request) => request.type);
  if (match.origin)
    yield oneOf('origin', matchedOrigins(match), (request) => owningUrl(request).split('/', 3).join('/'));
  if (url) yield onUrl('url', textPatterns(url), () => `the URL does not contain ${url}`);
  if (path)
    yield onUrl(
      'path',
      [pathPattern(path)],
      (request) => `${URL.parse(request.url)?.pathname} does not fit ${path}`,
    );
  if (regex) yield onUrl('regex', [{ regex, runs: [] }], () => `${regex} is not found in the URL`);
  for (const [name, value] of Object.entries(query ?? {})) {
    yield named('query', name, value, (request) => URL.parse(request.url)?.searchParams.getAll(name) ?? []);
  }
  for (const [name, value] of Object.entries(headers ?? {})) {
    yield named('headers', name, value, (request) => [headerValue(request.headers, name) ?? []].flat());
  }
  if (graphql) yield named('graphql', 'the operation', graphql, operationNames);
  if (operation) yield named('operation', 'it', operation, namesOfOperations);
  if (body) {
    yield {
      field: 'body',
      holds: (request) =>
        typeof body === 'string'
          ? containsText(request, body)
          : containsSubset(tryParseJson(request.body), call ? [body] : body),
      explain: (request) =>
        request.body ? `it does not contain ${stringifyJson(body)}` : 'the request has none',
    };
  }
}

/** An empty match is left without it, so that a wait for anything takes in calls too. */
const NOT_A_CALL: Condition = {
  field: 'call',
  holds: (request) => !isCall(request),
  explain: () => 'it is a function’s call, which a match has to name',
};

function callNamed(pattern: string): Condition {
  return {
    field: 'call',
    holds: (request) => isCall(request) && fitsWildcard(pattern, callNameOf(request.url) ?? ''),
    explain: (request) =>
      isCall(request)
        ? `it is ${callNameOf(request.url)}, not ${pattern}`
        : 'it is a request, not a function’s call',
  };
}

function oneOf(field: keyof Match, allowed: string[], read: (request: HttpRequest) => string): Condition {
  return {
    field,
    holds: (request) => allowed.includes(read(request)),
    explain: (request) => `it is ${read(request)}, not ${allowed.join(' or ')}`,
  };
}

function named(
  field: keyof Match,
  name: string,
  wanted: string | string[],
  read: (request: HttpRequest) => string[],
): Condition {
  const values = [wanted].flat();
  const quoted = (texts: string[]): string[] => texts.map((text) => `"${text}"`);
  return {
    field,
    holds: (request) => {
      const found = read(request);
      return values.every((value) => found.includes(value));
    },
    explain: (request) =>
      `${name} is ${quoted(read(request)).join(', ') || 'missing'}, not ${quoted(values).join(' and ')}`,
  };
}

function onUrl(field: keyof Match, patterns: UrlPattern[], explain: Condition['explain']): Condition {
  const tests = patterns.map(({ regex, runs }) => {
    // Most URLs fail on the runs, so most expressions are never compiled.
    let compiled: RE2JS | undefined;
    return (url: string): boolean => {
      if (!runs.every((run) => url.includes(run))) return false;
      compiled ??= RE2JS.compile(regex);
      return compiled.test(url);
    };
  });
  return { field, holds: ({ url }) => tests.some((test) => test(url)), explain };
}

function containsText({ body = '', headers }: HttpRequest, text: string): boolean {
  if (body.includes(text)) return true;
  if (mediaType(headers) !== 'application/x-www-form-urlencoded') return false;
  return [...new URLSearchParams(body)]
    .map(([name, value]) => `${name}=${value}`)
    .join('&')
    .includes(text);
}

export function searchTextOf(request: HttpRequest): string {
  if (isCall(request)) return request.url;
  const operations = operationsOf(request);
  // `graphql` also finds its names in a request that `operationsOf` has not read as GraphQL.
  const wasRead = operations ? operations.kind === 'GraphQL' : API_TYPES.includes(request.type);
  const names = [...(operations?.names ?? []), ...(wasRead ? [] : operationNames(request))];
  return `${request.url} ${names.join(' ')} `;
}

/** Text that an expression cannot match without. One with a group or a choice is not worth the risk. */
function literalRuns(regex: string): string[] {
  if (/[(|]|\\[^dDwWsSbB\W]/.test(regex) || /\[\^?\]|\[:/.test(regex)) return [];
  const units = regex.match(/(?:\[(?:\\.|[^\]])*\]|\\.|.)(?:[*+?]|\{[\d,]*\})*/gs) ?? [];
  return units
    .map((unit) => (/^([\w/=&:-]|\\\W)$/.test(unit) ? unit.at(-1) : '\n'))
    .join('')
    .split('\n');
}
