import { render } from 'preact';
import browser from 'webextension-polyfill';
import { connectToWorker } from '../src/extension/client.ts';
import { applyUpdate, onOrphaned, setWorker } from '../src/ui/store.ts';
import { Popup } from './Popup.tsx';

const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
if (tab?.id !== undefined)
  setWorker(connectToWorker({ tabId: tab.id, role: 'popup' }, applyUpdate, onOrphaned));
render(<Popup />, document.body);
