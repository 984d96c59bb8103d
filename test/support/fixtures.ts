// biome-ignore-all lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern

import { test as base, expect } from 'vitest';
import { startDemo } from '../../demo/server/server.ts';
import { startChrome } from './chrome.ts';
import { Cli } from './cli.ts';
import { lazyBrowser, startPlainBrowser } from './plain-browser.ts';
import { onUnusedPort, startServer } from './server.ts';
import { Tab } from './tab.ts';

async function serve({}, use) {
  const server = await startServer();
  await use(server);
  server.close();
}

const shared = new Map();

/** Vitest sets a worker's fixture up again for each `test.extend`, which would start another browser. */
async function share(name, use, start, stop = undefined) {
  if (shared.has(name)) return use(shared.get(name));
  const value = await start();
  shared.set(name, value);
  await use(value);
  shared.delete(name);
  await stop?.(value);
}

const close = (browser) => browser.close();

async function openTabWithPanel(chrome) {
  const tab = await Tab.open(chrome, 'about:blank');
  await tab.openPanel();
  return tab;
}

async function useFreshPage(browser, use) {
  const context = await browser.createBrowserContext();
  await use(await context.newPage());
  await context.close();
}

/** The files that a Vitest worker runs share a browser. Each test has a server of its own, and so a site with no rules. */
export const test = base.extend({
  chrome: [({}, use) => share('chrome', use, startChrome, close), { scope: 'worker' }],

  demo: async ({}, use) => {
    const demo = await onUnusedPort(startDemo);
    await use(demo);
    await demo.close();
  },

  lazyBrowser: [({}, use) => share('lazy', use, lazyBrowser, close), { scope: 'worker' }],

  /** Gives the address of a browser for `--browser-url`. */
  runningBrowser: ({ lazyBrowser }, use) => use(lazyBrowser.address),

  /** A folder to run the command in. */
  cli: async ({ runningBrowser }, use) => {
    const cli = new Cli(runningBrowser);
    await use(cli);
    cli.remove();
  },

  server: serve,
  otherServer: serve,

  /** Opening DevTools costs as much as ten tests, so they share one unless they use `newTab`. */
  workerTab: [({ chrome }, use) => share('tab', use, () => openTabWithPanel(chrome)), { scope: 'worker' }],

  fileTab: [
    async ({ workerTab: tab }, use) => {
      await tab.page.goto('about:blank');
      await tab.resetPanel();
      await use(tab);
    },
    { scope: 'file' },
  ],

  tab: async ({ fileTab: tab, server }, use) => {
    // Cookies know no ports.
    await tab.chrome.clearCookies();
    await tab.page.goto(server.origin);
    // By its whole URL too, since the last test's site had such a row.
    await expect
      .poll(() => tab.panel.texts(`.row:has([title="${server.origin}/"]) :is(.name, .status)`))
      .toEqual(['/', '200']);
    await use(tab);
    await tab.panel.putAway();
    // A replay ends with a reload, and on Chrome's error page DevTools refuses all that a panel asks of it.
    if (!server.isListening()) await tab.page.goto('about:blank');
  },

  panel: ({ tab }, use) => use(tab.panel),

  plainBrowser: [({}, use) => share('plain', use, startPlainBrowser, close), { scope: 'worker' }],

  /** A blank page in a fresh context, where the extension is not. */
  page: ({ plainBrowser }, use) => useFreshPage(plainBrowser, use),

  newTab: async ({ chrome, server }, use) => {
    const tabs = [];
    await chrome.clearCookies();
    await use(async (url = server.origin) => {
      tabs.push(await Tab.open(chrome, url));
      return tabs.at(-1);
    });
    for (const tab of tabs) await tab.close();
  },
});

/** For what only Chrome itself has, such as the back-forward cache, prefetching and permissions. */
export const chromeTest = test.extend({ page: ({ chrome }, use) => useFreshPage(chrome.browser, use) });

export const on = (path, action, more = {}) => ({ match: { path }, action, ...more });
export const BLOCK = { type: 'block' };
export const HOLD = { type: 'hold' };
export const respond = (status, more = {}) => ({ type: 'respond', status, ...more });
export const postJson = (json, headers = {}) => ({
  method: 'POST',
  headers: { 'Content-Type': 'application/json', ...headers },
  body: JSON.stringify(json),
});
