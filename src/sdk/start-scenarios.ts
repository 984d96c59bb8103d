import type { Scenario } from '../scenario/scenario.ts';
import { answer, listen, tell } from './channel.ts';
import { findLink, hasLinkNote } from './find-link.ts';
import type { ScenarioHooks } from './scenario-hooks.ts';
import { sharedState } from './shared-state.ts';

const page = /* @__PURE__ */ sharedState<{ hooks?: ScenarioHooks; started?: Promise<void> }>('start', {});

/**
 * Publishes the app's scenarios. Render when it resolves: on a `?scenario=` link that is once the
 * first faults are armed, on `?meta=true` never, and otherwise at once. A later call only replaces the hooks.
 */
export async function startScenarios(hooks: ScenarioHooks): Promise<void> {
  if (typeof window !== 'undefined') await start(hooks);
}

/** Whether the page may be a link or the overview, so that the app has to wait. */
export function isHosted(): boolean {
  return findLink() !== undefined || hasLinkNote();
}

/** `mounted` is for a caller that knows when the app has rendered. */
export function start(hooks: ScenarioHooks, mounted?: Promise<void>): Promise<void> {
  page.hooks = hooks;
  page.started ??= publishAndHost(() => page.hooks ?? hooks, mounted);
  return page.started;
}

async function publishAndHost(hooks: () => ScenarioHooks, mounted?: Promise<void>): Promise<void> {
  const link = findLink();
  const publish = (): void => {
    const { apiOrigins, navigate, restart } = hooks();
    // Only a page load takes away the faults of a link.
    tell({ kind: 'publish', apiOrigins, canRoute: !!navigate, canRestart: !!restart && !link });
  };
  const restart = async (url: string): Promise<boolean> => {
    history.replaceState(null, '', url);
    scrollTo(0, 0);
    return (await hooks().restart?.(location.pathname + location.search + location.hash)) !== false;
  };
  const route = async (url: string): Promise<void> => {
    await mounted;
    await hooks().navigate?.(url);
  };
  const list = async (): Promise<readonly Scenario[]> => {
    const { scenarios } = hooks();
    const loaded = await (typeof scenarios === 'function' ? scenarios() : scenarios);
    return 'default' in loaded ? loaded.default : loaded;
  };
  listen((message) => {
    if (message.kind === 'listen') publish();
    if (message.kind === 'list') void answer(message.serial, list);
    if (message.kind === 'reset') void answer(message.serial, () => hooks().reset?.());
    if (message.kind === 'restart') void answer(message.serial, () => restart(message.url));
    if (message.kind === 'route') void answer(message.serial, () => route(message.url));
  });
  publish();

  if (isHosted()) await (await import('./host/start-host.ts')).startHost({ link, hooks, mounted });
}
