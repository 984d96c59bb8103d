import { fitsWildcard } from '../../base/wildcard.ts';
import { type Endpoint, endpointOfFunction } from '../../rules/endpoints/endpoint.ts';
import { ID, type IdFolder } from '../../rules/endpoints/id-folder.ts';
import { operationOf } from '../../rules/endpoints/operations.ts';
import { API_TYPES, type ResourceType } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import type { Rule } from '../../rules/rule.ts';
import { RuleSet } from '../../rules/rule-set.ts';
import { originsOf } from '../../rules/url-pattern.ts';
import type { RequestRow } from '../log/request-record.ts';

export interface RuleOnEndpoint {
  id: string;
  /** It picks among the endpoint's calls, as by an id or a query. */
  isPartial: boolean;
}

/** Stands for every id, both in the request that asks for an endpoint's rules and in a rule that names one id. */
const ANY_ID = '0';
const FILE_NAME = /\.(?!json$)[a-z\d]{2,5}$/;

/** Finds the rules, on or off, that are about an endpoint. It goes by their matches, so no call is needed. */
export class EndpointRules {
  readonly #originals = new Map<string, { match: Match; isNarrowed: boolean }>();
  /** The rules without the conditions that only a real call can meet. */
  readonly #widened = new RuleSet();

  constructor(
    readonly rules: readonly Rule[],
    private readonly ids: IdFolder,
    private readonly site: string,
  ) {
    this.#widened.replace(rules.flatMap((rule) => this.#widen(rule)));
  }

  on(endpoint: Endpoint, last?: RequestRow): RuleOnEndpoint[] {
    const { method, path, origin = this.site, operation, call } = endpoint;
    if (call) return this.#onFunction(call);
    const matching = (url: string): Rule[] =>
      this.#widened.matchingAny({ url, method, type: last?.type ?? 'fetch', headers: [] });
    const onAnyCall = matching(origin + path.replaceAll(`/${ID}`, `/${ANY_ID}`));
    return [...new Set([...onAnyCall, ...(last ? matching(last.url) : [])])].flatMap((rule) => {
      const { match = {}, isNarrowed } = this.#originals.get(rule.id) ?? {};
      if ((operationOf(match) ?? operation) !== operation) return [];
      return { id: rule.id, isPartial: isNarrowed || (!onAnyCall.includes(rule) && path.includes(ID)) };
    });
  }

  onFiles(type: ResourceType): RuleOnEndpoint[] {
    return this.rules.flatMap(({ id, match: { types, ...rest } }) => {
      const isPartial = Object.values(rest).some(Boolean);
      if (rest.message) return [];
      return (types ? types.some((each) => each === type) : !isPartial) ? { id, isPartial } : [];
    });
  }

  /** The API endpoints that a rule is written for; none if it goes by anything but a path or an operation. */
  namedBy({ match }: Rule): Endpoint[] {
    const { methods = [''], types, graphql, call } = match;
    if (call) return call.includes('*') ? [] : [endpointOfFunction(call)];
    const operation = operationOf(match);
    const { path = operation ? '/*' : '' } = match;
    const isForApi = types
      ? types.some((type) => API_TYPES.includes(type))
      : operation || !FILE_NAME.test(path);
    if (!path.startsWith('/') || !isForApi || match.message) return [];
    const [origin = this.site] = originsOf(match);
    const endpoint = { path: this.ids.fold({ origin, path }), origin, operation };
    return methods.map((method) => ({ ...endpoint, method, kind: graphql ? 'GraphQL' : undefined }));
  }

  #onFunction(name: string): RuleOnEndpoint[] {
    return this.rules.flatMap(({ id, match: { call, body, origin } }) =>
      call && fitsWildcard(call, name) ? { id, isPartial: Boolean(body ?? origin) } : [],
    );
  }

  #widen(rule: Rule): Rule[] {
    const { query, headers, body, graphql, operation, ...match } = rule.match;
    const picksCalls = Boolean(query ?? headers ?? body);
    // Such a rule could fire anywhere, and would seem to be on every endpoint.
    if (picksCalls && !(match.path ?? match.url ?? match.regex ?? graphql ?? operation)) return [];
    const [origin = this.site] = originsOf(match);
    const folded = match.path && this.ids.fold({ origin, path: match.path });
    const segments = match.path?.split('/');
    const path = folded
      ?.split('/')
      .map((segment, index) => (segment === segments?.[index] ? segment : ANY_ID));
    this.#originals.set(rule.id, { match: rule.match, isNarrowed: picksCalls || folded !== match.path });
    return [{ ...rule, enabled: true, match: { ...match, path: path?.join('/') } }];
  }
}
