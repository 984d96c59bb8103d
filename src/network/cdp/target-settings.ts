import type { Protocol } from 'devtools-protocol';
import { LIMITS } from '../../base/limits.ts';
import type { Conditions } from '../../rules/conditions.ts';
import type { Throttling } from '../../rules/throttling.ts';
import type { Command } from '../protocol.ts';
import type { Environment } from '../session/start-state.ts';
import type { FetchPattern } from './fetch-patterns.ts';
import type { FrameScript } from './frame-scripts.ts';
import { markedUrlPattern, toNetworkState } from './throttles.ts';

/** How every target of a tab should be set up. */
export interface TargetSettings {
  /** `Network` doubles what a request costs, so it is on only while something needs it. */
  network: boolean;
  patterns: FetchPattern[];
  serviceWorkerPatterns: FetchPattern[];
  conditions: Conditions;
  keepsBodies: boolean;
  throttles: Throttling[];
  /** The sockets that the tab's throttling leaves alone. */
  hotReloadUrls: string[];
  /** While there are, no page is prerendered: its requests would escape them. */
  hasRules: boolean;
  environment?: Partial<Environment>;
  scripts: FrameScript[];
}

export const NO_SETTINGS: TargetSettings = {
  network: false,
  patterns: [],
  serviceWorkerPatterns: [],
  conditions: {},
  keepsBodies: false,
  throttles: [],
  hotReloadUrls: [],
  hasRules: false,
  scripts: [],
};

/** Larger request bodies are left out of events, and fetched when someone looks. */
const INLINE_BODY_BYTES = 64 * 1024;

/**
 * Kept outside the page's process, where neither a navigation nor a page that never reads them loses them. Not through
 * `Network.configureDurableMessages`, after which the start of a stream is lost.
 */
const DURABLE_BODIES = {
  enableDurableMessages: true,
  maxTotalBufferSize: 8 * LIMITS.bodyBytes,
  maxResourceBufferSize: LIMITS.bodyBytes,
};

export function isFrameType(targetType: string): boolean {
  return targetType === 'page' || targetType === 'iframe';
}

/** The command that sets each aspect of a target. Two lists for one type line up, so that they can be compared. */
export function commandsFor(settings: TargetSettings, targetType: string): Command[] {
  const { network, conditions } = settings;
  const isFrame = isFrameType(targetType);
  const offline = conditions.offline ?? false;
  const bodies = isFrame && (settings.keepsBodies ? DURABLE_BODIES : { enableDurableMessages: false });
  const commands: Command[] = [
    network ? ['Network.enable', { maxPostDataSize: INLINE_BODY_BYTES, ...bodies }] : ['Network.disable'],
    ['Network.setCacheDisabled', { cacheDisabled: conditions.cacheDisabled ?? false }],
    ['Network.setUserAgentOverride', { userAgent: conditions.userAgent ?? '' }],
  ];
  if (isFrame) {
    commands.push(['Network.setBypassServiceWorker', { bypass: conditions.bypassServiceWorker ?? false }]);
    commands.push(...environmentCommands(settings.environment));
  }
  if (targetType === 'page')
    commands.push(['Page.setPrerenderingAllowed', { isAllowed: !settings.hasRules }]);
  commands.push(throttlingCommand(settings, targetType), [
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

function environmentCommands(environment: Partial<Environment> | undefined): Command[] {
  const features = environment?.colorScheme
    ? [{ name: 'prefers-color-scheme', value: environment.colorScheme }]
    : [];
  return [
    ['Emulation.setLocaleOverride', { locale: environment?.locale }],
    ['Emulation.setTimezoneOverride', { timezoneId: environment?.timeZone ?? '' }],
    ['Emulation.setEmulatedMedia', { features }],
  ];
}

function throttlingCommand(
  { conditions, throttles, hotReloadUrls }: TargetSettings,
  targetType: string,
): Command {
  const { offline = false, throttling } = conditions;
  const on = (urlPattern: string, speed?: Throttling): Protocol.Network.NetworkConditions => ({
    urlPattern,
    ...toNetworkState(speed),
  });
  // Offline, Chrome would silence an open socket and not close it, so sockets are left to the gate, where there is one.
  const matchedNetworkConditions = offline
    ? [on(targetType === 'service_worker' ? '' : 'http{s}?://*:*/*', throttling)]
    : [
        ...throttles.map((each) => on(markedUrlPattern(each), each)),
        ...(throttling ? [...hotReloadUrls.map((url) => on(socketPattern(url))), on('', throttling)] : []),
      ];
  return ['Network.emulateNetworkConditionsByRule', { offline, matchedNetworkConditions }];
}

/** In the syntax of `URLPattern`, and for any query. */
function socketPattern(url: string): string {
  const { protocol, port, pathname } = new URL(url);
  return `${protocol}//*${port && `:${port}`}${pathname.replace(/[:*?+(){}\\]/g, '\\$&')}`;
}
