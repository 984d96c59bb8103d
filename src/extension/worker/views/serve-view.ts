import type { Runtime } from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { messageOf } from '../../../base/errors.ts';
import { tryParseJson } from '../../../base/json.ts';
import { parse } from '../../../base/parse.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import { EnvelopeSchema, GreetingSchema, INTENTS, type Intent, type IntentName } from '../../intents.ts';
import type { WorkerMessage } from '../../messages.ts';
import type { Tab } from '../tab/tab.ts';
import type { Tabs } from '../tab/tabs.ts';
import type { Handlers } from './handlers/handlers.ts';
import { heldHandlers } from './handlers/held-handlers.ts';
import { logHandlers } from './handlers/log-handlers.ts';
import { messageHandlers } from './handlers/message-handlers.ts';
import { ruleHandlers } from './handlers/rule-handlers.ts';
import { scenarioHandlers } from './handlers/scenario-handlers.ts';
import { sessionHandlers } from './handlers/session-handlers.ts';
import { sweepHandlers } from './handlers/sweep-handlers.ts';
import { tabHandlers } from './handlers/tab-handlers.ts';
import { ViewFeed } from './view-feed.ts';

const HANDLERS: Handlers = {
  ...tabHandlers,
  ...ruleHandlers,
  ...heldHandlers,
  ...logHandlers,
  ...messageHandlers,
  ...scenarioHandlers,
  ...sessionHandlers,
  ...sweepHandlers,
};

/** Serves a panel or a popup for as long as its port is open. */
export function serveView(port: Runtime.Port, tabs: Tabs): void {
  const { tabId, role, resumed } = parse(GreetingSchema, tryParseJson(port.name));
  const panels = role === 'panel' ? 1 : 0;
  let open = true;
  const post = (message: WorkerMessage): void => {
    if (open) port.postMessage(message);
  };

  const joined = tabs.open(tabId).then(async (tab) => {
    const feed = new ViewFeed(tab, role === 'panel', (update) => post({ update }));
    const opensPanel = role === 'panel' && !resumed;
    const applied = tab.update({
      panels: tab.state.panels + panels,
      ...(opensPanel && { debuggingCanceled: false }),
    });
    if (role === 'panel' && !tab.bridge.app.connected) tab.bridge.wake();
    await applied;
    feed.start();
    return { tab, feed };
  });
  joined.catch(logFailure('join a view to its tab', TARGET_GONE));

  port.onMessage.addListener(async (message) => {
    const { serial, name, payload } = parse(EnvelopeSchema, message);
    try {
      const { tab, feed } = await joined;
      const reply = await handle(tab, name, payload);
      // A view that has its answer also has the state that follows from it.
      feed.flush();
      post({ serial, reply });
    } catch (error) {
      post({ serial, error: messageOf(error) });
    }
  });

  port.onDisconnect.addListener(async () => {
    open = false;
    const { tab, feed } = await joined;
    feed.close();
    await tab.update({ panels: tab.state.panels - panels });
    if (role === 'panel' && tab.state.panels === 0) tab.releaseConnections();
  });
}

function handle<Name extends IntentName>(tab: Tab, name: Name, payload: unknown): unknown {
  return HANDLERS[name](tab, parse(INTENTS[name], payload) as Intent<Name>);
}
