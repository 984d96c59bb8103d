import { expect } from 'vitest';
import { HOLD, on, postJson, respond, test } from '../support/fixtures.ts';
import { TODOS } from '../support/server.ts';
import { NETWORK_ERROR } from '../support/tab.ts';

const HOLD_RESPONSE = { type: 'hold', stage: 'response' };
const onHeld = (panel, having, name) => panel.click(name, { within: '.held li', having });
const paths = (server) => server.seen.map(({ path }) => path).slice(1);

test('held requests are released or failed one by one in any order, or all at once', async ({
  tab,
  panel,
  server,
}) => {
  await panel.arm(on('/api/*', HOLD));
  const calls = [];
  for (const name of 'abcd') {
    calls.push(await tab.start(`/api/${name}`));
    await panel.sees('.held', `/api/${name}`);
  }
  await panel.lists({ url: '/api/a', status: 'held', tags: ['Hold'] });
  await expect.poll(() => tab.badge()).toBe('4');

  await onHeld(panel, '/api/c', 'Release');
  expect(await calls[2].outcome()).toMatchObject({ status: 200 });
  await panel.holds('GET /api/a', 'GET /api/b', 'GET /api/d');
  await onHeld(panel, '/api/a', 'Fail');
  expect(await calls[0].outcome()).toEqual(NETWORK_ERROR);
  await panel.holds('GET /api/b', 'GET /api/d');
  expect(await calls[1].isSettled()).toBe(false);
  expect(paths(server)).toEqual(['/api/c']);

  await panel.click('Release all');
  expect([await calls[1].outcome(), await calls[3].outcome()]).toMatchObject([
    { status: 200 },
    { status: 200 },
  ]);
  await panel.holds();
  await expect.poll(() => tab.badge()).toBe('ON');
});

test.for([HOLD, HOLD_RESPONSE])(
  'a request that the page aborts leaves the strip (%j)',
  async (action, { tab, panel }) => {
    await panel.arm(on('/a', action));
    const call = await tab.start('/a');
    await panel.holds('GET /a');
    await call.abort();
    await panel.holds();
    await panel.lists({ url: '/a', status: 'canceled' });
  },
);

test.for(['Hold /a', 'Faults in this tab'])(
  'switching off "%s" releases what it holds',
  async (name, { tab, panel }) => {
    await panel.arm(on('/a', HOLD));
    const call = await tab.start('/a');
    await panel.holds('GET /a');
    await panel.flip(name);
    expect(await call.outcome()).toMatchObject({ status: 200 });
    await panel.holds();
    await panel.lists({ url: '/a', status: '200', tags: ['Hold'] });
  },
);

test('switching off one rule keeps what another holds', async ({ tab, panel }) => {
  await panel.arm(on('/a', HOLD), on('/b', HOLD));
  const [a, b] = [await tab.start('/a'), await tab.start('/b')];
  await expect.poll(() => panel.held()).toHaveLength(2);
  await panel.flip('Hold /a');
  await a.outcome();
  await panel.holds('GET /b');
  expect(await b.isSettled()).toBe(false);
});

test.for([
  ['a reload', (page) => page.reload()],
  ['a navigation', (page) => page.goto(new URL('/elsewhere', page.url()).href)],
])(
  '%s drops the page’s held requests without sending them, and keeps a beacon',
  async ([, leave], { tab, panel, server }) => {
    await panel.arm(on('/api/*', HOLD));
    await tab.start('/api/erase', { method: 'DELETE' });
    await tab.page.evaluate(() => navigator.sendBeacon('/api/beacon'));
    await expect.poll(() => panel.held()).toHaveLength(2);
    await leave(tab.page);
    await panel.holds('POST /api/beacon');
    await panel.click('Release all');
    await expect.poll(() => server.calls('/api/beacon')).toHaveLength(1);
    expect(server.calls('/api/erase')).toEqual([]);
  },
);

test('removing a frame or ending a worker drops what they had held', async ({ tab, panel, server }) => {
  server.file('/frame', '<script>fetch("/api/frame")</script>');
  server.file('/worker.js', 'fetch("/api/worker")');
  await panel.arm(on('/api/*', HOLD));
  await tab.page.evaluate((crossSite) => {
    document.body.innerHTML = `<iframe src="/frame"></iframe><iframe src="${crossSite}/frame"></iframe>`;
    window.worker = new Worker('/worker.js');
  }, server.crossSite);
  await expect.poll(() => panel.held()).toHaveLength(3);
  await tab.page.evaluate('document.body.replaceChildren(); worker.terminate()');
  await panel.holds();
});

test('a held document can be released', async ({ tab, panel }) => {
  await panel.arm(on('/', HOLD));
  const reloaded = tab.page.reload();
  await panel.holds('GET /');
  await panel.click('Release all');
  await reloaded;
  expect(await tab.page.title()).toBe('Subject');
});

test('hold plus a mock shows the wait, then the error', async ({ tab, panel, server }) => {
  await panel.arm(on('/a', respond(500)), on('/a', HOLD));
  const call = await tab.start('/a');
  await panel.holds('GET /a');
  await panel.click('Release');
  expect(await call.outcome()).toMatchObject({ status: 500 });
  expect(server.calls('/a')).toEqual([]);
});

test('a held request is edited, and a second one takes neither the focus nor the edit', async ({
  tab,
  panel,
  server,
}) => {
  await panel.arm(on('/api/*', HOLD));
  const call = await tab.start('/api/first', postJson({ title: 'Milk' }));
  await onHeld(panel, '/api/first', 'Edit');
  await panel.fill('Method', 'put');
  await panel.click('Request headers');
  await panel.click('Add to Headers');
  await panel.fill('Headers name', 'X-Edited');
  await panel.fill('Headers value', 'yes');
  await panel.fill('Body', '{"title":"Tea"}');
  await panel.fill('URL', `${server.origin}/edited`);

  await tab.start('/api/second');
  await panel.holds('POST /api/first', 'GET /api/second');
  expect(await panel.frame.evaluate(() => document.activeElement.value)).toBe(`${server.origin}/edited`);

  await panel.submit('Release');
  expect(await call.outcome()).toMatchObject({ status: 200 });
  expect(server.seen.slice(1)).toMatchObject([
    {
      method: 'PUT',
      path: '/edited',
      body: '{"title":"Tea"}',
      headers: { 'x-edited': 'yes', 'content-type': 'application/json' },
    },
  ]);
});

test('a held response is edited after the server has done its work', async ({ tab, panel, server }) => {
  await panel.arm(on('/a', HOLD_RESPONSE));
  const call = await tab.start('/a');
  await panel.holds('GET /a');
  expect(server.calls('/a')).toHaveLength(1);
  await panel.click('Edit');
  await panel.sees('.cm-content', JSON.stringify(TODOS));
  await panel.fill('Status', '422');
  await panel.fill('Body', '{"error":"no"}');
  await panel.submit('Release');
  expect(await call.outcome()).toMatchObject({ status: 422, text: '{"error":"no"}' });
});

test('a held response that was only looked at arrives whole when the tab is switched off', async ({
  tab,
  panel,
}) => {
  await panel.arm(on('/a', HOLD_RESPONSE));
  const call = await tab.start('/a');
  await panel.click('Edit');
  await panel.click('Cancel');
  await panel.setArmed(false);
  expect(await call.outcome()).toMatchObject({ status: 200, text: JSON.stringify(TODOS) });
});

test('a request held across a change of cookie goes with the new one', async ({ tab, panel, server }) => {
  await panel.arm(on('/a', HOLD), on('/a', { type: 'rewrite', request: { headers: { 'X-Added': '1' } } }));
  await tab.page.evaluate('document.cookie = "age=old"');
  const call = await tab.start('/a');
  await panel.holds('GET /a');
  await tab.page.evaluate('cookieStore.set("age", "new")');
  await panel.click('Release');
  await call.outcome();
  expect(server.calls('/a')[0].headers).toMatchObject({ cookie: 'age=new', 'x-added': '1' });
});
