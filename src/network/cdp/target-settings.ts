import { LIMITS } from '../../base/limits.ts';
import type { Conditions } from '../../rules/conditions.ts';
import type { Throttling } from '../../rules/throttling.ts';
import type { Command } from '../protocol.ts';
import type { FetchPattern } from './fetch-patterns.ts';
import { throttleMark, toNetworkState } from './throttles.ts';

/** How every target of a tab should be set up. */
export interface TargetSettings {
  /** `Network` doubles what a request costs, so it is on only while something needs it. */
  network: boolean;
  patterns: FetchPattern[];
  serviceWorkerPatterns: FetchPattern[];
  conditions: Conditions;
  keepsBodies: boolean;
  throttles: Throttling[];
}

export const NO_SETTINGS: TargetSettings = {
  network: false,
  patterns: [],
  serviceWorkerPatterns: [],
  conditions: {},
  keepsBodies: false,
  throttles: [],
};

/** Larger request bodies are left out of events, and fetched when someone looks. */
const INLINE_BODY_BYTES = 64 * 1024;

/** Kept outside the page's process, where neither a navigation nor a page that never reads them loses them. */
const DURABLE_BUFFER = { maxTotalBufferSize: 8 * LIMITS.bodyBytes, maxResourceBufferSize: LIMITS.bodyBytes };

/** The command that sets each aspect of a target. Two lists for one type line up, so that they can be compared. */
export function commandsFor(settings: TargetSettings, targetType: string): Command[] {
  const { network, conditions } = settings;
  const isFrame = targetType === 'page' || targetType === 'iframe';
  const offline = conditions.offline ?? false;
  const commands: Command[] = [
    network ? ['Network.enable', { maxPostDataSize: INLINE_BODY_BYTES }] : ['Network.disable'],
    ['Network.setCacheDisabled', { cacheDisabled: conditions.cacheDisabled ?? false }],
    ['Network.setUserAgentOverride', { userAgent: conditions.userAgent ?? '' }],
  ];
  if (isFrame) {
    commands.push(['Network.configureDurableMessages', settings.keepsBodies ? DURABLE_BUFFER : {}]);
    commands.push(network ? ['Page.enable'] : ['Page.disable']);
    commands.push(['Network.setBypassServiceWorker', { bypass: conditions.bypassServiceWorker ?? false }]);
  }
  commands.push(throttlingCommand(settings), [
    'Network.overrideNetworkState',
    { offline, ...toNetworkState(conditions.throttling) },
  ]);
  // A dedicated worker has no `Fetch` domain; its requests pause in the frame that started it.
  if (isFrame || targetType === 'service_worker') {
    const patterns = isFrame ? settings.patterns : settings.serviceWorkerPatterns;
    const handleAuthRequests = conditions.credentials !== undefined;
    commands.push(
      patterns.length > 0 ? ['Fetch.enable', { patterns, handleAuthRequests }] : ['Fetch.disable'],
    );
  }
  return commands;
}

function throttlingCommand({
  conditions: { offline = false, throttling },
  throttles,
}: TargetSettings): Command {
  const marked = throttles.map((each) => ({
    urlPattern: `*://*:*/*${throttleMark(each)}`,
    ...toNetworkState(each),
  }));
  const everything = offline || throttling ? [{ urlPattern: '', ...toNetworkState(throttling) }] : [];
  return [
    'Network.emulateNetworkConditionsByRule',
    { offline, matchedNetworkConditions: [...(offline ? [] : marked), ...everything] },
  ];
}
