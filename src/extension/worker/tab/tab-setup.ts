import type { EngineConfig } from '../../../network/engine-config.ts';
import { isCallRule } from '../../../rules/calls.ts';
import { hasConditions } from '../../../rules/conditions.ts';
import type { Rule } from '../../../rules/rule.ts';
import { combineLayers, type UserLayer } from '../../../runtime/run-layer.ts';
import type { BadgeFacts } from '../chrome/badge.ts';
import { domainCovers } from './tab-location.ts';
import { isAsleep, type TabState } from './tab-state.ts';

/** How Chrome should be set up for a tab. */
export interface TabSetup {
  engine: Omit<EngineConfig, 'blockedByHost' | 'offeredToHost' | 'beforeNavigation'>;
  /** The rules to offer declarativeNetRequest, which takes the plain block rules among them. */
  blocking: { rules: readonly Rule[]; site: string | undefined };
  needsDebugger: boolean;
  /** Block rules miss a service worker's requests, so while they are all that acts, one has to be looked for. */
  checksForServiceWorker: boolean;
  /** Rules must sleep and wake before a load's first request. Those for functions can wait for its commit. */
  pausesNavigation: boolean;
  /** Whether the bridge forwards the page's messages. */
  listensToPage: boolean;
  badge: Omit<BadgeFacts, 'held' | 'heldMessages'>;
}

/** `blockedByHost` has the ids of the rules that declarativeNetRequest enforces now. */
export function setupFor(
  state: TabState,
  savedRules: (site: string | undefined) => readonly Rule[],
  blockedByHost: ReadonlySet<string>,
): TabSetup {
  const { choices, location, activity, run } = state;
  const { armedSite, conditions } = choices;
  const asleep = isAsleep(state);
  const isPlaying = activity.owner !== 'user' || run !== undefined || activity.replay !== undefined;
  const isWatched = state.panels > 0 || activity.recording || isPlaying;

  const armedRules = savedRules(armedSite).filter(({ enabled }) => enabled);
  const isArmed = armedRules.length > 0 || (armedSite !== undefined && hasConditions(conditions));
  const exceedsBlocking =
    choices.sawServiceWorker ||
    hasConditions(conditions) ||
    armedRules.some(({ id }) => !blockedByHost.has(id));
  const needsDebugger = !state.debuggingCanceled && (isWatched || (isArmed && exceedsBlocking));

  const site = armedSite ?? location.site;
  // A scenario or replay goes on wherever it leads, so then the user's own rules sleep by being switched off.
  const user: UserLayer =
    armedSite !== undefined && !(isPlaying && asleep)
      ? { rules: savedRules(site), conditions }
      : { rules: switchedOff(savedRules(site)), conditions: {} };
  const layer = {
    overlay: run?.overlay,
    replay: run?.replay ?? activity.replay,
    isRecorded: run?.isRecorded || activity.recording,
    pageScript: run?.pageScript,
  };

  return {
    engine: {
      ...combineLayers(user, layer, run?.consent.origins),
      site: run?.site ?? site,
      listing: isWatched,
      asleep: asleep && !isPlaying,
    },
    blocking: { rules: wouldBlockOtherSite(state) ? [] : armedRules, site: armedSite },
    needsDebugger,
    checksForServiceWorker: isArmed && !asleep && !needsDebugger,
    pausesNavigation: isArmed && (hasConditions(conditions) || !armedRules.every(isCallRule)),
    listensToPage: isWatched,
    badge: { recording: activity.recording, armed: isArmed || isPlaying, asleep: asleep && !isPlaying },
  };
}

/** Unarmed rules stay in the engine for their counts. */
function switchedOff(rules: readonly Rule[]): Rule[] {
  return rules.map((rule) => ({ ...rule, enabled: false }));
}

/** Block rules cannot tell this site from the armed one, so they are out until the tab is seen to return. */
function wouldBlockOtherSite({ choices: { armedSite }, location: { site } }: TabState): boolean {
  return armedSite !== undefined && site !== undefined && site !== armedSite && domainCovers(armedSite, site);
}
