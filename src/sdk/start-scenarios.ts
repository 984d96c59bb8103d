import type { Scenario } from '../scenario/scenario.ts';
import { answer, listen, tell } from './channel.ts';
import type { ScenarioHooks } from './scenario-hooks.ts';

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
