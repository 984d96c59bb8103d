import { logFailure } from '../base/debug-log.ts';
import { stringifyJson } from '../base/json.ts';
import type { ProtocolPort } from '../network/protocol.ts';
import { TARGET_GONE } from '../network/protocol.ts';
import { AppLink } from '../scenario/bridge/app-link.ts';
import { FROM_APP, type HostMessage, TO_APP } from '../scenario/bridge/wire.ts';

const WORLD = 'Faultline relay';
const BINDING = 'faultlineRelay';
const LISTEN: HostMessage = { kind: 'listen', host: 'node' };

function dispatching(message: HostMessage): string {
  return `dispatchEvent(new CustomEvent(${JSON.stringify(TO_APP)}, { detail: ${JSON.stringify(stringifyJson(message))} }))`;
}

/** The extension's bridge, less its content script. It runs in a world of its own, and so adds no global to the page. */
const RELAY = `if (window === top) addEventListener(${JSON.stringify(FROM_APP)}, ({ detail }) => {
  if (detail === '{"kind":"knock"}') ${dispatching(LISTEN)};
  else ${BINDING}(String(detail));
})`;

export interface AppRelay {
  app: AppLink;
  greet(): void;
}

export async function relayApp(port: ProtocolPort): Promise<AppRelay> {
  // A page that is navigating loses the message, and `AppLink` is told of the navigation.
  const send = (message: HostMessage): void =>
    void port
      .send('Runtime.evaluate', { expression: dispatching(message) })
      .catch(logFailure('send a message to the app', TARGET_GONE));
  const app = new AppLink(send);
  const greet = (): void => send(LISTEN);
  port.listen(({ method, params, sessionId }) => {
    if (sessionId !== undefined) return;
    if (method === 'Runtime.bindingCalled' && params.name === BINDING) app.receive(params.payload);
    if (method !== 'Page.frameNavigated' || params.frame.parentId) return;
    app.disconnect();
    if (params.type === 'BackForwardCacheRestore') greet();
  });
  await Promise.all([
    port.send('Runtime.enable'),
    port.send('Runtime.addBinding', { name: BINDING, executionContextName: WORLD }),
    port.send('Page.addScriptToEvaluateOnNewDocument', {
      source: RELAY,
      worldName: WORLD,
      runImmediately: true,
    }),
  ]);
  greet();
  return { app, greet };
}
