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
}

/**
 * Publishes the app's scenarios. Render when it resolves: on a `?scenario=` link that is once the
 * first faults are armed, on `?meta=true` never, and otherwise at once.
 */
export async function startScenarios(hooks: ScenarioHooks): Promise<void> {
  if (typeof window === 'undefined') return;
  const publish = (): void => tell({ kind: 'publish', apiOrigins: hooks.apiOrigins });
  const list = async (): Promise<readonly Scenario[]> => {
    const loaded = await (typeof hooks.scenarios === 'function' ? hooks.scenarios() : hooks.scenarios);
    return 'default' in loaded ? loaded.default : loaded;
  };
  listen((message) => {
    if (message.kind === 'listen') publish();
    if (message.kind === 'list') void answer(message.serial, list);
    if (message.kind === 'reset') void answer(message.serial, () => hooks.reset?.());
  });
  publish();

  const query = new URLSearchParams(location.search);
  if (query.get('meta') === 'true' || query.has('scenario'))
    await (await import('./host/start-host.ts')).startHost(hooks.navigate);
}
