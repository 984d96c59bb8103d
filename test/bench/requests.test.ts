import { chromium } from '@playwright/test';
import { expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { launchBrowser } from '../../src/node/launch.ts';
import { RuleSet } from '../../src/rules/rule-set.ts';
import { startChrome } from '../support/chrome.ts';
import { BLOCK, on, respond, test } from '../support/fixtures.ts';
import { request, rule } from '../support/rules.ts';
import { Tab } from '../support/tab.ts';
import { listenBarely, startBareChrome } from './bare-extension.ts';
import { alternate, report, timeFetches } from './measure.ts';

const many = (length, make) => Array.from({ length }, (_, index) => make(index));

test('block rules only, DevTools closed', async ({ server, onTestFinished }) => {
  const chrome = await startChrome();
  onTestFinished(() => chrome.close());
  const tab = await Tab.open(chrome, server.origin);
  await (await tab.openPanel()).arm(...many(20, (index) => on(`/blocked/${index}/:id`, BLOCK)));
  await tab.closePanelAndDetach();
  const [ours, beside] = await alternate(
    [tab, await Tab.open(chrome, server.origin)].map(
      ({ page }) =>
        () =>
          timeFetches(page, '/untouched', 200),
    ),
    31,
  );
  expect(await tab.status('/blocked/0/1')).toBe('TypeError');
  report('block rules, against a bare tab of the same browser', ours, beside, 1.03);
});

test('the panel listing, 200 rules armed', async ({ server, onTestFinished }) => {
  const browsers = [await startChrome(), await startBareChrome()];
  onTestFinished(() => Promise.all(browsers.map((each) => each.close())));
  const [tab, other] = await Promise.all(browsers.map((each) => Tab.open(each, server.origin)));
  await (await tab.openPanel()).arm(...many(200, (index) => on(`/api/resource${index}/:id`, respond(500))));
  await other.page.openDevTools();
  await listenBarely(other, '*/api/resource0/*');
  const [ours, theirs] = await alternate(
    [tab, other].map(
      ({ page }) =>
        () =>
          timeFetches(page, '/untouched', 200),
    ),
    21,
  );
  await tab.panel.sees('.summary', '4,400 requests');
  expect([
    await tab.status('/api/resource199/1'),
    (await other.chrome.inWorker(() => self.heard)) > 4400,
  ]).toEqual([500, true]);
  report('panel listing with 200 rules', ours, theirs, 1.15);
});

test('the engine in Node against page.route', async ({ server, onTestFinished }) => {
  const browser = await launchBrowser({});
  const playwright = await chromium.launch({
    executablePath: process.env.CHROME_PATH,
    chromiumSandbox: process.getuid?.() !== 0,
  });
  onTestFinished(() => Promise.all([browser.close(), playwright.close()]));
  const pages = [];
  for (const traffic of [true, false]) {
    pages.push(await (await browser.createBrowserContext()).newPage());
    await (await attach(pages.at(-1), { traffic })).arm(on('/mocked', respond(201, { json: {} })));
  }
  pages.push(await playwright.newPage());
  await pages.at(-1).route(
    ({ pathname }) => pathname === '/mocked',
    (route) => route.fulfill({ status: 201, json: {} }),
  );
  for (const page of pages) await page.goto(server.origin);
  for (const [url, status] of [
    ['/untouched', 200],
    ['/mocked', 201],
  ]) {
    const [cli, lean, theirs] = await alternate(
      pages.map((page) => () => timeFetches(page, url, status)),
      21,
    );
    report(`${url} as the CLI runs`, cli, theirs, 0.8);
    report(`${url} with traffic: false`, lean, theirs, 0.8);
  }
  expect(server.calls('/mocked')).toEqual([]);
});

test('deciding a request', async () => {
  const matches = [
    (n) => ({ path: `/api/resource${n}/:id` }),
    (n) => ({ url: `cdn${n}.example/assets` }),
    (n) => ({ regex: `/v\\d+/feed${n}$` }),
    (n) => ({ graphql: `Load${n}` }),
  ];
  const side = (count) => {
    const rules = new RuleSet();
    rules.replace(many(count, (index) => rule(matches[index % 4](index))));
    const requests = many(40, (index) =>
      request(index % 4 === 0 ? `/api/resource${index}/7?full=1` : `/api/users/${index}/orders?page=2`),
    );
    return () => {
      const started = performance.now();
      let hits = 0;
      for (let index = 0; index < 20_000; index++) hits += rules.matching({ ...requests[index % 40] }).length;
      expect(hits).toBe(5000);
      return (performance.now() - started) / 20;
    };
  };
  const [large, small] = await alternate([side(5000), side(50)], 7);
  report('deciding among 5,000 rules, against 50', large, small, 3, 'µs');
});
