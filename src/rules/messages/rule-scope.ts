import type { HttpRequest } from '../http.ts';
import type { Match } from '../match-schema.ts';
import type { Rule } from '../rule.ts';

const HANDSHAKE_FAULTS: readonly string[] = ['block', 'hold', 'delay', 'fail'];

export function isMessageRule({ match }: Pick<Rule, 'match'>): boolean {
  return match.message !== undefined;
}

export function namesSockets({ types }: Match): boolean {
  return types?.includes('websocket') === true;
}

export function canActOnHandshake({ action }: Pick<Rule, 'action'>): boolean {
  return HANDSHAKE_FAULTS.includes(action.type);
}

/** Any block rule does. The others leave sockets alone unless they name them. */
export function actsOnHandshakes(rule: Pick<Rule, 'match' | 'action'>): boolean {
  const { match, action } = rule;
  return !isMessageRule(rule) && canActOnHandshake(rule) && (action.type === 'block' || namesSockets(match));
}

/** Whether a rule that matches the request acts on it as a whole. */
export function actsOnRequest(rule: Rule, { type }: HttpRequest): boolean {
  return type === 'websocket' ? actsOnHandshakes(rule) : !isMessageRule(rule);
}

/** The origin of a URL, or that of its http or https twin. */
export function httpOrigin(url: string): string | undefined {
  return URL.parse(url)?.origin.replace(/^ws/, 'http');
}
