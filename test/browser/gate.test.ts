import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { attach, play } from '../../src/node/index.ts';
import { OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { BLOCK, HOLD, on, respond, chromeTest as test } from '../support/fixtures.ts';
import { firstStatusesOfWorkers, installServiceWorker } from '../support/service-worker.ts';
import { fetchOutcome, NETWORK_ERROR } from '../support/tab.ts';

const FROM_MSW = { status: 200, text: '{"name":"From MSW","beta":null}' };
const NATIVE =
  '[fetch, XMLHttpRequest, XMLHttpRequest.prototype.send].every((f) => String(f).includes(f.name))';

async function serveMsw(server) {
  await serveApp(server, 'msw-app.ts');
  server.file('/mockServiceWorker.js', readFileSync('node_modules/msw/lib/mockServiceWorker.js', 'utf8'));
  server.file(
    '/',
    '<!doctype html><link rel="icon" href="data:,"><main></main><script type="module" src="/app.js"></script>',
    {
      'Content-Security-Policy': "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:",
    },
  );
}

const firstOutcome = async (page) =>
  (await page.waitForSelector('output')).evaluate((output) => output.textContent);
async function openMsw({ page }, server) {
  await serveMsw(server);
  await page.reload();
  expect(await firstOutcome(page)).toBe('200');
}

const request = (page, url, init = {}) => page.evaluate(fetchOutcome, url, init);
const xhr = (page, url) =>
  page.evaluate(
    (url) =>
      new Promise((resolve) => {
        const xhr = new XMLHttpRequest();
        xhr.onloadend = () => resolve({ status: xhr.status, text: xhr.responseText });
        xhr.open('GET', url);
        xhr.send();
      }),
    url,
  );

describe('in the panel, on an app that MSW mocks under a strict policy', () => {
  test('Hold, Fail and Block on a row reach the app, and a release gets the worker’s answer', async ({
    tab,
    panel,
    server,
  }) => {
    await openMsw(tab, server);
    await panel.onRow('/api/me', 'Hold');
    await panel.sees('.rule', 'Hold');
    const held = [request(tab.page, '/api/me'), xhr(tab.page, '/api/me')];
    await panel.holds('GET /api/me', 'GET /api/me');
    expect(await tab.page.evaluate('handled')).toBe(1);
    await panel.click('Release all');
    expect(await Promise.all(held)).toMatchObject([FROM_MSW, FROM_MSW]);
    await panel.sees('.rule', '2 hits');
    const rows = async () =>
      (await panel.rows())
        .filter(({ url }) => url === '/api/me')
        .map(({ status, tags }) => [status, ...tags].join());
    await expect.poll(rows).toEqual(['200', '200,Hold', '200,Hold']);

    await panel.onRow('/api/me', 'Block');
    await panel.sees('.rule', 'Block');
    expect([await request(tab.page, '/api/me'), await xhr(tab.page, '/api/me')]).toEqual([
      NETWORK_ERROR,
      { status: 0, text: '' },
    ]);
    await panel.lists({ url: '/api/me', status: expect.stringContaining('blocked'), tags: ['Block'] });
    expect([await tab.page.evaluate('handled'), server.calls('/api/me')]).toEqual([3, []]);
  });

  test('a call that gets round the gate says so, and the reload that is offered mends it', async ({
    tab,
    panel,
    server,
  }) => {
    await openMsw(tab, server);
    await panel.arm(on('/api/me', respond(503)));
    const viaKept = () => tab.page.evaluate('keptFetch("/api/me").then(({ status }) => status)');
    expect(await viaKept()).toBe(200);
    await panel.lists({ url: '/api/me', status: '200', tags: ['Problem'] });
    await Promise.all([tab.page.waitForNavigation(), panel.click('Reload page')]);
    expect([await firstOutcome(tab.page), await viaKept()]).toEqual(['503', 503]);
    await expect.poll(() => panel.text('.notices')).not.toContain('Reload page');
  });
});

test('a dedicated worker’s first call is stopped, though DevTools lets the worker run at once', async ({
  tab,
  panel,
  server,
}) => {
  await installServiceWorker(tab.page, server);
  await panel.arm(on('/from-cache', respond(500)));
  expect(await firstStatusesOfWorkers(tab.page, server)).toEqual([500]);
});

test('a scenario sabotages MSW from the first load in a fresh browser', async ({ page, server }) => {
  await serveMsw(server);
  const shows = { type: 'waitForElement', selectors: ['output'], properties: { textContent: '500' } };
  const warnings = [];
  const scenario = { ...scenarioOf('down', [OPEN, shows]), rules: [on('/api/me', respond(500))] };
  await play(scenario, { page, baseUrl: server.origin, onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([]);
});

describe('behind a service worker', () => {
  async function open(page, server, script) {
    await page.goto(server.origin);
    await installServiceWorker(page, server, script);
    return attach(page);
  }

  test.for([
    ['passes it on', undefined],
    ['leaves it to the network', 'onfetch = () => {}'],
    ['asks for another URL', 'onfetch = (event) => event.respondWith(fetch(`${event.request.url}?v=2`))'],
    [
      'answers, and then refreshes',
      'onfetch = (event) => { event.respondWith(new Response("old")); event.waitUntil(fetch(event.request)) }',
    ],
  ])(
    'that %s, a request is faulted once, and has one row of the page’s',
    async ([, script], { page, server }) => {
      const faultline = await open(page, server, script);
      const id = await faultline.arm(on('/api/*', HOLD));
      const outcome = request(page, '/api/todos');
      (await faultline.waitForHeld()).release();
      expect((await outcome).status).toBe(200);
      await expect.poll(() => server.calls('/api/todos').length).toBe(1);
      const faulted = (await faultline.traffic()).filter(({ faults }) => faults.length > 0);
      expect([faultline.hits(id), faultline.held(), faulted.map(({ response }) => response?.status)]).toEqual(
        [1, [], [200]],
      );
    },
  );

  test('neither a redirect nor the worker’s own way of asking makes a rule fire again', async ({
    page,
    server,
  }) => {
    const faultline = await open(page, server);
    server.redirect('/api/old', '/api/new');
    server.file('/api/new', '12345678');
    await faultline.arm([
      on('/api/*', { type: 'corrupt', mode: 'truncate' }),
      { match: { path: '/plain', types: 'fetch' }, action: BLOCK },
    ]);
    expect([(await request(page, '/api/old')).text, (await xhr(page, '/plain')).status]).toEqual([
      '1234',
      200,
    ]);
  });

  test('its cached answer can be held, read and changed, and waits see what the app got', async ({
    page,
    server,
  }) => {
    const faultline = await open(page, server);
    await faultline.arm(on('/from-cache', { ...HOLD, stage: 'response' }));
    const outcome = request(page, '/from-cache');
    const held = await faultline.waitForHeld();
    expect((await held.response()).body).toBe('cached');
    held.release({ type: 'rewrite', response: { status: 503, body: 'edited' } });
    expect(await outcome).toMatchObject({ status: 503, text: 'edited' });
    expect(await faultline.waitForResponse('/from-cache')).toMatchObject({ status: 503, body: 'edited' });
  });

  test('switching off the last rule lets its call go on, as its row says', async ({ page, server }) => {
    const faultline = await open(page, server);
    await faultline.arm(on('/api/todos', HOLD));
    const outcome = request(page, '/api/todos');
    await faultline.waitForHeld();
    await faultline.disarm();
    expect((await outcome).status).toBe(200);
    const rows = async () =>
      (await faultline.traffic()).map(({ response, error, faults }) => [
        response?.status,
        error,
        faults.length,
      ]);
    // The second is the worker's own request.
    await expect.poll(rows).toEqual([
      [200, undefined, 1],
      [200, undefined, 0],
    ]);
    await expect.poll(() => page.evaluate(NATIVE)).toBe(true);
  });

  test('what a scenario still holds at its end never reaches the worker or the server', async ({
    page,
    server,
  }) => {
    await page.goto(server.origin);
    await installServiceWorker(page, server);
    server.file(
      '/pay',
      '<script>paid = fetch("/api/pay", { method: "POST" }).then(() => "sent", String)</script>',
    );
    const commands = [
      { ...OPEN, url: '/pay' },
      { type: 'waitForHeld', rule: 'pay' },
    ];
    const scenario = { ...scenarioOf('pay', commands), rules: [{ id: 'pay', ...on('/api/pay', HOLD) }] };
    await play(scenario, { page, baseUrl: server.origin });
    expect([await page.evaluate('paid'), server.calls('/api/pay')]).toEqual([
      'TypeError: Failed to fetch',
      [],
    ]);
  });

  test('what the page gives up on, or leaves behind, is held no longer, but for `keepalive`', async ({
    page,
    server,
  }) => {
    const faultline = await open(page, server);
    await faultline.arm([on('/a', HOLD), on('/kept', { type: 'delay', ms: 500 })]);
    await page.evaluate('window.aborter = new AbortController(); void fetch("/a", aborter).catch(() => {})');
    await faultline.waitForHeld();
    await page.evaluate('aborter.abort()');
    await expect.poll(() => faultline.held()).toEqual([]);
    await page.evaluate(
      'void fetch("/a"); void fetch("/kept", { method: "POST", body: "bye", keepalive: true })',
    );
    await faultline.waitForHeld();
    await page.goto(`${server.origin}/?next`);
    await expect
      .poll(() => [faultline.held(), server.calls('/kept').map(({ body }) => body)])
      .toEqual([[], ['bye']]);
    expect(server.calls('/a')).toEqual([]);
  });

  test('a rule that only the network can apply says so when the worker answers', async ({ page, server }) => {
    const faultline = await open(page, server);
    await faultline.arm(on('/from-cache', { type: 'rewrite', request: { headers: { Cookie: 'a=1' } } }));
    await request(page, '/from-cache');
    await expect
      .poll(() => faultline.warnings())
      .toEqual([expect.stringContaining('a service worker answered by itself')]);
  });

  test('the page has its own functions whenever no rule needs the gate, and never gains a global', async ({
    page,
    server,
  }) => {
    await page.goto(server.origin);
    const globals = () => page.evaluate('Reflect.ownKeys(window).map(String)');
    const before = await globals();
    const faultline = await attach(page);
    const id = await faultline.arm(on('/from-cache', BLOCK));
    await page.reload();
    expect(await page.evaluate(NATIVE)).toBe(true);
    await installServiceWorker(page, server);
    expect([await request(page, '/from-cache'), await page.evaluate(NATIVE), await globals()]).toEqual([
      NETWORK_ERROR,
      false,
      before,
    ]);
    await faultline.arm({ ...on('/from-cache', BLOCK), id, match: { types: ['image'] } });
    expect(await page.evaluate(NATIVE)).toBe(true);
    await page.reload();
    expect(await page.evaluate(NATIVE)).toBe(true);
  });

  test('a held call goes on when the debugger vanishes', async ({ page, server }) => {
    await page.goto(server.origin);
    await installServiceWorker(page, server);
    const session = await page.createCDPSession();
    const faultline = await attach({ createCDPSession: async () => session });
    await faultline.arm(on('/from-cache', HOLD));
    const outcome = request(page, '/from-cache');
    await faultline.waitForHeld();
    await session.detach();
    expect([(await outcome).text, await page.evaluate(NATIVE)]).toEqual(['cached', true]);
  });

  test('a held call stays held while the next page is slow to come', async ({ page, server }) => {
    const faultline = await open(page, server);
    await faultline.arm(on('/pay', HOLD));
    // Longer than a gate otherwise waits for the engine, which Chrome keeps from it meanwhile.
    server.route('/slow', (response) => setTimeout(() => response.end('next'), 4500));
    await page.evaluate('void fetch("/pay", { method: "POST" })');
    await faultline.waitForHeld();
    await page.goto(`${server.origin}/slow`);
    await expect.poll(() => faultline.held()).toEqual([]);
    expect(server.calls('/pay')).toEqual([]);
  });

  test('a frame of another origin is told nothing of the site’s rules, though they act on it', async ({
    page,
    server,
  }) => {
    await page.goto(server.origin);
    await page.evaluate(
      (src) =>
        new Promise((onload) =>
          document.body.append(
            Object.assign(document.createElement('iframe'), { src, onload: () => onload() }),
          ),
        ),
      server.crossSite,
    );
    const frame = page.frames()[1];
    await installServiceWorker(frame, server);
    // The gate matches URLs with `includes`, which its page can listen in on.
    await frame.evaluate(() => {
      const { includes } = String.prototype;
      window.overheard = [];
      String.prototype.includes = function (text) {
        overheard.push(text);
        return includes.call(this, text);
      };
    });
    await (await attach(page)).arm([on('/secret-path', BLOCK), on('/from-cache', respond(500))]);
    expect((await request(frame, '/from-cache')).status).toBe(500);
    expect(await frame.evaluate('overheard.join()')).not.toContain('secret');
  });
});
