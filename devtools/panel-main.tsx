import { render } from 'preact';
import { connectToWorker } from '../src/extension/client.ts';
import { applyUpdate, onOrphaned, setWorker } from '../src/ui/store.ts';
import { applyEndpointsUpdate } from './endpoints/endpoint-store.ts';
import { Panel } from './Panel.tsx';
import { devToolsNetwork } from './requests/earlier-requests.ts';
import { applyLogUpdate } from './requests/request-store.ts';
import { applyAppUpdate } from './scenarios/app-store.ts';
import { applySweepUpdate } from './sweep/sweep-store.ts';

const { inspectedWindow, panels } = chrome.devtools;

function applyTheme(theme: string): void {
  document.documentElement.style.colorScheme = theme === 'dark' ? 'dark' : 'light';
}

applyTheme(panels.themeName);
panels.setThemeChangeHandler(applyTheme);

// The manifest's `unlimitedStorage` is what exempts us from eviction. This is the web's own way to ask, which only a page has.
void navigator.storage.persist();

// DevTools for a worker or a side panel has no tab.
if (typeof inspectedWindow.tabId === 'number') {
  const worker = connectToWorker(
    { tabId: inspectedWindow.tabId, role: 'panel' },
    (update) => {
      applyUpdate(update);
      applyLogUpdate(update);
      applyEndpointsUpdate(update);
      applyAppUpdate(update);
      applySweepUpdate(update);
      devToolsNetwork.onUpdate(update);
    },
    onOrphaned,
  );
  setWorker(worker);
  render(<Panel />, document.body);
} else {
  render(
    <p class="empty">Faultline works on tabs. Open DevTools on the tab that shows your app.</p>,
    document.body,
  );
}
