import type { Runtime } from 'webextension-polyfill';
import type { Tabs } from './tabs.ts';

/** Hears a page out if somebody is listening in its tab. A page can never make the extension take an interest. */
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
  if (open && tab?.isWatching) tab.bridge.adopt(port, early);
  else port.disconnect();
}
