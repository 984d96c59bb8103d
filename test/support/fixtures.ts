// biome-ignore-all lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern
import { test as base, expect } from 'vitest';
import { startDemo } from '../../demo/server/server.ts';
import { startChrome } from './chrome.ts';
import { Cli } from './cli.ts';
import { startServer } from './server.ts';
import { Tab } from './tab.ts';

async function serve({}, use) {
  const server = await startServer();
  await use(server);
  server.close();
}

/** Each test has a server of its own, and so a site with no rules. */
export const test = base.extend({
  chrome: [
    async ({}, use) => {
      const chrome = await startChrome();
      await use(chrome);
      await chrome.close();
    },
    { scope: 'file' },
  ],

  demo: async ({}, use) => {
    const demo = await startDemo();
    await use(demo);
    await demo.close();
  },

  /** A folder to run the command in. */
  cli: async ({}, use) => {
    const cli = new Cli();
    await use(cli);
    cli.remove();
  },

  server: serve,
  otherServer: serve,

  /** Opening DevTools is slow, so the tests of a file share one unless they use `newTab`. */
  sharedTab: [
    async ({ chrome }, use) => {
      const tab = await Tab.open(chrome, 'about:blank');
      await tab.openPanel();
      await use(tab);
    },
    { scope: 'file' },
  ],

  tab: async ({ sharedTab: tab, server }, use) => {
    await tab.page.goto(server.origin);
    await tab.panel.lists({ url: '/', status: '200' });
    await use(tab);
    await tab.panel.frame.evaluate(() => {
      const buttons = [
        ...document.querySelectorAll(
          'dialog button, .notice button, .master [aria-checked=true], [aria-label="Close details"], [aria-label=Dismiss]',
        ),
      ];
      document.querySelector('[role=tab]').click();
      for (const button of buttons)
        if (!button.closest('dialog') || button.textContent === 'Cancel') button.click();
    });
    await expect.poll(() => tab.panel.isArmed()).toBe(false);
  },

  panel: ({ tab }, use) => use(tab.panel),

  newTab: async ({ chrome, server }, use) => {
    const tabs = [];
    await use(async (url = server.origin) => {
      tabs.push(await Tab.open(chrome, url));
      return tabs.at(-1);
    });
    for (const tab of tabs) await tab.close();
  },
});

export const on = (path, action, more = {}) => ({ match: { path }, action, ...more });
export const BLOCK = { type: 'block' };
export const HOLD = { type: 'hold' };
export const respond = (status, more = {}) => ({ type: 'respond', status, ...more });
export const postJson = (json, headers = {}) => ({
  method: 'POST',
  headers: { 'Content-Type': 'application/json', ...headers },
  body: JSON.stringify(json),
});
