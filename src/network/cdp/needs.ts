import { faultOf, phaseOf } from '../../rules/action.ts';
import type { Conditions } from '../../rules/conditions.ts';
import { API_TYPES, type HttpRequest } from '../../rules/http.ts';
import { WAITING_PHASES } from '../../rules/phases.ts';
import type { Rule } from '../../rules/rule.ts';

/** The kinds of resource that a renderer serves from memory, without a request. */
const MEMORY_CACHED: readonly HttpRequest['type'][] = ['script', 'stylesheet', 'image', 'font'];

export function isMemoryCached({ type }: HttpRequest): boolean {
  return MEMORY_CACHED.includes(type);
}

export function mayMatchMemoryCached(rule: Rule): boolean {
  return mayMatchGet(rule, MEMORY_CACHED);
}

export function mayMatchGet(
  { match: { methods, types } }: Rule,
  wanted: readonly HttpRequest['type'][],
): boolean {
  return (methods?.includes('GET') ?? true) && (types?.some((type) => wanted.includes(type)) ?? true);
}

export function mayMatchScriptCall({ match: { types } }: Rule): boolean {
  return types?.some((type) => type === 'fetch' || type === 'xhr') ?? true;
}

export function makesCallsWait(rule: Rule): boolean {
  return WAITING_PHASES.includes(phaseOf(rule.action)) && mayMatchScriptCall(rule);
}

export function dropsCookies({ action }: Rule): boolean {
  return faultOf(action).needs.dropsCookies?.(action) ?? false;
}

/** Whether the rule tells fetch, XHR and EventSource apart, which only `Network` can. */
export function needsExactTypes({ match: { types } }: Rule): boolean {
  const named = API_TYPES.filter((type) => types?.some((each) => each === type));
  return named.length > 0 && named.length < API_TYPES.length;
}

export function ruleNeedsNetwork(rule: Rule): boolean {
  return faultOf(rule.action).needs.networkDomain || needsExactTypes(rule) || dropsCookies(rule);
}

export function conditionsPauseEverything({ headers, credentials }: Conditions): boolean {
  return Object.keys(headers ?? {}).length > 0 || credentials !== undefined;
}
