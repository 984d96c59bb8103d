import { groupByName } from '../../base/lists.ts';
import { type Endpoint, matchOf } from '../../rules/endpoints/endpoint.ts';
import { namesOfOperations } from '../../rules/endpoints/operations.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import { mayNameSecret } from '../../session/redaction/named-secret.ts';
import { isFresh } from '../../session/replay/fresh-values.ts';
import {
  bodyFieldsOf,
  compareFields,
  type Fields,
  urlFieldsOf,
} from '../../session/replay/request-fields.ts';

// How to know a call of one run again in another.

const LONGEST_LABEL = 120;

export function fieldsOf(request: HttpRequest): Fields {
  return [...urlFieldsOf(request), ...bodyFieldsOf(request.body, request.headers)];
}

/** Whether they say the same, but for random ids and times. */
export function saySame(one: HttpRequest, other: HttpRequest, read = fieldsOf): boolean {
  return one.method === other.method && compareFields(read(one), read(other)) !== undefined;
}

/** As narrow as holds in every run. It goes into scenarios, so it has no secret. */
export function matchOfCall({ url }: HttpRequest, endpoint: Endpoint): Match {
  const { pathname } = new URL(url);
  const query = endpoint.operation ? [] : steadyQueryOf(url);
  const isSteady = !endpoint.operation && !/[*:]/.test(pathname) && !pathname.split('/').some(isFresh);
  return {
    ...matchOf(endpoint),
    ...(isSteady && { path: pathname }),
    ...(query.length > 0 && { query: groupByName(query) }),
  };
}

/** As in `GET /api/search?q=a`. */
export function labelOf(request: HttpRequest): string {
  const operations = namesOfOperations(request).join(', ');
  const query = String(new URLSearchParams(steadyQueryOf(request.url)));
  const rest = operations ? ` ${operations}` : query && `?${query}`;
  const label = `${request.method} ${new URL(request.url).pathname}${rest}`;
  return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL)}…` : label;
}

function steadyQueryOf(url: string): [name: string, value: string][] {
  return [...new URL(url).searchParams].filter(
    ([name, value]) =>
      !/^_?t?$/.test(name) && !isFresh(name) && !isFresh(value) && !mayNameSecret(name, 'page', true),
  );
}
