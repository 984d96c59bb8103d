import { isCall, isCallRule } from '../../rules/calls.ts';
import { announcedCall } from '../../rules/cors.ts';
import { Matcher } from '../../rules/matcher.ts';
import { actsOnHandshakes, isMessageRule } from '../../rules/messages/rule-scope.ts';
import type { Rule } from '../../rules/rule.ts';
import { isWantedBy } from '../messages/wanted-by.ts';
import type { RequestHistory } from '../trace.ts';

export const HANDSHAKE_LIMIT =
  'a WebSocket’s handshake can be blocked, and a rule whose types name websocket can hold, delay or fail it';

/** Why a rule did not fire on a request, as clauses; none if it did fire. */
export function explainPass(rule: Rule, record: RequestHistory): string[] {
  const { trace, request } = record;
  if (trace?.effects.some(({ ruleId }) => ruleId === rule.id)) return [];
  if (isCall(request) && !isCallRule(rule)) return ['call: a rule has to name a function to act on it'];
  const misses = new Matcher(rule.match).explainMiss(request);
  return misses.length > 0 ? misses : [trace?.passed[rule.id] ?? whyUnreached(rule, record)];
}

/** What keeps every rule, or nearly every rule, from a request. */
export function reachLimit({ request, source, paused, gated }: RequestHistory): string | undefined {
  if (/^(data|blob):/.test(request.url))
    return 'data: and blob: URLs never reach the network, where rules act';
  if (request.type === 'preflight' || announcedCall(request))
    return 'rules act on the call itself, never on its CORS preflight';
  if (paused || gated) return undefined;
  if (source === 'prefetch cache')
    return 'speculation rules had prefetched it, which Chrome lets no rule reach';
  if (source !== 'service worker') return undefined;
  return request.type === 'fetch' || request.type === 'xhr'
    ? 'a service worker answered, and the call did not pass the rules in front of it. If one is armed, the app may have kept `fetch` from before: reload the page'
    : 'a service worker answered, and only fetch and XHR can be stopped in front of one. Bypass it under Conditions to reach what it serves from its cache';
}

/** What the page did not get that it would have from a server. */
export function uploadLimit({ request, trace, gated }: RequestHistory): string | undefined {
  const isMockedUpload = request.type === 'xhr' && request.body && trace?.delivered && !trace.received;
  return isMockedUpload && !gated
    ? 'Nothing was uploaded, so Chrome reported no upload progress.'
    : undefined;
}

function whyUnreached(rule: Rule, record: RequestHistory): string {
  const limit = reachLimit(record);
  if (limit) return limit;
  if (rule.enabled && isMessageRule(rule)) return whyNoMessage(rule, record);
  if (record.request.type === 'websocket' && !isMessageRule(rule) && !actsOnHandshakes(rule))
    return HANDSHAKE_LIMIT;
  if (!rule.enabled) return 'it matches, but is switched off';
  if (record.isFromDevTools) return 'it matches, and whether it was on at the time is not known';
  if (record.endedAt === undefined && record.trace) return 'it matches, and the request has not got that far';
  const ender = record.trace?.effects.findLast(({ type, decides }) => decides || type === rule.action.type);
  return ender
    ? `it matches, but "${ender.sentence}" came first`
    : 'it matches, but was not armed or had no turn left when the request was made';
}

function whyNoMessage(
  { match }: Rule,
  { request, response, isConnection, isHotReload = false, isReached }: RequestHistory,
): string {
  if (isHotReload && !isWantedBy(match, request, { isHotReload }))
    return 'it is a dev server’s connection for hot reloading, which a rule has to name by its path';
  if (isReached === undefined && isConnection === false && response)
    return 'its answer is not a stream, and so has no messages';
  if (isConnection && isReached === undefined) return 'the connection was open before the rule came';
  return 'it matches the connection, but no message has matched it while it was due';
}
