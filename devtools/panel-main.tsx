import { computed, effect } from '@preact/signals';
import { render } from 'preact';
import { logFailure } from '../src/base/debug-log.ts';
import { connectToWorker } from '../src/extension/client.ts';
import { observeDevToolsNetwork } from '../src/extension/devtools-network.ts';
import { applyUpdate, ask, onOrphaned, setWorker, status } from '../src/ui/store.ts';
import { Panel } from './Panel.tsx';
import { applyLogUpdate } from './requests/request-store.ts';
import { applyAppUpdate } from './scenarios/app-store.ts';
import { applySweepUpdate } from './sweep/sweep-store.ts';

const { inspectedWindow, panels } = chrome.devtools;

function applyTheme(theme: string): void {
  document.documentElement.style.colorScheme = theme === 'dark' ? 'dark' : 'light';
}

applyTheme(panels.themeName);
panels.setThemeChangeHandler(applyTheme);

// DevTools for a worker or a side panel has no tab.
if (typeof inspectedWindow.tabId === 'number') {
  const worker = connectToWorker(
    { tabId: inspectedWindow.tabId, role: 'panel' },
    (update) => {
      applyUpdate(update);
      applyLogUpdate(update);
      applyAppUpdate(update);
      applySweepUpdate(update);
    },
    onOrphaned,
  );
  setWorker(worker);
  const lacksDebugger = computed(() => status.value !== undefined && status.value.debugger.is !== 'attached');
  effect(() =>
    lacksDebugger.value
      ? observeDevToolsNetwork(
          (observed) => void ask('observe', observed).catch(logFailure('list a request that DevTools saw')),
        )
      : undefined,
  );
  render(<Panel />, document.body);
} else {
  render(
    <p class="empty">Faultline works on tabs. Open DevTools on the tab that shows your app.</p>,
    document.body,
  );
}
