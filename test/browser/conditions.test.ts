import { describe, expect } from 'vitest';
import { on, postJson, respond, test } from '../support/fixtures.ts';
import { NETWORK_ERROR } from '../support/tab.ts';

async function setConditions(panel, fill) {
  await panel.click('Conditions');
  await fill();
  await panel.submit('Apply');
}

describe('conditions', () => {
  test('offline lasts until it is cleared, and sleeps on another site', async ({
    tab,
    panel,
    server,
    otherServer,
  }) => {
    const state = async () => [await tab.status('/a'), await tab.page.evaluate('navigator.onLine')];
    await setConditions(panel, () => panel.click('Offline'));
    await expect.poll(state).toEqual(['TypeError', false]);
    await panel.sees('.notice', 'Offline');
    await tab.page.goto(otherServer.origin);
    await expect.poll(state).toEqual([200, true]);
    await expect(tab.page.goto(`${server.origin}/back`)).rejects.toThrow('ERR_INTERNET_DISCONNECTED');
    await panel.click('Clear conditions');
    await expect.poll(() => panel.text('.notice')).toBe('');
    await expect.poll(() => tab.page.goto(server.origin).then(state, String)).toEqual([200, true]);
  });

  test('a throttling preset', async ({ tab, panel }) => {
    await setConditions(panel, () => panel.choose('Throttling', 'Slow 4G'));
    const started = performance.now();
    await tab.fetch('/a');
    expect(performance.now() - started).toBeGreaterThan(500);
  });

  test('a user agent, and extra headers that cause no preflight', async ({
    tab,
    panel,
    server,
    otherServer,
  }) => {
    otherServer.file('/open', 'x', { 'Access-Control-Allow-Origin': '*' });
    await setConditions(panel, async () => {
      await panel.fill('User agent', 'Toaster/1');
      await panel.click('Add to Extra headers');
      await panel.fill('Extra headers name', 'X-Tenant');
      await panel.fill('Extra headers value', 'blue');
    });
    await tab.page.reload();
    expect(await tab.page.evaluate('navigator.userAgent')).toBe('Toaster/1');
    expect(await tab.status(`${otherServer.origin}/open`)).toBe(200);
    const headers = { 'user-agent': 'Toaster/1', 'x-tenant': 'blue' };
    expect([server.seen.at(-1), ...otherServer.seen]).toMatchObject([
      { path: '/', headers },
      { method: 'GET', headers },
    ]);
  });

  test.for([
    ['right', 200],
    ['wrong', 401],
  ])('HTTP credentials that are %s', async ([password, status], { tab, panel, server }) => {
    server.route('/private', (response, { headers }) =>
      headers.authorization === `Basic ${btoa('ann:right')}`
        ? response.end()
        : response.writeHead(401, { 'WWW-Authenticate': 'Basic realm="x"' }).end(),
    );
    await setConditions(panel, async () => {
      await panel.click('HTTP credentials');
      await panel.fill('User name', 'ann');
      await panel.fill('Password', password);
    });
    expect(await tab.status('/private')).toBe(status);
  });

  test('cache off', async ({ tab, panel, server }) => {
    server.file('/cached', 'x', { 'Cache-Control': 'max-age=600' });
    await tab.fetch('/cached');
    await tab.fetch('/cached');
    expect(server.calls('/cached')).toHaveLength(1);
    await setConditions(panel, () => panel.click('Cache off'));
    await tab.fetch('/cached');
    expect(server.calls('/cached')).toHaveLength(2);
  });
});

describe('resending', () => {
  test('changes that one request, which rules then see as it is', async ({ tab, panel, server }) => {
    await tab.fetch('/a', postJson({ n: 1 }, { 'X-Kept': 'yes' }));
    await panel.arm({ match: { methods: ['PUT'] }, action: { type: 'rewrite', response: { status: 202 } } });
    await panel.fromRowMenu('/a', 'Edit and resend');
    await panel.fill('Method', 'PUT');
    await panel.fill('Body', '{"n":2}');
    await panel.submit('Send');
    await panel.lists({ method: 'PUT', url: '/a', status: '202' });
    await tab.fetch('/a');
    expect(server.calls('/a').slice(1)).toMatchObject([
      { method: 'PUT', url: '/a', body: '{"n":2}', headers: { 'x-kept': 'yes' } },
      { method: 'GET', body: '' },
    ]);
  });

  test.for(['POST', 'PUT', 'DELETE'])('as a %s navigation', async (method, { tab, panel, server }) => {
    server.route('/form', (response, call) =>
      response
        .writeHead(200, { 'Content-Type': 'text/html' })
        .end(`<title>${call.method} ${call.body}</title><script src="/next.js"></script>`),
    );
    await tab.page.goto(`${server.origin}/form`);
    await panel.fromRowMenu('/form', 'Edit and resend');
    await panel.fill('Method', method);
    await panel.fill('Body', 'a=1');
    await Promise.all([tab.page.waitForNavigation(), panel.submit('Send')]);
    expect(await tab.page.title()).toBe(`${method} a=1`);
    expect(server.calls('/next.js').map((call) => call.method)).toEqual(['GET', 'GET']);
  });

  test('as a navigation that is redirected, changing only the first hop', async ({ tab, panel, server }) => {
    server.redirect('/submit', '/', 303);
    await panel.fromRowMenu('/', 'Edit and resend');
    await panel.fill('Method', 'POST');
    await panel.fill('URL', `${server.origin}/submit`);
    await panel.fill('Body', 'a=1');
    await Promise.all([tab.page.waitForNavigation(), panel.submit('Send')]);
    expect(server.seen.slice(1)).toMatchObject([
      { method: 'POST', path: '/submit', body: 'a=1' },
      { method: 'GET', path: '/', body: '' },
    ]);
  });
});

test('the Faults page says which condition failed', async ({ tab, panel }) => {
  await panel.arm(
    { match: { path: '/a', methods: ['PUT'] }, action: respond(500) },
    { match: { query: { page: '2' } }, action: respond(501) },
    on('/a', respond(502), { when: { skip: 1 } }),
    on('/a', { type: 'fail' }),
    on('/a', respond(504)),
  );
  expect(await tab.fetch('/a?page=1')).toEqual(NETWORK_ERROR);
  await panel.inspect('/a?page=1', 'Faults');
  await expect
    .poll(() => panel.texts('.passes p'))
    .toEqual([
      'methods: it is GET, not PUT',
      'query: page is "1", not "2"',
      'skip: this was call 1, and the first 1 pass',
      'it matches, but "Fail /a" came first',
    ]);
});
