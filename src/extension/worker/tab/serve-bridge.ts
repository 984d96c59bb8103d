import type { Runtime } from 'webextension-polyfill';
import type { Tabs } from './tabs.ts';

/** Forwards the page's messages while a panel, a run or a recording is active. A page can never start one. */
export async function serveBridge(port: Runtime.Port, tabs: Tabs): Promise<void> {
  const early: unknown[] = [];
  let open = true;
  const keep = (message: unknown): void => void early.push(message);
  port.onMessage.addListener(keep);
  port.onDisconnect.addListener(() => {
    open = false;
  });
  const tab = port.sender?.frameId === 0 ? await tabs.find(port.sender.tab?.id) : undefined;
  port.onMessage.removeListener(keep);
  if (open && tab?.listensToPage) tab.bridge.adopt(port, early);
  else port.disconnect();
}
