import { describe, expect } from 'vitest';
import { BLOCK, on, respond, test } from '../support/fixtures.ts';
import { installServiceWorker, PASSING_WORKER } from '../support/service-worker.ts';

const PROBE = 'fetch("/api/probe").then((response) => response.status, () => "TypeError")';
const FAULTS = [
  [BLOCK, 'TypeError'],
  [respond(503), 503],
];
const SERVICE_WORKER = `${PASSING_WORKER} onmessage = async ({ source }) => source.postMessage(await ${PROBE});`;

const loadScript = (page, src) =>
  page.evaluate(
    (src) =>
      new Promise((resolve) => {
        const report = ({ type }) => resolve(type);
        document.head.append(
          Object.assign(document.createElement('script'), { src, onload: report, onerror: report }),
        );
      }),
    src,
  );

describe.for(FAULTS)('%j reaches', ([action, outcome]) => {
  test('the first request of a load, and of a reload', async ({ tab, panel, server }) => {
    server.file('/early', `<head><script>window.early = ${PROBE}</script>`);
    await panel.arm(on('/api/probe', action));
    await tab.page.goto(`${server.origin}/early`);
    expect(await tab.page.evaluate('early')).toBe(outcome);
    await tab.page.reload();
    expect(await tab.page.evaluate('early')).toBe(outcome);
  });

  test('the first request of cross-site frames at any depth', async ({ tab, panel, server }) => {
    const report = `<script>${PROBE}.then((outcome) => top.postMessage(outcome, '*'))</script>`;
    server.file('/outer', `${report}<iframe src="http://inner.localhost:${server.port}/inner"></iframe>`);
    server.file('/inner', report);
    await panel.arm(on('/api/probe', action));
    const outcomes = await tab.page.evaluate(
      (src) =>
        new Promise((resolve) => {
          const all = [];
          window.onmessage = ({ data }) => all.push(data) === 2 && resolve(all);
          document.body.append(Object.assign(document.createElement('iframe'), { src }));
        }),
      `${server.crossSite}/outer`,
    );
    expect(outcomes).toEqual([outcome, outcome]);
    await panel.sees('.rule', '2 hits');
  });

  test('a new worker, and one that was already running', async ({ tab, panel, server }) => {
    server.file('/worker.js', `onmessage = async () => postMessage(await ${PROBE})`);
    const ask = (name) =>
      tab.page.evaluate(
        (name) =>
          new Promise((resolve) => {
            window[name] ??= new Worker('/worker.js');
            window[name].onmessage = ({ data }) => resolve(data);
            window[name].postMessage('');
          }),
        name,
      );
    expect(await ask('old')).toBe(200);
    await panel.arm(on('/api/probe', action));
    expect([await ask('old'), await ask('fresh')]).toEqual([outcome, outcome]);
    await panel.sees('.rule', '2 hits');
  });

  test('a service worker and the page behind it, and the panel says what that means', async ({
    tab,
    panel,
    server,
  }) => {
    await installServiceWorker(tab.page, server, SERVICE_WORKER);
    await panel.arm(on('/api/probe', action));
    expect(await tab.status('/api/probe')).toBe(outcome);
    const own = await tab.page.evaluate(
      () =>
        new Promise((resolve) => {
          navigator.serviceWorker.onmessage = ({ data }) => resolve(data);
          navigator.serviceWorker.controller.postMessage('');
        }),
    );
    expect(own).toBe(outcome);
    await tab.page.reload();
    expect(await tab.status('/api/probe')).toBe(outcome);
    expect(server.calls('/api/probe')).toEqual([]);
    await panel.sees('.notice', 'also reach the site’s other tabs');
    await panel.sees('.rule', '3 hits');
  });

  test('a beacon', async ({ tab, panel, server }) => {
    await panel.arm(on('/beacon', action));
    await tab.page.evaluate(() => navigator.sendBeacon('/beacon', 'bye'));
    await panel.sees('.rule', '1 hit');
    expect(server.calls('/beacon')).toEqual([]);
  });

  test('a hop of a redirect', async ({ tab, panel, server }) => {
    server.redirect('/one', '/two');
    server.redirect('/two', '/api/probe');
    await panel.arm(on('/api/probe', action));
    expect(await tab.status('/one')).toBe(outcome);
    await panel.lists({ url: '/two', status: '302', tags: [] });
    await panel.lists({ url: '/api/probe', tags: [expect.any(String)] });
    expect(server.calls('/api/probe')).toEqual([]);
  });

  test('what is in the disk cache and the memory cache', async ({ tab, panel, server }) => {
    for (const path of ['/cached.js', '/cached']) server.file(path, '1', { 'Cache-Control': 'max-age=600' });
    expect([await loadScript(tab.page, '/cached.js'), await tab.status('/cached')]).toEqual(['load', 200]);
    await panel.arm(on('/cached*', action));
    expect([await loadScript(tab.page, '/cached.js'), await tab.status('/cached')]).toEqual([
      'error',
      outcome,
    ]);
  });
});

test('a script that a schedule let into the cache is still counted', async ({ tab, panel, server }) => {
  server.file('/cached.js', '1', { 'Cache-Control': 'max-age=600' });
  await panel.arm(on('/cached.js', BLOCK, { when: { skip: 1, times: 1 } }));
  const load = () => loadScript(tab.page, '/cached.js');
  expect([await load(), await load(), await load()]).toEqual(['load', 'error', 'load']);
});

test('a script from a service worker’s cache is named as out of reach, until the worker is bypassed', async ({
  tab,
  panel,
  server,
}) => {
  await installServiceWorker(tab.page, server, 'onfetch = (event) => event.respondWith(new Response("1"))');
  await panel.arm(on('/from-cache', respond(500)));
  expect(await loadScript(tab.page, '/from-cache')).toBe('load');
  await panel.lists({ url: '/from-cache', tags: ['Problem'] });
  await panel.inspect('/from-cache', 'Headers');
  await panel.sees('.page', 'Served fromservice worker');
  await panel.click('Faults');
  await panel.sees('.page', 'only fetch and XHR can be stopped in front of one');
  await panel.click('Conditions');
  await panel.click('Bypass service worker');
  await panel.submit('Apply');
  expect(await loadScript(tab.page, '/from-cache')).toBe('error');
});

test('a shared worker is named as out of reach', async ({ tab, panel, server }) => {
  server.file('/shared.js', `onconnect = async ({ ports }) => ports[0].postMessage(await ${PROBE})`);
  await panel.arm(on('/api/probe', respond(500)));
  const status = await tab.page.evaluate(
    () =>
      new Promise((resolve) => {
        window.shared = new SharedWorker('/shared.js');
        window.shared.port.onmessage = ({ data }) => resolve(data);
      }),
  );
  expect(status).toBe(200);
  await panel.sees('.notices', 'shared worker');
});

describe('with DevTools closed, a block rule calls in the debugger for a service worker', () => {
  test('that was there before', async ({ newTab, server }) => {
    const tab = await newTab();
    await installServiceWorker(tab.page, server, SERVICE_WORKER);
    await tab.armWithoutDevTools(on('/api/probe', BLOCK));
    await tab.page.reload();
    expect(await tab.status('/api/probe')).toBe('TypeError');
  });

  test('that comes later', async ({ newTab, server }) => {
    const tab = await newTab();
    await tab.armWithoutDevTools(on('/api/probe', BLOCK));
    expect(await tab.isDebugged()).toBe(false);
    await installServiceWorker(tab.page, server, SERVICE_WORKER);
    await expect.poll(() => tab.status('/api/probe')).toBe('TypeError');
  });
});

test('a frame and a worker from before the debugger came are reached', async ({ newTab, server }) => {
  server.file('/worker.js', `onmessage = async () => postMessage(await ${PROBE})`);
  server.file(
    '/host',
    `<script>worker = new Worker('/worker.js')</script><iframe src="${server.crossSite}/"></iframe>`,
  );
  const tab = await newTab(`${server.origin}/host`);
  const askWorker = () =>
    tab.page.evaluate(
      'new Promise((resolve) => { worker.onmessage = ({ data }) => resolve(data); worker.postMessage(""); })',
    );
  expect(await askWorker()).toBe(200);
  await tab.armWithoutDevTools(on('/api/probe', respond(503)));
  expect([await tab.page.frames()[1].evaluate(PROBE), await askWorker()]).toEqual([503, 503]);
});
