import { suppliedBy } from './risk.ts';
import type { Rule } from './rule.ts';

const CREDENTIAL_HEADER = /^(proxy-)?authorization$|cookie$|token|secret|api-?key|password|^x-auth/i;

export function isCredentialHeader(name: string): boolean {
  return CREDENTIAL_HEADER.test(name);
}

/** The rule less its credential headers. One that matched on them would now match more, so it is switched off. */
export function withoutCredentials(rule: Rule): { rule: Rule; removed: string[] } {
  const copy = structuredClone(rule);
  const { match, action } = copy;
  const fromMatch = strip(match.headers);
  const { request, response } = suppliedBy(action);
  const fromAction = [request?.headers, response?.headers].flatMap(strip);
  if (fromMatch.length > 0) copy.enabled = false;
  return { rule: copy, removed: [...fromMatch, ...fromAction] };
}

function strip(headers: Record<string, unknown> = {}): string[] {
  const names = Object.keys(headers).filter((name) => isCredentialHeader(name) && headers[name] !== null);
  for (const name of names) delete headers[name];
  return names;
}
