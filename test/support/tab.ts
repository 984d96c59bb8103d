import { expect } from 'vitest';
import { openPanel } from '../../src/node/open-panel.ts';
import { sendRules } from './arm.ts';
import { stopLiveMetrics } from './lean-devtools.ts';
import { Panel } from './panel.ts';
import { View } from './view.ts';

/** Runs in a page or a worker. */
export const fetchOutcome = (url, init) =>
  fetch(url, init)
    .then(async (response) => ({
      status: response.status,
      text: await response.text(),
      headers: Object.fromEntries(response.headers),
    }))
    .catch((error) => ({ error: error.name }));

export const NETWORK_ERROR = { error: 'TypeError' };

export class Tab {
  static async open(chrome, url) {
    const tab = new Tab();
    tab.chrome = chrome;
    tab.page = await chrome.browser.newPage({ type: 'window' });
    await tab.page.goto(url);
    return tab;
  }

  /** Opens DevTools on another panel than Faultline's, and waits until it has seen a load of the page. */
  async openDevTools() {
    const devtools = await this.page.openDevTools();
    const hasSeen = `import('./models/logs/logs.js').then(({ NetworkLog }) => NetworkLog.NetworkLog.instance().requests().length > 0)`;
    await expect.poll(() => this.page.reload().then(() => devtools.evaluate(hasSeen))).toBe(true);
  }

  async openPanel() {
    const { devtools, panel } = await openPanel(this.page, this.chrome.extensionId, 'undocked');
    await stopLiveMetrics(devtools);
    await devtools.setViewport({ width: 1280, height: 800 });
    await panel.waitForFunction(() => innerWidth === 1280, { polling: 20 });
    // The panel hides its rules if DevTools was still small when it loaded.
    await panel.evaluate(() =>
      document.querySelector('[aria-label="Show rules"][aria-pressed=false]')?.click(),
    );
    this.panel = new Panel(panel, devtools, this);
    return this.panel;
  }

  /** As in a new browser: a blank tab, a new worker, and nothing stored. */
  async startAfresh() {
    const { chrome, page, panel } = this;
    await page.goto('about:blank');
    await chrome.clearCookies();
    await chrome.killWorker();
    await panel.sees('.notices', 'Chrome restarted Faultline');
    await this.resetPanel();
  }

  /** Empties the database and loads the panel again, so that no file depends on the ones before it. */
  async resetPanel() {
    const { panel } = this;
    await panel.putAway();
    await panel.frame.evaluate(async () => {
      const done = (request) => new Promise((onsuccess) => Object.assign(request, { onsuccess }));
      // Opening one that is not there would make it, with no stores.
      if ((await indexedDB.databases()).length > 0) {
        const db = (await done(indexedDB.open('faultline'))).target.result;
        for (const name of db.objectStoreNames)
          await done(db.transaction(name, 'readwrite').objectStore(name).clear());
      }
      localStorage.clear();
    });
    await panel.reload();
  }

  /** For a test of what happens with DevTools closed. */
  async armWithoutDevTools(...rules) {
    const { id: tabId, url } = await this.inWorker((tab) => tab);
    const extensionPage = await this.chrome.browser.newPage({ background: true });
    await extensionPage.goto(`chrome-extension://${this.chrome.extensionId}/manifest.json`);
    await extensionPage.evaluate(sendRules, tabId, new URL(url).origin, rules);
    await extensionPage.close();
  }

  async closePanel() {
    await this.panel.devtools.close();
    this.panel = undefined;
  }

  async openPopup() {
    await this.page.bringToFront();
    const opened = this.chrome.browser.waitForTarget((target) => target.url().endsWith('/popup/index.html'));
    const { windowId } = await this.inWorker((tab) => tab);
    await this.chrome.inWorker(async (windowId) => {
      await chrome.windows.update(windowId, { focused: true });
      await chrome.action.openPopup({ windowId });
    }, windowId);
    const page = await (await opened).asPage();
    await page.waitForSelector('.popup');
    return Object.assign(new View(page, this.chrome), { close: () => page.close() });
  }

  /** Calls `run` in the extension's worker with this tab's `chrome.tabs.Tab`. */
  inWorker(run) {
    return this.chrome.inWorker(
      `async (id) => (${run})(await chrome.tabs.get((await chrome.debugger.getTargets()).find((target) => target.id === id).tabId))`,
      this.page.mainFrame()._id,
    );
  }

  badge() {
    return this.inWorker(({ id }) => chrome.action.getBadgeText({ tabId: id }));
  }

  isDebugged() {
    return this.inWorker(({ id }) =>
      chrome.debugger.sendCommand({ tabId: id }, 'Target.getTargetInfo').then(
        () => true,
        () => false,
      ),
    );
  }

  /** Closes DevTools, and waits until the extension has let go of the tab. */
  async closePanelAndDetach() {
    await this.closePanel();
    await expect.poll(() => this.isDebugged()).toBe(false);
  }

  fetch(url, init = {}) {
    return this.page.evaluate(fetchOutcome, url, init);
  }

  async status(url, init) {
    const { status, error } = await this.fetch(url, init);
    return status ?? error;
  }

  /** Starts a request without waiting for it. */
  async start(url, init = {}) {
    const call = await this.page.evaluateHandle(`(() => {
      const controller = new AbortController();
      const call = { controller, settled: false };
      call.outcome = (${fetchOutcome})(${JSON.stringify(url)}, { ...${JSON.stringify(init)}, signal: controller.signal }).finally(() => { call.settled = true; });
      return call;
    })()`);
    return {
      outcome: () => call.evaluate(({ outcome }) => outcome),
      isSettled: () => call.evaluate(({ settled }) => settled),
      abort: () => call.evaluate(({ controller }) => controller.abort()),
    };
  }

  async close() {
    if (!this.page.isClosed()) await this.page.close();
  }
}
