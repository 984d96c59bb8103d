import { describe, expect } from 'vitest';
import { OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { BLOCK, HOLD, on, respond, test } from '../support/fixtures.ts';
import { NETWORK_ERROR } from '../support/tab.ts';

test('until the panel is opened, nothing is attached and no global is touched; closing it keeps rules and holds', async ({
  newTab,
  server,
}) => {
  const inventory = () => [
    Object.getOwnPropertyNames(window),
    String(fetch),
    String(XMLHttpRequest.prototype.open),
    document.documentElement.outerHTML,
  ];
  const tab = await newTab();
  const devtools = await tab.page.openDevTools();
  await devtools.waitForFrame((frame) => frame.url().endsWith('/devtools/index.html'));
  await tab.page.reload();
  expect(await tab.isDebugged()).toBe(false);

  // Extensions do not run in a private context.
  const context = await tab.chrome.browser.createBrowserContext();
  const bare = await context.newPage();
  await bare.goto(server.origin);
  expect(await tab.page.evaluate(inventory)).toEqual(await bare.evaluate(inventory));
  await context.close();

  await (await tab.openPanel()).arm(on('/a', HOLD));
  const first = await tab.start('/a?1');
  await tab.panel.holds('GET /a?1');
  await tab.closePanel();
  const second = await tab.start('/a?2');
  await expect.poll(() => tab.badge()).toBe('2');

  const panel = await tab.openPanel();
  await panel.holds('GET /a?1', 'GET /a?2');
  await panel.sees('.rule', 'Hold /a · 2 hits');
  await panel.click('Release all');
  expect([await first.outcome(), await second.outcome()]).toMatchObject([{ status: 200 }, { status: 200 }]);
  await panel.setArmed(false);
  await tab.closePanelAndDetach();
});

test('block rules work with no debugger, from the first request of a load, and the badge says so', async ({
  newTab,
  server,
}) => {
  server.file(
    '/early',
    '<head><script>window.early = fetch("/a").then(() => "passed", () => "blocked")</script>',
  );
  const tab = await newTab();
  await tab.armWithoutDevTools(on('/a', BLOCK));
  expect(await tab.isDebugged()).toBe(false);
  await tab.page.goto(`${server.origin}/early`);
  expect(await tab.page.evaluate('early')).toBe('blocked');
  expect(server.calls('/a')).toEqual([]);
  await expect.poll(() => tab.badge()).toBe('ON');
});

test('two tabs with two panels share the site’s rules, and nothing else', async ({
  tab: one,
  newTab,
  server,
}) => {
  await serveApp(server, 'lab.ts');
  const two = await newTab();
  await two.page.waitForSelector('output');
  await two.openPanel();
  // A panel that is opened late still finds the app.
  await two.panel.click('Scenarios');
  await two.panel.sees('.components', 'Lab');
  await two.panel.click('Requests');
  await one.panel.arm(on('/held', HOLD), on('/blocked', BLOCK));
  await expect.poll(() => two.panel.rules()).toEqual(['Hold /held', 'Block /blocked']);
  expect([await two.panel.isArmed(), await two.status('/held'), await two.status('/blocked')]).toEqual([
    false,
    200,
    200,
  ]);

  await two.panel.setArmed(true);
  const [first, second] = [await one.start('/held?1'), await two.start('/held?2')];
  await one.panel.holds('GET /held?1');
  await two.panel.holds('GET /held?2');
  await two.panel.click('Release all');
  await second.outcome();
  expect(await first.isSettled()).toBe(false);
  await expect.poll(async () => (await one.panel.rows()).map(({ url }) => url)).toEqual(['/', '/held?1']);
});

test('a jump works after the panel has closed and come back before the debugger was detached', async ({
  tab,
  panel,
  chrome,
  server,
  otherServer,
}) => {
  await panel.import(JSON.stringify(scenarioOf('plain', [OPEN])), 'plain.json');
  await panel.dismissToast();
  expect(await panel.jump('plain', 'step1')).toBe('at step1');
  await panel.click('Stop');
  await expect.poll(() => panel.text('.run')).toBe('');

  // The worker reads a new site's rules before it detaches, so a busy database keeps it attached.
  await chrome.inWorker(async () => {
    const { target } = await new Promise((onsuccess) =>
      Object.assign(indexedDB.open('faultline'), { onsuccess }),
    );
    const store = target.result.transaction('rules', 'readwrite').objectStore('rules');
    const keepBusy = () =>
      globalThis.keepsDatabaseBusy && Object.assign(store.count(), { onsuccess: keepBusy });
    globalThis.keepsDatabaseBusy = true;
    keepBusy();
    target.result.close();
  });
  try {
    await tab.page.goto(otherServer.origin);
    await panel.reload({ until: '::-p-text(Connecting to this tab)' });
  } finally {
    await chrome.inWorker(() => delete globalThis.keepsDatabaseBusy);
  }

  await tab.page.goto(server.origin);
  await panel.click('Scenarios');
  expect(await panel.jump('plain', 'step1')).toBe('at step1');
});

test('closing a tab that holds leaves nothing behind', async ({ newTab, chrome }) => {
  const tab = await newTab();
  await tab.armWithoutDevTools(on('/held', HOLD), on('/blocked', BLOCK));
  await tab.start('/held');
  await expect.poll(() => tab.badge()).toBe('1');
  const { id } = await tab.inWorker((self) => self);
  const leftovers = () =>
    chrome.inWorker(async (id) => {
      const rules = await chrome.declarativeNetRequest.getSessionRules();
      return [
        rules.filter(({ condition }) => condition.tabIds.includes(id)).length,
        Object.keys(await chrome.storage.session.get(`tab:${id}`)).length,
      ];
    }, id);
  expect(await leftovers()).toEqual([1, 1]);
  await tab.close();
  await expect.poll(leftovers).toEqual([0, 0]);
});

describe.for([BLOCK, { type: 'fail' }])('with DevTools closed, a $type rule', (action) => {
  test('sleeps on another host or port, and wakes for the first request back', async ({
    newTab,
    server,
    otherServer,
  }) => {
    const page = '<head><script>window.early = fetch("/a").then(() => "passed", () => "stopped")</script>';
    for (const each of [server, otherServer]) each.file('/early', page);
    const tab = await newTab();
    await tab.armWithoutDevTools(on('/a', action));
    const visit = (origin) => tab.page.goto(`${origin}/early`).then(() => tab.page.evaluate('early'));

    expect(await visit(server.crossSite)).toBe('passed');
    await expect.poll(() => tab.badge()).toBe('zz');
    expect(await visit(server.origin)).toBe('stopped');
    await tab.page.goto(otherServer.origin);
    await expect.poll(() => tab.status('/a')).toBe(200);
    await expect.poll(() => tab.isDebugged()).toBe(true);
    expect(await visit(otherServer.origin)).toBe('passed');
    expect(await visit(server.origin)).toBe('stopped');
  });
});

describe('the popup, with DevTools closed', () => {
  test('releases held requests and works the switches', async ({ newTab }) => {
    const tab = await newTab();
    await tab.armWithoutDevTools(on('/held', HOLD), on('/broken', respond(500)));
    const call = await tab.start('/held');

    const popup = await tab.openPopup();
    await popup.holds('GET /held');
    await popup.click('Release');
    expect(await call.outcome()).toMatchObject({ status: 200 });
    await popup.flip('Answer /broken with 500');
    expect(await tab.status('/broken')).toBe(200);
    await popup.setArmed(false);
    expect(await tab.status('/held')).toBe(200);
    await expect.poll(() => tab.badge()).toBe('');
    await expect.poll(() => tab.isDebugged()).toBe(false);
    await popup.close();
  });

  test('arms a tab in which DevTools was never opened', async ({ newTab }) => {
    const first = await newTab();
    await first.armWithoutDevTools(on('/a', { type: 'fail' }));
    await first.close();
    const tab = await newTab();
    const popup = await tab.openPopup();
    await expect.poll(() => popup.rules()).toEqual(['Fail /a']);
    expect(await tab.isDebugged()).toBe(false);
    await popup.setArmed(true);
    await expect.poll(() => tab.fetch('/a')).toEqual(NETWORK_ERROR);
    await popup.close();
  });
});
