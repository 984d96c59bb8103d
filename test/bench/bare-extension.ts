import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { scratchFolder, startChrome } from '../support/chrome.ts';

/** It counts the debugger's events. Once `keepsBodies` is set, it also asks for each body and throws it away. */
const WORKER = `self.heard = 0;
chrome.debugger.onEvent.addListener((target, method, { requestId }) => {
  heard++;
  if (self.keepsBodies && method === 'Network.loadingFinished')
    chrome.debugger.sendCommand(target, 'Network.getResponseBody', { requestId }).catch(() => {});
});`;

/** A browser with the least that any extension could do, which shows the floor that Chrome sets. */
export function startBareChrome() {
  const folder = scratchFolder();
  const extension = path.join(folder, 'bare');
  const manifest = {
    manifest_version: 3,
    name: 'Bare',
    version: '1',
    // Holding the second slows every request of a browser, so both sides must.
    permissions: ['debugger', 'declarativeNetRequest'],
    background: { service_worker: 'worker.js' },
  };
  mkdirSync(extension);
  writeFileSync(path.join(extension, 'manifest.json'), JSON.stringify(manifest));
  writeFileSync(path.join(extension, 'worker.js'), WORKER);
  return startChrome({ folder, extension });
}

export function listenBarely(tab, urlPattern) {
  return tab.inWorker(`async ({ id: tabId }) => {
    await chrome.debugger.attach({ tabId }, '1.3');
    await chrome.debugger.sendCommand({ tabId }, 'Network.enable');
    await chrome.debugger.sendCommand({ tabId }, 'Fetch.enable', ${JSON.stringify({ patterns: [{ urlPattern }] })});
  }`);
}
