import { isCallRule } from '../../rules/calls.ts';
import { hasConditions } from '../../rules/conditions.ts';
import { toResourceType } from '../../rules/http.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Throttling } from '../../rules/throttling.ts';
import type { EngineConfig } from '../engine-config.ts';
import type { MessageSettings } from '../messages/messages.ts';
import { distinctPatterns, type FetchPattern, fetchPatterns } from './fetch-patterns.ts';
import type { FrameScript } from './frame-scripts.ts';
import { STOP_WHEN_CACHED } from './left-behind.ts';
import { conditionsPauseEverything, makesCallsWait, mayMatchScriptCall, ruleNeedsNetwork } from './needs.ts';
import type { TargetSettings } from './target-settings.ts';

/** What a connection has come to need, besides its engine's configuration. */
export interface ConnectionNeeds {
  /** Those for requests that are switched on. */
  rules: Rule[];
  throttles: Throttling[];
  patterns: FetchPattern[];
  hasPausedRequests: boolean;
  avoidsCache: boolean;
  gateScript: FrameScript;
  messages: MessageSettings;
  functionScript?: FrameScript;
  /** Those of a recording and a replay. */
  taskScripts: FrameScript[];
}

export function wantedSettings(config: EngineConfig, needs: ConnectionNeeds): TargetSettings {
  const { listing, asleep, blockedByHost, conditions, scopedHeaders, upstream, beforeNavigation } = config;
  const { rules, throttles, avoidsCache, messages } = needs;
  // Disabling `Fetch` would release the requests that are still being settled.
  const keepEnabled = needs.hasPausedRequests ? [{ urlPattern: 'faultline:nothing' }] : [];
  const patternsFor = (paused: Rule[], extra: FetchPattern[]): FetchPattern[] =>
    distinctPatterns([
      ...paused.flatMap((rule) => fetchPatterns(rule.match)),
      ...(upstream || conditionsPauseEverything(conditions) ? [{ urlPattern: '*' }] : []),
      ...scopedHeaders.flatMap(({ origins, types }) =>
        fetchPatterns({ origin: origins && [...origins], types: types?.map(toResourceType) }),
      ),
      ...needs.patterns,
      ...keepEnabled,
      ...messages.patterns,
      ...extra,
    ]);
  const cacheDisabled = conditions.cacheDisabled || avoidsCache || upstream !== undefined;
  return {
    network:
      listing ||
      messages.needsNetwork ||
      avoidsCache ||
      hasConditions(conditions) ||
      rules.some(ruleNeedsNetwork),
    patterns: patternsFor(
      rules.filter(({ id }) => !blockedByHost.has(id)),
      beforeNavigation ? [{ urlPattern: '*', resourceType: 'Document' }] : [],
    ),
    // The host's own blocking is tied to the tab, and a service worker belongs to no tab.
    serviceWorkerPatterns: asleep ? keepEnabled : patternsFor(rules, []),
    conditions: asleep ? {} : { ...conditions, cacheDisabled, bypassServiceWorker: bypassesWorker(config) },
    keepsBodies: config.keepsBodies ?? false,
    throttles,
    hotReloadUrls: messages.hotReloadUrls,
    hasRules:
      rules.length > 0 ||
      messages.script !== undefined ||
      config.rules.some((rule) => rule.enabled && isCallRule(rule)),
    environment: upstream?.environment,
    scripts: [
      ...needs.taskScripts,
      ...(gateRules(config, rules).length > 0 ? [needs.gateScript] : []),
      ...(needs.functionScript ? [needs.functionScript] : []),
      ...(messages.script ? [messages.script] : []),
      ...(!asleep && rules.some(makesCallsWait) ? [STOP_WHEN_CACHED] : []),
    ],
  };
}

/** The rules that a service worker could hide a call from. */
export function gateRules(config: EngineConfig, rules: Rule[]): Rule[] {
  return config.asleep || bypassesWorker(config) ? [] : rules.filter(mayMatchScriptCall);
}

/** What a service worker answers can be neither recorded whole nor replayed. */
function bypassesWorker({ conditions, keepsBodies, upstream }: EngineConfig): boolean {
  return conditions.bypassServiceWorker || keepsBodies || upstream !== undefined;
}
