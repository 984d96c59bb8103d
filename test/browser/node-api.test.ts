import { chromium } from '@playwright/test';
import { afterAll, beforeAll, describe, expect, vi } from 'vitest';
import { attach, play, ScenarioError } from '../../src/node/index.ts';
import { block, restore } from '../../src/scenario/index.ts';
import { call, scenarioOf, serveApp } from '../support/apps.ts';
import { BLOCK, HOLD, on, postJson, respond, test } from '../support/fixtures.ts';
import { launchPlainBrowser, PLAYWRIGHT_LAUNCH } from '../support/plain-browser.ts';
import { TODOS } from '../support/server.ts';
import { firstStatusesOfWorkers, installServiceWorker } from '../support/service-worker.ts';
import { fetchOutcome, NETWORK_ERROR } from '../support/tab.ts';

describe.for([
  ['Puppeteer', () => launchPlainBrowser({ networkEnabled: true })],
  ['Playwright', () => chromium.launch(PLAYWRIGHT_LAUNCH)],
])('on a %s page', ([, launch]) => {
  let browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser.close());

  async function open(server, options) {
    const page = await browser.newPage();
    const faultline = await attach(page, options);
    await page.goto(server.origin);
    const request = (url, init = {}) =>
      page.evaluate(`(${fetchOutcome})(${JSON.stringify(url)}, ${JSON.stringify(init)})`);
    return { page, faultline, request };
  }

  test('rules are armed, counted and disarmed', async ({ server }) => {
    const { faultline, request } = await open(server, { traffic: false });
    const [blocked] = await faultline.arm([on('/a', BLOCK), on('/b', respond(503))]);
    expect([await request('/a'), (await request('/b')).status, faultline.hits(blocked)]).toEqual([
      NETWORK_ERROR,
      503,
      1,
    ]);
    await faultline.disarm(blocked);
    expect([(await request('/a')).status, (await request('/b')).status]).toEqual([200, 503]);
    await faultline.setConditions({ offline: true });
    expect(await request('/a')).toEqual(NETWORK_ERROR);
    await expect(faultline.arm(on('/a', respond(7)))).rejects.toThrow('action.status');
    await expect(faultline.waitForRequest('/a')).rejects.toThrow('traffic: false');
  });

  test('arm takes an endpoint or the builder’s rules, and an error’s stack starts at the caller', async ({
    server,
  }) => {
    const { faultline, request } = await open(server);
    await faultline.arm([{ match: 'POST /a', action: respond(503) }, block('/b', { scope: 'step' })]);
    await faultline.arm('GET /c/:id', respond(418), { when: { times: 1 } });
    const statuses = [];
    for (const call of [['/a'], ['/a', postJson(1)], ['/b'], ['/c/1'], ['/c/1']])
      statuses.push((await request(...call)).status);
    expect(statuses).toEqual([200, 503, undefined, 418, 200]);
    await faultline.disarm(restore('/b'));
    expect((await request('/b')).status).toBe(200);

    for (const [attempt, message] of [
      [() => faultline.arm(`GET ${server.origin}/a`, BLOCK), 'put a whole URL in "url"'],
      [() => faultline.arm('GET /a'), 'action:'],
      [() => faultline.arm(restore('/a')), 'Use the method disarm'],
      [() => faultline.disarm(block('/a')), 'disarm takes'],
      [() => faultline.waitForHeld('/a', { timeout: 1 }), 'for a held /a'],
      [async () => faultline.hits('block /b'), 'No rule "block /b" is armed'],
    ]) {
      const { stack } = await attempt().catch((error) => error);
      expect(stack.split('\n').slice(0, 2)).toEqual([
        expect.stringContaining(message),
        expect.stringContaining('node-api.test.ts'),
      ]);
    }
  });

  test('with "popups", a rule holds a popup’s first request', async ({ server }) => {
    const { page, faultline } = await open(server, { popups: true });
    await faultline.arm('/popup', HOLD);
    await page.evaluate('void open("/popup")');
    const held = await faultline.waitForHeld();
    expect([held.type, server.calls('/popup')]).toEqual(['document', []]);
    await faultline.detach();
    await expect.poll(() => server.calls('/popup')).toHaveLength(1);
  });

  test('a scenario answers the dialogs that it planned, and leaves the others to the page’s own listener', async ({
    server,
  }) => {
    const page = await browser.newPage();
    const asks = (toBe) => ({ type: 'expect', expression: '[prompt(), confirm()].join()', toBe });
    const playing = (toBe) =>
      play(
        scenarioOf('asks', [
          { type: 'navigate', url: server.origin },
          { type: 'dialog', text: 'Ann' },
          asks(toBe),
        ]),
        { page, onWarning() {} },
      );
    await playing('Ann,true');
    page.on('dialog', (dialog) => dialog.type() === 'confirm' && dialog.dismiss());
    await playing('Ann,false');
  });

  test('a call in front of a service worker is held, even while Playwright’s fake clock runs on', async ({
    server,
  }) => {
    const { page, faultline, request } = await open(server);
    await page.clock?.install();
    await installServiceWorker(page, server);
    await faultline.arm(on('/from-cache', HOLD));
    const outcome = request('/from-cache');
    const held = await faultline.waitForHeld();
    await page.clock?.runFor(20_000);
    held.release(respond(502));
    expect((await outcome).status).toBe(502);
  });

  test('a dedicated worker’s first call is stopped, though the driver lets the worker run at once', async ({
    server,
  }) => {
    const { page, faultline } = await open(server);
    await installServiceWorker(page, server);
    await faultline.arm(on('/from-cache', respond(500)));
    expect(await firstStatusesOfWorkers(page, server)).toEqual([500]);
  });

  test('held requests are awaited, inspected and settled', async ({ server }) => {
    const { faultline, request } = await open(server);
    const id = await faultline.arm(on('/a', HOLD));
    await faultline.arm(on('/b', { type: 'hold', stage: 'response' }));
    const first = request('/a', postJson({ n: 1 }));
    const held = await faultline.waitForHeld(id);
    expect(held).toMatchObject({ method: 'POST', json: { n: 1 }, stage: 'request' });
    const second = request('/b');
    const answered = await faultline.waitForHeld();
    expect((await answered.response()).json).toEqual(TODOS);
    await faultline.waitForIdle({ quietMs: 10 });
    expect([held.release(respond(418)), held.fail(), answered.fail('timedout')]).toEqual([true, false, true]);
    expect([(await first).status, await second]).toEqual([418, NETWORK_ERROR]);

    const third = request('/a');
    await faultline.waitForHeld(id);
    await faultline.detach();
    expect([(await third).status, (await request('/a')).status]).toEqual([200, 200]);
  });

  test('waits lose no race, and traffic is captured', async ({ server }) => {
    const { faultline, request } = await open(server);
    await faultline.arm(on('/mocked', respond(201, { json: 1 })));
    for (const url of ['/a?n=1', '/a?n=2', '/mocked']) await request(url);
    expect(await faultline.waitForResponse('GET /a')).toMatchObject({
      url: `${server.origin}/a?n=1`,
      json: TODOS,
    });
    expect((await faultline.waitForResponse('/a')).url).toContain('n=2');
    await faultline.waitForResponse('/mocked');
    faultline.mark();
    await expect(faultline.waitForRequest('/a', { timeout: 50 })).rejects.toThrow(
      'waited 0.05 s for the request /a',
    );
    expect((await faultline.traffic()).slice(2)).toMatchObject([
      { response: { json: TODOS }, faults: [] },
      { response: { status: 201, json: 1 }, faults: ['Answer /mocked with 201'] },
    ]);
  });

  test('a timeout of 0 or Infinity is no limit', async ({ server }) => {
    const { faultline, request } = await open(server);
    await faultline.arm(on('/a', HOLD));
    for (const timeout of [0, Infinity]) {
      const waits = Promise.all([
        faultline.waitForHeld(undefined, { timeout }),
        faultline.waitForRequest('/a', { timeout }),
      ]);
      const outcome = request('/a');
      (await waits)[0].release();
      expect([(await outcome).status, (await faultline.waitForResponse('/a', { timeout })).status]).toEqual([
        200, 200,
      ]);
      await faultline.waitForIdle({ timeout, quietMs: 20 });
    }
    await expect(faultline.waitForIdle({ timeout: -1 })).rejects.toThrow('timeout: must be');
  });

  test('play leaves a page detached when it cannot be set up', async ({ server }) => {
    const page = await browser.newPage();
    const opening = page.createCDPSession
      ? vi.spyOn(page, 'createCDPSession')
      : vi.spyOn(page.context(), 'newCDPSession');
    const scenario = scenarioOf('a', [{ type: 'include', scenario: 'missing' }]);
    await expect(play(scenario, { page, baseUrl: server.origin })).rejects.toThrow('no scenario "missing"');
    const session = await opening.mock.results[0].value;
    await expect(session.send('Runtime.evaluate', { expression: '0' })).rejects.toThrow('closed');
  });

  test('rules reach nested cross-site frames, workers and service workers', async ({ server }) => {
    const probe = 'fetch("/probe").then(({ status }) => location.pathname + " " + status)';
    const report = `<script>${probe}.then((status) => top.postMessage(status, '*'))</script>`;
    server.file('/outer', `${report}<iframe src="http://inner.localhost:${server.port}/inner"></iframe>`);
    server.file('/inner', report);
    server.file('/worker.js', `${probe}.then(postMessage)`);
    server.file(
      '/sw.js',
      `first = ${probe}; onmessage = async ({ source }) => source.postMessage(await first)`,
    );
    const { page, faultline } = await open(server);
    await faultline.arm(on('/probe', respond(503)));
    const statuses = await page.evaluate(
      (src) =>
        new Promise((resolve) => {
          const all = [];
          const note = ({ data }) => all.push(data) === 4 && resolve(all);
          for (const target of [window, navigator.serviceWorker, new Worker('/worker.js')])
            target.onmessage = note;
          document.body.append(Object.assign(document.createElement('iframe'), { src }));
          navigator.serviceWorker
            .register('/sw.js')
            .then(() => navigator.serviceWorker.ready)
            .then(({ active }) => active.postMessage(''));
        }),
      `${server.crossSite}/outer`,
    );
    expect(statuses.sort()).toEqual(['/inner 503', '/outer 503', '/sw.js 503', '/worker.js 503']);
  });

  test('play gives the variables, and can show the last step to the driver', async ({ server }) => {
    await serveApp(server, 'lab.ts');
    const page = await browser.newPage();
    const scenario = scenarioOf(
      'a',
      [
        { type: 'navigate', url: '/' },
        { type: 'click', selectors: ['aria/Press'] },
        call('Lab', 'fetch', [{ $ref: 'url' }], { as: 'got' }),
      ],
      [call('Lab', 'crash')],
    );
    const options = {
      page,
      baseUrl: server.origin,
      rules: [on('/a', respond(418))],
      variables: { url: '/a' },
    };
    let shown;
    const atLastStep = async () => {
      shown = await page.evaluate('document.querySelector("output").value');
    };
    expect(await play(scenario, { ...options, until: 'step1', atLastStep })).toEqual({
      url: '/a',
      got: { status: 418, text: '' },
    });
    expect(shown).toBe('Clicked, trusted: true');
    const error = await play(scenario, options).catch((thrown) => thrown);
    expect([error instanceof ScenarioError, error.step]).toEqual([true, 'step2']);
  });
});
