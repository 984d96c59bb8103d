import browser from 'webextension-polyfill';
import type { ProtocolEvent } from '../../network/protocol.ts';
import { BRIDGE_PORT } from '../bridge-messages.ts';
import type { ShortcutName } from '../messages.ts';
import { SERVICE_WORKER_READY } from './chrome/service-worker-watch.ts';
import { stopWatchdog } from './chrome/watchdog.ts';
import { forgetSessionsOf } from './storage/incognito-store.ts';
import { eraseLeftovers } from './storage/replay-leftovers.ts';
import { onNavigationCommitted, onNavigationFailed, onNavigationStarted } from './tab/navigation.ts';
import { serveBridge } from './tab/serve-bridge.ts';
import type { Tab } from './tab/tab.ts';
import { isAsleep } from './tab/tab-state.ts';
import { Tabs } from './tab/tabs.ts';
import { serveShortcut } from './views/serve-shortcut.ts';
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
  if (tab && !isAsleep(tab.state) && !tab.state.choices.sawServiceWorker)
    await tab.choose({ sawServiceWorker: true });
});

chrome.debugger.onEvent.addListener(({ tabId, sessionId }, method, params) => {
  tabs.peek(tabId)?.debugger.events.emit({ method, params, sessionId } as ProtocolEvent);
});

chrome.debugger.onDetach.addListener(async ({ tabId }, reason) => {
  await (await tabs.find(tabId))?.onDetached(reason === 'canceled_by_user');
});

browser.commands.onCommand.addListener(async (name, active) => {
  // A window of DevTools' own is no tab.
  const { id = browser.tabs.TAB_ID_NONE } = active ?? {};
  if (id !== browser.tabs.TAB_ID_NONE) await serveShortcut(name as ShortcutName, await tabs.open(id));
});

browser.tabs.onRemoved.addListener((tabId) => tabs.close(tabId));

browser.windows.onRemoved.addListener(forgetSessionsOf);

browser.alarms.onAlarm.addListener(async () => {
  if (!(await tabs.all()).some((tab) => tab.debugger.state.is === 'attached')) await stopWatchdog();
});

browser.webNavigation.onBeforeNavigate.addListener(inTopFrame(onNavigationStarted));
browser.webNavigation.onCommitted.addListener(inTopFrame(onNavigationCommitted));
browser.webNavigation.onCommitted.addListener(({ frameId }) => void (frameId === 0 && eraseLeftovers()));
chrome.webNavigation.onErrorOccurred.addListener(inTopFrame(onNavigationFailed));

function inTopFrame<Details>(
  listener: (tab: Tab, details: Details) => Promise<void>,
): (details: Details & { tabId: number; frameId: number }) => Promise<void> {
  return async (details) => {
    const tab = details.frameId === 0 ? await tabs.find(details.tabId) : undefined;
    if (tab) await listener(tab, details);
  };
}
