import { operationOf } from '../../rules/endpoints/operations.ts';
import type { Match } from '../../rules/match-schema.ts';
import { actsOnHandshakes, isMessageRule } from '../../rules/messages/rule-scope.ts';
import type { Rule } from '../../rules/rule.ts';
import { matchedOrigins } from '../../rules/url-pattern.ts';
import { mayMatchGet } from '../cdp/needs.ts';
import type { EngineConfig } from '../engine-config.ts';
import { filtersOf } from '../gate/gate-scopes.ts';
import { EVERY_CALL } from '../gate/wire.ts';
import type { ConnectionFilters } from './wire.ts';

export interface GateNeeds {
  filters: ConnectionFilters;
  /** Whether connections from before the gate have to be found, which takes a pass over the page's heap. */
  findsEarlier: boolean;
}

type Config = Pick<
  EngineConfig,
  'asleep' | 'conditions' | 'reachedConnections' | 'blockedByHost' | 'offeredToHost' | 'upstream'
>;

/** What a gate is needed for, given the rules that are on. Nothing if no gate is. */
export function gateNeedsOf(config: Config, rules: Rule[], isAskedFor: boolean): GateNeeds | undefined {
  const awake = config.asleep ? [] : rules;
  const isOffline = !config.asleep && config.conditions.offline === true;
  const matches = [...awake.filter(isMessageRule).map(({ match }) => match), ...config.reachedConnections];
  const stopping = awake.filter(
    (rule) =>
      mayStopHandshake(rule) &&
      !config.blockedByHost.has(rule.id) &&
      !(rule.action.type === 'block' && config.offeredToHost?.has(rule)),
  );
  const { streams = [], handshakes = [] } = config.upstream?.connectionFilters ?? {};
  const filters = {
    streams: [...matches.flatMap(filtersOf), ...streams],
    handshakes: isOffline
      ? [EVERY_CALL]
      : [...stopping.flatMap(({ match }) => filtersOf(match)), ...handshakes],
  };
  const findsEarlier = isOffline || isAskedFor || matches.length > 0;
  return findsEarlier || stopping.length + streams.length + handshakes.length > 0
    ? { filters, findsEarlier }
    : undefined;
}

function mayStopHandshake(rule: Rule): boolean {
  return actsOnHandshakes(rule) && mayMatchGet(rule, ['websocket']) && mayBeSocket(rule.match);
}

function mayBeSocket(match: Match): boolean {
  const origins = matchedOrigins(match);
  if (match.body || operationOf(match) || /^https?:/i.test(match.url ?? '')) return false;
  return origins.length === 0 || origins.some((origin) => origin.startsWith('ws'));
}
