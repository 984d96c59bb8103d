import { faultOf } from '../../rules/action.ts';
import type { Conditions } from '../../rules/conditions.ts';
import { API_TYPES, type HttpRequest } from '../../rules/http.ts';
import type { Rule } from '../../rules/rule.ts';

/** The kinds of resource that a renderer serves from memory, without a request. */
const MEMORY_CACHED: readonly HttpRequest['type'][] = ['script', 'stylesheet', 'image', 'font'];

export function isMemoryCached({ type }: HttpRequest): boolean {
  return MEMORY_CACHED.includes(type);
}

export function mayMatchMemoryCached({ match: { methods, types } }: Rule): boolean {
  return (methods?.includes('GET') ?? true) && (types?.some((type) => MEMORY_CACHED.includes(type)) ?? true);
}

/** Whether the rule tells fetch, XHR and EventSource apart, which only `Network` can. */
export function needsExactTypes({ match: { types } }: Rule): boolean {
  const named = API_TYPES.filter((type) => types?.includes(type));
  return named.length > 0 && named.length < API_TYPES.length;
}

export function ruleNeedsNetwork(rule: Rule): boolean {
  return faultOf(rule.action).needs.networkDomain || needsExactTypes(rule);
}

export function conditionsPauseEverything({ headers, credentials }: Conditions): boolean {
  return Object.keys(headers ?? {}).length > 0 || credentials !== undefined;
}
