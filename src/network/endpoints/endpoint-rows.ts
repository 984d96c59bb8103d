import { LIMITS } from '../../base/limits.ts';
import { type Endpoint, matchOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { toResourceType } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import type { RequestRow } from '../log/request-record.ts';
import type { CalledEndpoint, EndpointList } from './endpoint-list.ts';
import type { EndpointRules, RuleOnEndpoint } from './endpoint-rules.ts';

/** What the Endpoints view shows. Without an `endpoint`, it stands for all files of the last one's type. */
export interface EndpointRow {
  id: number;
  endpoint?: Endpoint;
  /** For a new rule on it. */
  match: Match;
  calls: number;
  usualMs?: number;
  last?: RequestRow;
  rules: RuleOnEndpoint[];
}

/** The endpoints that were called and, so that they can be switched too, those that only a rule knows of. */
export function endpointRows(list: EndpointList, rules: EndpointRules): EndpointRow[] {
  const called = list.list().map((each) => rowOfCalled(each, rules));
  const placed = new Set(called.flatMap((row) => row.rules.map(({ id }) => id)));
  const expected = new Map(
    rules.rules
      .filter(({ id }) => !placed.has(id))
      .flatMap((rule) => rules.namedBy(rule))
      .map((endpoint) => [nameOf(endpoint), endpoint]),
  );
  for (const { endpoint } of called) if (endpoint) expected.delete(nameOf(endpoint));
  const uncalled = [...expected.values()].slice(0, LIMITS.listedEndpoints).map((endpoint) => ({
    id: list.reserve(endpoint),
    endpoint,
    match: matchOf(endpoint),
    calls: 0,
    rules: rules.on(endpoint),
  }));
  return [...called, ...uncalled].sort((one, other) => one.id - other.id);
}

function rowOfCalled(
  { id, endpoint, calls, times, last }: CalledEndpoint,
  rules: EndpointRules,
): EndpointRow {
  return {
    ...{ id, endpoint, calls, last },
    match: endpoint ? matchOf(endpoint) : { types: [toResourceType(last.type)] },
    usualMs: times.toSorted((one, other) => one - other)[times.length >> 1],
    rules: endpoint ? rules.on(endpoint, last) : rules.onFiles(last.type),
  };
}
