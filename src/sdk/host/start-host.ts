import { stringifyJson } from '../../base/json.ts';
import { AppLink } from '../../scenario/bridge/app-link.ts';
import { FROM_APP, type HostMessage, TO_APP } from '../../scenario/bridge/wire.ts';
import { listen } from '../channel.ts';
import { showOverview } from '../overview/overview.ts';
import type { HostedApp } from './hosted-app.ts';
import { addressIn } from './link-address.ts';
import { takeLinkNote } from './link-note.ts';
import { type Arrival, planLink } from './plan-link.ts';
import { playLink } from './play-link.ts';

/** The host that needs nothing installed. Resolves when the app should render. */
export async function startHost(hosted: HostedApp): Promise<void> {
  const { link } = hosted;
  const note = takeLinkNote();
  if (link && new URL(link).searchParams.get('meta') === 'true') {
    showOverview(await connect().app.scenarios(), addressIn(link));
    return new Promise(() => undefined);
  }
  const plan = planLink(arrivalAt(link), note);
  if (plan)
    await new Promise<void>((letRender, fail) =>
      playLink(plan, { ...hosted, ...connect(), letRender }).catch(fail),
    );
}

function arrivalAt(link: string | undefined): Arrival {
  const load = performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined;
  return {
    link,
    loadedUrl: URL.parse(load?.name ?? '')?.href ?? location.href,
    isReload: load?.type === 'reload',
    wasRedirected: Boolean(load?.redirectCount),
  };
}

/** `takenOver` aborts when the extension or the CLI starts a scenario of its own in this page. */
function connect(): { app: AppLink; takenOver: AbortSignal } {
  const takeOver = new AbortController();
  let isSending = false;
  const send = (message: HostMessage): void => {
    isSending = true;
    dispatchEvent(new CustomEvent(TO_APP, { detail: stringifyJson(message) }));
    isSending = false;
  };
  const app = new AppLink(send);
  addEventListener(FROM_APP, (event) => app.receive((event as CustomEvent).detail));
  listen(({ kind }) => kind === 'reset' && !isSending && takeOver.abort());
  send({ kind: 'listen', host: 'page' });
  return { app, takenOver: takeOver.signal };
}
