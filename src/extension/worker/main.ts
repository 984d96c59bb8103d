import browser from 'webextension-polyfill';
import { messageOf } from '../../base/errors.ts';
import type { ProtocolEvent } from '../../network/protocol.ts';
import { BRIDGE_PORT } from '../bridge-messages.ts';
import { SERVICE_WORKER_READY } from './chrome/service-worker-watch.ts';
import { stopWatchdog } from './chrome/watchdog.ts';
import { serveBridge } from './tab/serve-bridge.ts';
import type { Tab } from './tab/tab.ts';
import { Tabs } from './tab/tabs.ts';
import { serveView } from './views/serve-view.ts';

// Every listener is added here, at once, because only those can wake a stopped worker.
const tabs = new Tabs();

browser.runtime.onConnect.addListener((port) => {
  // A content script can open a port too, and must never get a view's powers.
  if (port.sender?.url?.startsWith(browser.runtime.getURL(''))) serveView(port, tabs);
  else if (port.name === BRIDGE_PORT) void serveBridge(port, tabs);
});

browser.runtime.onMessage.addListener(async (message: unknown, sender: browser.Runtime.MessageSender) => {
  const tab = message === SERVICE_WORKER_READY ? await tabs.find(sender.tab?.id) : undefined;
  if (tab && !tab.isAsleep && !tab.choices.sawServiceWorker) await tab.choose({ sawServiceWorker: true });
});

chrome.debugger.onEvent.addListener(({ tabId, sessionId }, method, params) => {
  tabs.peek(tabId)?.debugger.events.emit({ method, params, sessionId } as ProtocolEvent);
});

chrome.debugger.onDetach.addListener(async ({ tabId }, reason) => {
  await (await tabs.find(tabId))?.onDetached(reason === 'canceled_by_user');
});

browser.tabs.onRemoved.addListener((tabId) => tabs.close(tabId));

browser.alarms.onAlarm.addListener(async () => {
  if (!(await tabs.all()).some((tab) => tab.debugger.state.is === 'attached')) await stopWatchdog();
});

browser.webNavigation.onBeforeNavigate.addListener(
  onTopFrame((tab, { url, timeStamp }) => {
    tab.location.headFor(url);
    if (tab.recorder.actions) tab.recorder.actions.startedLoadingAt = Math.floor(timeStamp) - 1;
    if (!tab.choices.keepsLog) tab.bridge.signals.clear();
  }),
);

browser.webNavigation.onCommitted.addListener(
  onTopFrame((tab, { url, transitionType, transitionQualifiers }) => {
    tab.location.arrive(url);
    const byPage =
      ['link', 'form_submit'].includes(transitionType) &&
      !transitionQualifiers.some((how) => ['forward_back', 'from_address_bar'].includes(how));
    if (tab.location.site) tab.recorder.actions?.onCommitted(url, byPage);
    tab.player.onCommitted(url).catch((error: unknown) => tab.notify(messageOf(error)));
    // With the debugger attached, the engine does this more exactly.
    if (!tab.engine.connection && !tab.choices.keepsLog) tab.engine.log.clear();
  }),
);

chrome.webNavigation.onErrorOccurred.addListener(
  onTopFrame((tab, { url, error }) =>
    error === 'net::ERR_ABORTED' ? tab.location.turnBack(url) : tab.location.arrive(url),
  ),
);

function onTopFrame<Details extends { tabId: number; frameId: number }>(
  change: (tab: Tab, details: Details) => void,
): (details: Details) => Promise<void> {
  return async (details) => {
    const tab = details.frameId === 0 ? await tabs.find(details.tabId) : undefined;
    if (!tab) return;
    change(tab, details);
    await tab.sync();
  };
}
