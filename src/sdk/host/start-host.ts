import { stringifyJson } from '../../base/json.ts';
import { AppLink } from '../../scenario/bridge/app-link.ts';
import { FROM_APP, type HostMessage, TO_APP } from '../../scenario/bridge/wire.ts';
import { showOverview } from '../overview/overview.ts';
import type { ScenarioHooks } from '../scenario-hooks.ts';
import { playLink } from './play-link.ts';

/** The host that needs nothing installed. Resolves when the app should render. */
export async function startHost(navigate: ScenarioHooks['navigate']): Promise<void> {
  const send = (message: HostMessage): void =>
    void dispatchEvent(new CustomEvent(TO_APP, { detail: stringifyJson(message) }));
  const app = new AppLink(send);
  addEventListener(FROM_APP, (event) => app.receive((event as CustomEvent).detail));
  send({ kind: 'listen', host: 'page' });

  const published = await app.scenarios();
  const query = new URLSearchParams(location.search);
  const address = query.get('scenario') ?? '';
  await new Promise<void>((letAppRender) => {
    if (query.get('meta') === 'true') showOverview(published, address);
    else void playLink({ app, published, address, navigate, letAppRender });
  });
}
