import { decodeText, fromBase64 } from '../base/bytes.ts';
import { tryParseJson } from '../base/json.ts';
import type { ActionOf, ResponseChanges } from './action-schema.ts';
import { headerValue, toHeaders } from './headers.ts';
import type { Rule } from './rule.ts';

const ACTIVE_TYPE = /html|xml|script/i;
const MEDIA_TYPE = /^(image|audio|video)\/[\w.-]+$/i;
const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

/** What a rule from someone else's file could do beyond breaking requests, as a clause. */
export function riskOf(rule: Pick<Rule, 'match' | 'action'>, site: string): string | undefined {
  const foreign = destinationsOf(rule, site).find(
    ({ hostname }) => hostname !== new URL(site).hostname && !LOOPBACK.test(hostname),
  );
  if (foreign) return `it sends requests to ${foreign.host || foreign.protocol}`;
  return suppliesCode(rule) ? 'it supplies HTML or script' : undefined;
}

/** Where the rule sends requests, by rewriting or redirecting them. */
export function destinationsOf({ action }: Pick<Rule, 'action'>, site: string): URL[] {
  const headers = toHeaders(responseOf(action)?.headers);
  const targets = [
    action.type === 'rewrite' ? action.request?.url : undefined,
    ...headers.filter(({ name }) => /^location$/i.test(name)).map(({ value }) => value),
    ...headers
      .filter(({ name }) => /^refresh$/i.test(name))
      .map(({ value }) => value.replace(/^[\d.\s]*[;,]?\s*(url\s*=\s*)?['"]?/i, '')),
  ];
  return targets.flatMap((target) => (target && URL.parse(target, site)) || []);
}

function suppliesCode({ match, action }: Pick<Rule, 'match' | 'action'>): boolean {
  const response = responseOf(action);
  if (!response) return false;
  const type = headerValue(toHeaders(response.headers), 'content-type');
  if (type && ACTIVE_TYPE.test(type)) return true;
  if (type && MEDIA_TYPE.test(type)) return false;
  if (match.types && !match.types.some((each) => ['document', 'script', 'other', 'prefetch'].includes(each)))
    return false;

  // A browser runs a script whatever its declared type, so the text itself has to be harmless.
  const base64 = 'base64' in response ? response.base64 : undefined;
  const json = 'json' in response && type !== undefined ? JSON.stringify(response.json) : undefined;
  const text = base64 === undefined ? (response.body ?? json ?? '') : decodeText(fromBase64(base64));
  if (tryParseJson(text) === undefined) return /[<(`=]|\bimport\b|\bexport\b/.test(text);
  return text.includes('<') && !/^application\/json\s*(;[^,]*)?$/i.test(type ?? '');
}

function responseOf(action: Rule['action']): ActionOf<'respond'> | ResponseChanges | undefined {
  if (action.type === 'respond') return action;
  return action.type === 'rewrite' ? action.response : undefined;
}
