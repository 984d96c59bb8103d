import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect } from 'vitest';
import { BANNER_FLAGS, cancelBanner } from '../support/banner.ts';
import { startChrome } from '../support/chrome.ts';
import { BLOCK, HOLD, on, respond, test } from '../support/fixtures.ts';
import { NETWORK_ERROR, Tab } from '../support/tab.ts';

/** Adds a frame of another extension to the page, as password managers do. */
async function addForeignFrame({ chrome, page }) {
  const folder = path.join(chrome.folder, 'other-extension');
  const resources = [{ resources: ['frame.html'], matches: ['<all_urls>'] }];
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    path.join(folder, 'manifest.json'),
    JSON.stringify({ manifest_version: 3, name: 'Other', version: '1', web_accessible_resources: resources }),
  );
  writeFileSync(path.join(folder, 'frame.html'), 'Other');
  const src = `chrome-extension://${await chrome.browser.installExtension(folder)}/frame.html`;
  await page.evaluate(
    (src) =>
      new Promise((onload) =>
        document.body.append(Object.assign(document.createElement('iframe'), { src, onload })),
      ),
    src,
  );
}

test('canceling the debugger’s banner lets held requests go, switches off, and says so', async ({
  server,
  onTestFinished,
}) => {
  const chrome = await startChrome({ args: BANNER_FLAGS });
  onTestFinished(() => chrome.close());
  const tab = await Tab.open(chrome, server.origin);
  const panel = await tab.openPanel();
  await panel.arm(on('/held', HOLD), on('/blocked', BLOCK));
  const call = await tab.start('/held');
  await panel.holds('GET /held');

  await cancelBanner(chrome);
  expect(await call.outcome()).toMatchObject({ status: 200 });
  await panel.sees('.notice', 'Debugging was canceled');
  await panel.holds();
  await expect.poll(() => panel.isArmed()).toBe(false);
  await expect.poll(() => tab.status('/blocked')).toBe(200);
  await tab.page.reload();
  await panel.lists({ url: '/', status: '200' });
  expect(await tab.isDebugged()).toBe(false);

  await panel.setArmed(true);
  await expect.poll(() => tab.isDebugged()).toBe(true);
  await expect.poll(() => panel.text('.notice')).toBe('');
});

test('when Chrome refuses the debugger, a held request goes on, block rules and a list stay, and it can try again', async ({
  tab,
  panel,
}) => {
  await panel.arm(on('/held', HOLD));
  const call = await tab.start('/held');
  await panel.holds('GET /held');
  await addForeignFrame(tab);
  expect(await call.outcome()).toMatchObject({ status: 200 });
  await panel.holds();
  await panel.sees('.notice', 'cannot attach: another extension, such as a password manager');
  await panel.click('Dismiss', { within: '.notices' });
  await panel.flip('Hold /held');
  await tab.fetch('/api/todos');
  await panel.lists({ url: '/api/todos', status: '200', type: 'fetch' });
  await panel.inspect('/api/todos', 'Response');
  await panel.sees('.page', 'total: 1');

  await panel.arm(on('/blocked', BLOCK), on('/failed', { type: 'fail' }));
  expect(await tab.fetch('/blocked')).toEqual(NETWORK_ERROR);
  await panel.lists({ url: '/blocked', status: 'blocked', tags: ['Block'] });
  await expect
    .poll(() => panel.texts('.rule:has(.caution) > .grow'))
    .toEqual(['Fail /failed · 0 hits Not applied: it needs the debugger.']);

  await tab.page.evaluate(() => document.querySelector('iframe').remove());
  await panel.click('Try again');
  await expect.poll(() => tab.fetch('/failed')).toEqual(NETWORK_ERROR);
  await expect.poll(() => panel.text('.notice, .caution')).toBe('');
});

test('a page that cannot be debugged is named as such, and the rules are back after it', async ({
  newTab,
  server,
}) => {
  const tab = await newTab();
  await tab.armWithoutDevTools(on('/a', respond(500)));
  await tab.page.goto('chrome://version');
  const popup = await tab.openPopup();
  await popup.sees('.notices', 'Chrome lets no extension debug this page');
  expect(await popup.frame.$eval('.master button', (control) => control.disabled)).toBe(true);
  await popup.close();
  await tab.page.goto(server.origin);
  await expect.poll(() => tab.status('/a')).toBe(500);
});

describe('when the worker is killed', () => {
  test('held requests are released, and rules and counters come back', async ({ tab, panel, chrome }) => {
    await panel.arm(
      on('/held', HOLD),
      on('/blocked', BLOCK),
      on('/second', respond(500), { when: { skip: 1, times: 1 } }),
    );
    expect(await tab.status('/second')).toBe(200);
    const call = await tab.start('/held');
    await expect.poll(() => tab.badge()).toBe('1');

    await chrome.killWorker();
    expect(await tab.fetch('/blocked')).toEqual(NETWORK_ERROR);
    expect(await call.outcome()).toMatchObject({ status: 200 });
    await panel.sees('.notice', '1 held request went through');
    expect([await tab.status('/second'), await tab.status('/second')]).toEqual([500, 200]);
    await tab.start('/held?again');
    await panel.holds('GET /held?again');
  });

  test('a held response whose body has been read goes on too', async ({ tab, chrome }) => {
    await tab.panel.arm(
      on('/a', { type: 'corrupt', mode: 'truncate' }),
      on('/a', { type: 'hold', stage: 'response' }),
    );
    const call = await tab.start('/a');
    await tab.panel.holds('GET /a');
    // The count is saved for the next worker along with the badge, which can be after the panel has it.
    await expect.poll(() => tab.badge()).toBe('1');
    await chrome.killWorker();
    expect(await call.outcome()).toMatchObject({ status: 200 });
    await tab.panel.sees('.notice', '1 held request went through');
  });

  test('with DevTools closed, an alarm wakes it, and nothing is left hanging', async ({
    server,
    onTestFinished,
  }) => {
    // A browser of its own, since any open panel would wake the worker first.
    const chrome = await startChrome();
    onTestFinished(() => chrome.close());
    const tab = await Tab.open(chrome, server.origin);
    await tab.armWithoutDevTools(on('/held', HOLD), on('/broken', respond(500)));
    const call = await tab.start('/held');
    await expect.poll(() => tab.badge()).toBe('1');
    const alarms = await chrome.inWorker(() => chrome.alarms.getAll());
    expect(alarms).toMatchObject([{ periodInMinutes: 0.5 }]);
    // The same alarm, only sooner, which Chrome allows an unpacked extension.
    await chrome.inWorker((name) => chrome.alarms.create(name, { periodInMinutes: 0.03 }), alarms[0].name);
    await chrome.killWorker();
    expect(await call.outcome()).toMatchObject({ status: 200 });
    await expect.poll(() => tab.status('/broken')).toBe(500);
  });
});

test('when Chrome refuses a command, the request goes on and its row says so', async ({
  tab,
  panel,
  server,
}) => {
  // No one may set this header, as Chrome points out only when asked to.
  await panel.arm(on('/a', { type: 'rewrite', request: { headers: { 'Proxy-Connection': 'close' } } }));
  expect(await tab.status('/a')).toBe(200);
  expect(server.calls('/a')).toHaveLength(1);
  await panel.lists({ url: '/a', tags: ['Problem'] });
  await panel.inspect('/a', 'Faults');
  await panel.sees('.page', 'went on untouched. Chrome said: Unsafe header');
});

test('"Copy diagnostics" has the state and the debug log, and nothing of the user’s', async ({
  tab,
  panel,
  server,
}) => {
  await panel.arm(
    on('/private-path', { type: 'rewrite', request: { headers: { 'Proxy-Connection': 'secret-header' } } }),
    on('/mocked', respond(500, { body: 'secret-mock' })),
  );
  await panel.click('Conditions');
  await panel.click('HTTP credentials');
  await panel.fill('User name', 'secret-name');
  await panel.fill('Password', 'secret-password');
  await panel.submit('Apply');
  await tab.fetch('/private-path?token=secret-token', { method: 'POST', body: 'secret-body' });
  const text = await panel.copied(() => panel.click('Help').then(() => panel.click('Copy diagnostics')));
  for (const line of [
    /^Faultline \d/,
    /Debugger: attached/,
    /Rules on: 1 rewrite, 1 respond/,
    /Conditions: credentials/,
    /Could not apply a fault: Unsafe header/,
  ])
    expect(text).toMatch(line);
  expect(text).not.toMatch(new RegExp(`secret|private|:${server.port}`));
});
