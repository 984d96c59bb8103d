import { describe, expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { HOLD, on, postJson, respond, chromeTest as test } from '../support/fixtures.ts';
import { fetchOutcome } from '../support/tab.ts';

// What takes more than one request to show. `differential.test.ts` has the rest.

const request = (page, url, init = {}) => page.evaluate(fetchOutcome, url, init);
const rewriteHeaders = (headers) => ({ type: 'rewrite', response: { headers } });
const BETA = { type: 'rewrite', request: { headers: { 'X-Beta': '1' } } };

const bannerOf = (page) => page.evaluate('document.querySelector("faultline-host").shadowRoot.textContent');

async function open(page, server, ...rules) {
  const faultline = await attach(page);
  await page.goto(server.origin);
  await faultline.arm(rules);
  return faultline;
}

const openLinkWith = async (page, server, ...rules) => {
  await serveApp(server, 'plain.ts', { scenarios: [{ ...scenarioOf('faulted', []), rules }] });
  expect(await openLink(page, `${server.origin}/?scenario=faulted`)).toBe('ready');
};

describe('a rule leaves nothing in the cache', () => {
  const serve = (server) =>
    server.route('/c', (response, { headers }) =>
      response.writeHead(200, { 'Cache-Control': 'max-age=600' }).end(headers['x-beta'] ?? 'plain'),
    );

  test('in the panel', async ({ tab, panel, server }) => {
    serve(server);
    await panel.arm(on('/c', BETA));
    expect((await tab.fetch('/c')).text).toBe('1');
    await panel.setArmed(false);
    expect((await tab.fetch('/c')).text).toBe('plain');
  });

  test('in a link', async ({ page, server }) => {
    serve(server);
    await openLinkWith(page, server, on('/c', BETA));
    expect((await request(page, '/c')).text).toBe('1');
    await page.goto(server.origin);
    expect((await request(page, '/c')).text).toBe('plain');
  });

  test('and one that forbids caching, or loses the response, has the server asked each time', async ({
    page,
    server,
  }) => {
    serve(server);
    const faultline = await open(page, server);
    await request(page, '/c');
    for (const action of [
      rewriteHeaders({ 'Cache-Control': 'no-store' }),
      { type: 'fail', stage: 'response' },
    ]) {
      await faultline.arm({ id: 'one', ...on('/c', action) });
      await request(page, '/c');
    }
    expect(server.calls('/c')).toHaveLength(3);
  });

  test('not even a mocked script in memory, once Node detaches', async ({ page, server }) => {
    server.file('/a.js', 'window.from = "server"');
    server.file('/', '<script src="/a.js"></script>');
    const mock = respond(200, { body: 'window.from = "mock"', headers: { 'Cache-Control': 'max-age=600' } });
    const faultline = await open(page, server, on('/a.js', mock));
    const load = () => page.goto(`${server.origin}/?${Math.random()}`).then(() => page.evaluate('from'));
    expect(await load()).toBe('mock');
    await faultline.detach();
    expect(await load()).toBe('server');
  });
});

describe('with a changed header', () => {
  test('a page streams without its policy, and its frames and the next page keep theirs', async ({
    tab,
    panel,
    server,
  }) => {
    const headers = { 'Content-Type': 'text/html', 'Content-Security-Policy': "script-src 'none'" };
    const script = '<script>window.ran = true</script>';
    server.file('/strict', script, headers);
    server.route('/slow', (response) =>
      response
        .writeHead(200, headers)
        .write(`${script}<iframe src="/strict" onload="window.framed = true"></iframe>`),
    );
    await panel.arm(on('/slow', rewriteHeaders({ 'Content-Security-Policy': null })));
    await tab.page.evaluate('location = "/slow"');
    await tab.page.waitForFunction('window.framed');
    expect(await tab.page.evaluate('[window.ran, frames[0].ran]')).toEqual([true, null]);
    await tab.page.goto(`${server.origin}/strict`);
    expect(await tab.page.evaluate('window.ran')).toBeUndefined();
  });

  test('a stream streams, and gets its cookie', async ({ page, server }) => {
    server.stream('/chat', 'text/plain', 'first');
    await open(
      page,
      server,
      on('/chat', rewriteHeaders({ 'Content-Type': 'text/x-chat', 'Set-Cookie': 'a=1' })),
    );
    const seen = await page.evaluate(async () => {
      const { headers, body } = await fetch('/chat', { method: 'POST' });
      const { value } = await body.getReader().read();
      return [headers.get('content-type'), new TextDecoder().decode(value), document.cookie];
    });
    expect(seen).toEqual(['text/x-chat', 'first', 'a=1']);
  });

  test('a cookie that the server may not replace keeps its old value', async ({ page, server }) => {
    server.file('/in', '', { 'Set-Cookie': 'id=old; HttpOnly' });
    server.file('/out', '', { 'Set-Cookie': 'id=; Max-Age=0' });
    await open(page, server, on('/out', rewriteHeaders({ 'Set-Cookie': null })));
    for (const path of ['/in', '/out', '/who']) await request(page, path);
    expect(server.calls('/who')[0].headers.cookie).toBe('id=old');
  });
});

describe('a `keepalive` request outlives its page, and no other does', () => {
  const SEND =
    'for (const keepalive of [true, false]) fetch(`/bye/${keepalive}`, { method: "POST", keepalive })';

  test('when it is delayed', async ({ tab, panel, server, onTestFinished }) => {
    await panel.arm(on('/bye/*', { type: 'delay', ms: 60_000 }));
    await tab.page.evaluate(`${SEND}; 0`);
    await panel.sees('.rule', '2 hits');
    await panel.click('Keep log');
    onTestFinished(() => panel.click('Keep log'));
    await tab.page.goto(`${server.origin}/?next`);
    await panel.lists({ url: '/bye/false', status: expect.stringContaining('canceled') });
    await panel.setArmed(false);
    await expect.poll(() => server.calls('/bye/true')).toHaveLength(1);
    expect(server.calls('/bye/false')).toEqual([]);
  });

  test.for([
    ['a reload', (page) => page.reload()],
    ['another site', (page, server) => page.goto(server.crossSite)],
  ])('when it is held, after %s', async ([, leave], { page, server }) => {
    const faultline = await open(page, server, on('/bye/*', HOLD));
    await page.evaluate(`${SEND}; 0`);
    await expect.poll(() => faultline.held()).toHaveLength(2);
    await leave(page, server);
    await expect.poll(() => faultline.held().map(({ url }) => url)).toEqual([`${server.origin}/bye/true`]);
    faultline.held()[0].release();
    await expect.poll(() => server.calls('/bye/true')).toHaveLength(1);
    expect(server.calls('/bye/false')).toEqual([]);
  });

  test('when its frame is removed, as does a beacon', async ({ page, server }) => {
    const faultline = await open(page, server, on('/bye/*', HOLD));
    server.file('/frame', `<script>${SEND}; navigator.sendBeacon('/bye/beacon')</script>`);
    await page.evaluate('document.body.innerHTML = "<iframe src=/frame></iframe>"');
    await expect.poll(() => faultline.held()).toHaveLength(3);
    await page.evaluate('document.body.replaceChildren()');
    const paths = (requests) =>
      requests
        .map(({ url }) => url.split('/bye/')[1])
        .filter(Boolean)
        .sort();
    await expect.poll(() => paths(faultline.held())).toEqual(['beacon', 'true']);
    await faultline.disarm();
    await expect.poll(() => paths(server.seen)).toEqual(['beacon', 'true']);
  });

  test('in a link', async ({ page, server }) => {
    await openLinkWith(page, server, on('/bye/*', { type: 'delay', ms: 60_000 }));
    await page.evaluate(`${SEND}; 0`);
    await page.goto(server.origin);
    await expect.poll(() => server.calls('/bye/true')).toHaveLength(1);
    expect(server.calls('/bye/false')).toEqual([]);
  });
});

describe.for(['prefetch', 'prerender'])('a page that speculation rules %s gets its fault', (kind) => {
  const FAULT = on('/next', respond(500, { body: 'fault' }));

  async function speculate(page, server) {
    server.file('/next', 'real');
    server.file(
      '/menu',
      `<script type="speculationrules">{"${kind}":[{"urls":["/next"]}]}</script><a href="/next">Next</a>`,
    );
    await page.goto(`${server.origin}/menu`);
    await expect.poll(() => server.calls('/next')).toHaveLength(1);
  }
  const follow = (page) =>
    Promise.all([page.waitForNavigation(), page.evaluate('document.links[0].click()')]);
  const text = (page) => page.evaluate('document.body.textContent');

  test('from a rule armed afterwards, in the panel', async ({ tab, panel, server }) => {
    await speculate(tab.page, server);
    await panel.lists({ url: '/next' });
    await panel.arm(FAULT);
    await follow(tab.page);
    expect(await text(tab.page)).toBe('fault');
  });

  test('from a rule armed before, and from a late attach', async ({ page, server }) => {
    await speculate(page, server);
    await (await attach(page)).arm(FAULT);
    await follow(page);
    expect(await text(page)).toBe('fault');
    await page.goto(`${server.origin}/menu`);
    await follow(page);
    await expect.poll(() => text(page).catch(String)).toBe('fault');
  });
});

describe('a mocked page on localhost', () => {
  const PAGE = on('/mocked', respond(200, { body: '<h1>Mocked</h1>' }));
  const connect = (page, server) =>
    page.evaluate(
      (port) =>
        new Promise((resolve) =>
          Object.assign(new WebSocket(`ws://127.0.0.1:${port}`), {
            onopen: () => resolve('open'),
            onerror: () => resolve('error'),
          }),
        ),
      server.port,
    );

  test('reaches other ports and its socket in Node', async ({ page, server, otherServer }) => {
    otherServer.file('/api', '', { 'Access-Control-Allow-Origin': '*' });
    await open(page, server, PAGE);
    await page.goto(`${server.origin}/mocked`);
    expect([(await request(page, `${otherServer.origin}/api`)).status, await connect(page, server)]).toEqual([
      200,
      'open',
    ]);
  });

  test('is told in the panel what to allow', async ({ tab, panel, server }) => {
    await panel.arm(PAGE);
    await tab.page.goto(`${server.origin}/mocked`);
    expect(await connect(tab.page, server)).toBe('error');
    await panel.sees('.notices', 'allow "Apps on device" and "Local network"');
    await panel.lists({ type: 'websocket', tags: ['Problem'] });
    await tab.page.goto(server.origin);
    await expect.poll(() => panel.text('.notices')).toBe('');
  });
});

test('a throttle that other throttling overrides says so, and is not listed as a fault', async ({
  page,
  server,
}) => {
  const other = await page.createCDPSession();
  const throttleAll = (matchedNetworkConditions) =>
    other.send('Network.emulateNetworkConditionsByRule', { offline: false, matchedNetworkConditions });
  await other.send('Network.enable');
  await throttleAll([{ urlPattern: '', latency: 1, downloadThroughput: -1, uploadThroughput: -1 }]);
  const faultline = await open(page, server, on('/slow', { type: 'throttle', latencyMs: 2 }));
  const last = async () => (await request(page, '/slow')) && (await faultline.traffic()).at(-1);
  expect(await last()).toMatchObject({ faults: [], warnings: [expect.stringContaining('No throttling')] });
  await throttleAll([]);
  expect(await last()).toMatchObject({ faults: [expect.stringContaining('Throttle')], warnings: [] });
});

test('a row has the status that the page got, whether or not it read the body', async ({
  tab,
  panel,
  server,
}) => {
  server.route('/endless', (response) => response.writeHead(200).write('['));
  await panel.arm(on('/empty', respond(500)));
  await tab.page.evaluate(async () => {
    await fetch('/empty');
    await fetch('/head', { method: 'HEAD' });
    await (await fetch('/endless')).body.cancel();
  });
  await panel.lists({ url: '/endless', status: '200, canceled' });
  expect((await panel.rows()).slice(-3).map(({ status }) => status)).toEqual(['500', '200', '200, canceled']);
});

test('the switch is busy until a rule is live, which a frozen page puts off', async ({
  tab,
  panel,
  server,
}) => {
  const stalled = new Promise((resolve) => server.route('/stall', resolve));
  const frozen = tab.page.evaluate(
    'xhr = new XMLHttpRequest(); xhr.open("GET", "/stall", false); xhr.send()',
  );
  const response = await stalled;
  await panel.frame.evaluate(() => {
    window.wasBusy = new Promise((resolve) =>
      new MutationObserver(
        () => document.querySelector('.rule') && resolve(document.querySelector('.master').ariaBusy),
      ).observe(document.body, { subtree: true, childList: true }),
    );
  });
  const armed = panel.arm(on('/a', HOLD));
  expect(await panel.frame.evaluate('wasBusy')).toBe('true');
  response.end();
  await Promise.all([frozen, armed]);
});

describe('in a link', () => {
  test('an XHR reads a mock in the charset that its XML names, as it reads the server’s', async ({
    page,
    server,
  }) => {
    const body = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>Köln</a>', 'latin1');
    const headers = { 'Content-Type': 'application/xml' };
    server.file('/real', body, headers);
    await openLinkWith(
      page,
      server,
      on('/mocked', respond(200, { headers, base64: body.toString('base64') })),
    );
    const textsOf = (url) =>
      page.evaluate((url) => {
        const read = (responseType) =>
          new Promise((resolve) => {
            const xhr = Object.assign(new XMLHttpRequest(), { responseType });
            xhr.onload = () =>
              resolve(xhr.response.documentElement?.textContent ?? xhr.response.slice(-8, -4));
            xhr.open('GET', url);
            xhr.send();
          });
        return Promise.all(['', 'document', 'text'].map(read));
      }, url);
    const texts = ['Köln', 'Köln', 'K\uFFFDln'];
    expect([await textsOf('/real'), await textsOf('/mocked')]).toEqual([texts, texts]);
  });

  test('the banner says that a cookie was kept only once the rule has fired', async ({ page, server }) => {
    const action = { type: 'rewrite', request: { headers: { Cookie: null } } };
    await openLinkWith(page, server, on('/a', action, { when: { skip: 1 } }), on('/b', respond(500)));
    await request(page, '/a');
    await request(page, '/b');
    await expect.poll(() => bannerOf(page)).not.toContain('"Answer /b with 500" never fired');
    expect(await bannerOf(page)).not.toContain('kept them');
    await request(page, '/a');
    await expect.poll(() => bannerOf(page)).toContain('kept them');
  });

  test('a no-cors request whose response is held is sent once', async ({ page, server }) => {
    const commands = [
      {
        type: 'waitForExpression',
        expression: 'Boolean(window.sent = fetch("/once", { mode: "no-cors", method: "POST" }))',
      },
      { type: 'release', rule: 'held' },
    ];
    const rules = [{ id: 'held', ...on('/once', { ...HOLD, stage: 'response' }) }];
    await serveApp(server, 'plain.ts', { scenarios: [{ ...scenarioOf('once', commands), rules }] });
    expect(await openLink(page, `${server.origin}/?scenario=once`)).toBe('ready');
    expect([await page.evaluate('sent.then(({ status }) => status)'), server.calls('/once').length]).toEqual([
      200, 1,
    ]);
  });

  test('a wrapper that the app put round fetch gets the app’s own arguments, and is named when it misses a fault', async ({
    page,
    server,
  }) => {
    await page.evaluateOnNewDocument(() => {
      const inner = fetch;
      window.fetch = (url, init = {}) =>
        inner(url.trim(), { ...init, headers: { ...init.headers, 'X-Key': 'k' } });
    });
    await openLinkWith(
      page,
      server,
      on('/mocked', respond(401)),
      on('/beta', BETA),
      on('/slow', { type: 'delay', ms: 1 }),
    );
    for (const path of ['/other', '/beta', '/slow']) {
      await request(page, path, postJson({ a: 1 }));
      expect(server.calls(path)).toMatchObject([
        { body: '{"a":1}', headers: { 'x-key': 'k', 'content-type': 'application/json' } },
      ]);
    }
    await request(page, '/mocked');
    await expect.poll(() => bannerOf(page)).toContain('its wrapper did not see this fault');
  });

  test('an endless body is not copied, so cancelling it closes the connection', async ({ page, server }) => {
    let isClosed = false;
    server.route('/endless', (response) =>
      response
        .on('close', () => (isClosed = true))
        .writeHead(200, { 'Content-Type': 'application/json' })
        .write('['),
    );
    await openLinkWith(page, server);
    await page.evaluate('fetch("/endless").then(({ body }) => body.cancel())');
    await expect.poll(() => isClosed).toBe(true);
  });

  test('a failure that the app does not catch is still an unhandled rejection', async ({ page, server }) => {
    server.route('/reset', (response) => response.socket.resetAndDestroy());
    server.file('/careless.js', 'fetch("/reset")');
    await openLinkWith(page, server);
    const reason = await page.evaluate(
      'new Promise((resolve) => { onunhandledrejection = ({ reason }) => resolve(String(reason)); import("/careless.js") })',
    );
    expect(reason).toBe('TypeError: Failed to fetch');
  });

  test('the banner names a rule that has never fired, until it does, and a hop that it could not stop', async ({
    page,
    server,
  }) => {
    server.redirect('/hop', '/api/me');
    await openLinkWith(page, server, on('/api/me', respond(500)));
    const banner = () => bannerOf(page);
    expect(await banner()).toContain('"Answer /api/me with 500" never fired');
    await request(page, '/hop');
    await expect.poll(banner).toContain('a link cannot stop a hop of a redirect');
    await request(page, '/api/me');
    await expect.poll(banner).not.toContain('never fired');
  });
});
