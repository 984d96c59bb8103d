import { decodeText, fromBase64 } from '../base/bytes.ts';
import { stringifyJson, tryParseJson } from '../base/json.ts';
import { type Action, riskOf } from './action.ts';
import { inDeclaredCharset } from './body-text.ts';
import type { SuppliedRequest, SuppliedResponse } from './fault.ts';
import { headerValue, toHeaders } from './headers.ts';
import { CODE_TYPES, isLoopback } from './http.ts';
import type { Rule } from './rule.ts';

const ACTIVE_TYPE = /html|xml|script/i;
const MEDIA_TYPE = /^(image|audio|video)\/[\w.-]+$/i;

/** What a rule from someone else's file could do beyond breaking requests, as a clause. */
export function describeRisk(rule: Pick<Rule, 'match' | 'action'>, site: string): string | undefined {
  const foreign = destinationsOf(rule, site).find(
    ({ hostname }) => hostname !== new URL(site).hostname && !isLoopback(hostname),
  );
  if (foreign) return `it sends requests to ${foreign.host || foreign.protocol}`;
  // A function may run or send whatever it is given. Its result is data, like an API's answer.
  if (rule.match.call) return suppliedBy(rule.action).request && 'it chooses the arguments of a function';
  return suppliesCode(rule) ? 'it supplies HTML or script' : undefined;
}

/** Where the rule sends requests, by rewriting or redirecting them. */
export function destinationsOf({ action }: Pick<Rule, 'action'>, site: string): URL[] {
  const { request, response } = suppliedBy(action);
  const headers = toHeaders(response?.headers);
  const targets = [
    request?.url,
    ...headers.filter(({ name }) => /^location$/i.test(name)).map(({ value }) => value),
    ...headers
      .filter(({ name }) => /^refresh$/i.test(name))
      .map(({ value }) => value.replace(/^[\d.\s]*[;,]?\s*(url\s*=\s*)?['"]?/i, '')),
  ];
  return targets.flatMap((target) => (target && URL.parse(target, site)) || []);
}

function suppliesCode({ match, action }: Pick<Rule, 'match' | 'action'>): boolean {
  const { response } = suppliedBy(action);
  if (!response) return false;
  const type = headerValue(toHeaders(response.headers), 'content-type');
  if (type && ACTIVE_TYPE.test(type)) return true;
  if (type && MEDIA_TYPE.test(type)) return false;
  if (match.types && !match.types.some((each) => CODE_TYPES.includes(each))) return false;

  // A browser runs a script whatever its declared type, so the text itself has to be harmless.
  const { base64 } = response;
  const json = type !== undefined ? stringifyJson(response.json) : undefined;
  const text = base64 === undefined ? (response.body ?? json ?? '') : decodeText(fromBase64(base64));
  // In another charset, harmless text can have the bytes of a script.
  const { body } = inDeclaredCharset(text, toHeaders(response.headers));
  return mayBeCode(text, type) || (base64 === undefined && mayBeCode(decodeText(body), type));
}

function mayBeCode(text: string, type: string | undefined): boolean {
  if (tryParseJson(text) === undefined) return /[<(`=]|\bimport\b|\bexport\b/.test(text);
  return text.includes('<') && !/^application\/json\s*(;[^,]*)?$/i.test(type ?? '');
}

/** The parts of a request and a response that an action's author wrote. */
export function suppliedBy(action: Action): { request?: SuppliedRequest; response?: SuppliedResponse } {
  const risk = riskOf(action);
  switch (risk.kind) {
    case 'breaks':
      return {};
    case 'answers':
    case 'rewrites':
      return risk;
  }
}
