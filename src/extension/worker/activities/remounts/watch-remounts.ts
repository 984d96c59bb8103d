import * as v from 'valibot';
import { logFailure } from '../../../../base/debug-log.ts';
import { type ProtocolPort, TARGET_GONE } from '../../../../network/protocol.ts';
import { API_TYPES, type HttpRequest } from '../../../../rules/http.ts';
import type { BrowserDriver } from '../../../../runtime/browser-driver.ts';
import { isHotUpdate, isHotUpdateFile } from './hot-update.ts';
import { RemountDetector } from './remount-detector.ts';
import { type PageChange, watchPage } from './watch-page.ts';

const PageChanges = v.array(
  v.variant('kind', [
    v.object({ kind: v.picklist(['input', 'move']) }),
    v.object({ kind: v.literal('removal'), share: v.number() }),
  ]),
);
const PAGE_GONE = new RegExp(`${TARGET_GONE.source}|navigated|find object`, 'i');

/** Calls back when the app in the current document is remounted, as by a hot update, until the signal aborts. */
export function watchRemounts(
  { app, port, traffic }: BrowserDriver,
  signal: AbortSignal,
  onRemount: () => void,
): void {
  const detector = new RemountDetector([...app.components.values()], onRemount);
  const subscriptions = [
    port.listen((event) => isHotUpdate(event) && detector.onHotUpdate(traffic.busy().some(isApiCall))),
    traffic.events.on(({ kind, request }) => kind !== 'request' && isApiCall(request) && detector.onAnswer()),
    traffic.messages.on((message) => message.isHotReload() || detector.onAnswer()),
    // The components also go when the page does.
    app.changed.on(() => app.connected && detector.onComponents([...app.components.values()])),
  ];
  signal.addEventListener('abort', () => {
    for (const stop of subscriptions) stop();
    detector.stop();
  });
  followPage(port, signal, (change) => detector.onPageChange(change)).catch(
    logFailure('watch the page for a remount', PAGE_GONE),
  );
}

function isApiCall({ type, url }: HttpRequest): boolean {
  return API_TYPES.includes(type) && !isHotUpdateFile(url);
}

/** The watch is held by a protocol handle, so the page gets no global. */
async function followPage(
  port: ProtocolPort,
  signal: AbortSignal,
  onChange: (change: PageChange) => void,
): Promise<void> {
  const { objectId } = (await port.send('Runtime.evaluate', { expression: `(${watchPage})()` })).result;
  if (!objectId) return;
  const call = async (method: string): Promise<unknown> => {
    const functionDeclaration = `function () { return this.${method}(); }`;
    const options = { objectId, functionDeclaration, awaitPromise: true, returnByValue: true };
    return (await port.send('Runtime.callFunctionOn', options)).result.value;
  };
  const stop = (): Promise<unknown> =>
    call('stop')
      .then(() => port.send('Runtime.releaseObject', { objectId }))
      .catch(logFailure('stop watching the page', PAGE_GONE));
  if (signal.aborted) return void stop();
  signal.addEventListener('abort', stop);
  while (!signal.aborted) {
    const changes = v.parse(v.optional(PageChanges), await call('next'));
    if (signal.aborted || !changes) return;
    changes.forEach(onChange);
  }
}
