import type { Scenario } from '../scenario/scenario.ts';
import { answer, listen, tell } from './channel.ts';

type Scenarios = readonly Scenario[] | { default: readonly Scenario[] };
// biome-ignore lint/suspicious/noConfusingVoidType: a hook with nothing to return needs no return statement
type ResetResult = Record<string, string> | void;

export interface ScenarioHooks {
  /** A list, or a function that loads it, such as `() => import('./scenarios')`. */
  scenarios: Scenarios | (() => Scenarios | Promise<Scenarios>);
  /** The app's router. Used when a scenario plays from a link, where a page load would end it. */
  navigate?(url: string): unknown;
  /** Runs before each replay. The headers that it returns are added to the app's own API calls. */
  reset?(): ResetResult | Promise<ResetResult>;
  /** Where those calls go, besides the page's origin. */
  apiOrigins?: string[];
  /**
   * Starts the app afresh at this address, as a page load would, which spares the panel's jumps that load.
   * It returns false for an address that needs one.
   */
  restart?(url: string): unknown;
}

/**
 * Publishes the app's scenarios. Render when it resolves: on a `?scenario=` link that is once the
 * first faults are armed, on `?meta=true` never, and otherwise at once.
 */
export async function startScenarios(hooks: ScenarioHooks): Promise<void> {
  if (typeof window === 'undefined') return;
  const query = new URLSearchParams(location.search);
  const isHosted = query.get('meta') === 'true' || query.has('scenario');
  // Only a page load takes away the faults of a link.
  const canRestart = hooks.restart !== undefined && !isHosted;

  const publish = (): void => tell({ kind: 'publish', apiOrigins: hooks.apiOrigins, canRestart });
  const restart = async (url: string): Promise<boolean> => {
    history.replaceState(null, '', url);
    scrollTo(0, 0);
    return (await hooks.restart?.(location.pathname + location.search + location.hash)) !== false;
  };
  const list = async (): Promise<readonly Scenario[]> => {
    const loaded = await (typeof hooks.scenarios === 'function' ? hooks.scenarios() : hooks.scenarios);
    return 'default' in loaded ? loaded.default : loaded;
  };
  listen((message) => {
    if (message.kind === 'listen') publish();
    if (message.kind === 'list') void answer(message.serial, list);
    if (message.kind === 'reset') void answer(message.serial, () => hooks.reset?.());
    if (message.kind === 'restart') void answer(message.serial, () => restart(message.url));
  });
  publish();

  if (isHosted) await (await import('./host/start-host.ts')).startHost(hooks.navigate);
}
