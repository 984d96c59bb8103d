import { expect } from 'vitest';
import { BLOCK, on, postJson, respond, test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';

test('each endpoint has one row, in the order of first calls, and files have one a type', async ({
  tab,
  panel,
  server,
}) => {
  server.route('/api/projects/billing/members', (response) => response.writeHead(403).end('no'));
  await panel.click('Endpoints');
  for (const url of [
    '/api/todos/1',
    '/api/projects/acme-web/members?page=1',
    '/api/projects/acme-web/deployments',
  ])
    await tab.fetch(url);
  for (const name of ['a', 'b']) {
    server.file(`/${name}.js`, '');
    await tab.page.addScriptTag({ url: `/${name}.js` });
  }
  for (const url of ['/api/todos/2', '/api/projects/billing/members', '/api/tags']) await tab.fetch(url);
  await tab.fetch('/api/todos/2', { method: 'PUT' });
  const time = expect.stringMatching(/^[\d.]+ m?s$/);
  await expect
    .poll(() => panel.endpoints())
    .toMatchObject([
      { name: 'GET Documents', calls: 1 },
      { name: 'GET /api/todos/:id', calls: 2, status: '200', time },
      { name: 'GET /api/projects/:id/members', calls: 2, status: '403', time },
      { name: 'GET /api/projects/:id/deployments', calls: 1 },
      { name: 'GET Scripts', calls: 2 },
      { name: 'GET /api/tags', calls: 1 },
      { name: 'PUT /api/todos/:id', calls: 1 },
    ]);

  await panel.onRow('members', 'Fail');
  await panel.fromRowMenu('Scripts', '404 Not Found');
  await panel.hasEndpoint({ name: 'GET Scripts', tags: ['404'] });
  await panel.hasPressed('members', ['Fail']);
  expect(await tab.status('/api/projects/never-seen/members')).toBe('TypeError');
  await expect(tab.page.addScriptTag({ url: '/a.js' })).rejects.toThrow();
  expect(await tab.status('/a.js')).toBe(200);
  await checkLooks(panel, 'endpoints');
});

test('a row takes a preset, shows it, and switches it off, by mouse and by keyboard', async ({
  tab,
  panel,
}) => {
  await tab.fetch('/api/todos/7');
  await panel.click('Endpoints');
  const shows = async (tags, status) => {
    await panel.hasEndpoint({ name: 'GET /api/todos/:id', tags });
    await panel.whenApplied();
    expect(await tab.status('/api/todos/8')).toBe(status);
  };
  await panel.fromRowMenu('todos', '503 Service Unavailable');
  await shows(['503'], 503);
  await panel.onRow('todos', '503');
  await shows([], 200);

  const choose = async (first, steps) => {
    await panel.keysOnTable('End', 'Enter');
    await panel.sees('.menu :focus', first);
    for (const key of [...Array(steps).fill('ArrowDown'), 'Enter']) await panel.devtools.keyboard.press(key);
  };
  await choose('Next call only', 5);
  await shows(['500'], 500);
  await choose('Answer GET /api/todos/:id with 500', 0);
  await shows([], 200);

  await panel.arm(on('/api/todos/7', respond(404)));
  await shows(['404 some'], 200);
});

test('rows outlast reloads and the worker, and a rule has a row before any call', async ({
  tab,
  panel,
  chrome,
  otherServer,
  server,
}) => {
  await tab.fetch('/api/once');
  await panel.arm(on('/api/later/:name', BLOCK));
  await panel.click('Endpoints');
  await panel.hasEndpoints('GET Documents', 'GET /api/once', 'any /api/later/:name');
  await tab.page.goto(otherServer.origin);
  await panel.hasEndpoints('GET Documents');
  await tab.page.goto(server.origin);
  await tab.fetch('/api/new');
  await panel.onRow('later', 'Block');
  await panel.hasPressed('later', []);
  expect(await tab.status('/api/later/ann')).toBe(200);
  const all = ['GET Documents', 'GET /api/once', 'GET /api/later/ann', 'GET /api/new'];
  await panel.hasEndpoints(...all);

  await expect
    .poll(async () => JSON.stringify(await chrome.inWorker(() => globalThis.chrome.storage.session.get())))
    .toContain(`${server.origin}/api/later`);
  await chrome.killWorker();
  await panel.sees('.notices', 'Chrome restarted Faultline');
  await panel.hasEndpoints(...all);
  await panel.inspect('/api/once');
  await panel.sees('.details', 'No call of this is in the list');
  await panel.click('Fail', { within: '.details' });
  await panel.hasPressed('once', ['Fail']);
  expect(await tab.status('/api/once')).toBe('TypeError');

  await panel.click('Clear');
  await panel.hasEndpoints('GET /api/once', 'any /api/later/:name');
});

const titleAfterReload = ({ page }) => page.reload().then(() => page.title());
const action = (id) => ({ method: 'POST', headers: { 'Next-Action': id }, body: '[]' });
const rpc = (...methods) => postJson(methods.map((method, id) => ({ jsonrpc: '2.0', id, method })));
const query = (text) => postJson({ query: text });

/** The row's text, the call that makes it, another call of that endpoint, and calls of others on the same path. */
const KINDS = [
  [
    'action 7f01',
    ['/', action('7f01')],
    ['/settings', action('7f01')],
    ['/', action('7f02')],
    ['/', { method: 'POST' }],
  ],
  ['RSC', ['/?_rsc=1', { headers: { RSC: '1' } }], ['/?_rsc=2', { headers: { RSC: '1' } }], ['/']],
  [
    'post.list',
    ['/trpc/post.list,me?batch=1'],
    ['/trpc/tag.all,post.list?batch=1'],
    ['/trpc/me?batch=1'],
    ['/trpc/post.listAll'],
  ],
  [
    'eth_call',
    ['/rpc', rpc('eth_call')],
    ['/rpc', rpc('eth_chainId', 'eth_call')],
    ['/rpc', rpc('eth_chainId')],
  ],
  [
    'LoadCart',
    ['/gql', query('query LoadCart { a }')],
    ['/gql', query('query LoadCart { b }')],
    ['/gql', query('query Me { a }')],
  ],
  [
    '{viewer}',
    ['/gql', query('{ viewer }')],
    ['/gql', query('query { viewer { id } }')],
    ['/gql', query('{ cart }')],
  ],
];

test.for(['Requests', 'Endpoints'])(
  'a fault from %s hits one operation of each kind, and never the page',
  async (view, { tab, panel }) => {
    if (view === 'Endpoints') await panel.click('Endpoints');
    for (const [name, first, same, ...others] of KINDS) {
      await tab.fetch(...first);
      await panel.onRow(name, 'Block');
      await panel.hasPressed(name, ['Block']);
      const statuses = [];
      for (const call of [same, ...others]) statuses.push(await tab.status(...call));
      expect(statuses, name).toEqual(['TypeError', ...others.map(() => 200)]);
      expect(await titleAfterReload(tab)).toBe('Subject');
    }
  },
);

test('a page and a script’s fetch of the same URL are faulted apart', async ({ tab, panel }) => {
  await tab.fetch('/?partial');
  await panel.onRow('partial', 'Fail');
  await panel.hasPressed('partial', ['Fail']);
  expect([await titleAfterReload(tab), await tab.status('/')]).toEqual(['Subject', 'TypeError']);
});

test('a preset on an operation reaches the page from an API that refuses the preflight', async ({
  tab,
  panel,
  otherServer,
}) => {
  const call = [`${otherServer.origin}/rpc`, rpc('eth_call')];
  expect(await tab.status(...call)).toBe('TypeError');
  await panel.fromRowMenu('eth_call', '503 Service Unavailable');
  await panel.sees('.toast', 'with 503');
  expect(await tab.status(...call)).toBe(503);
});

test('a sweep faults each operation by itself, while the recording answers the others', async ({
  cli,
  server,
}) => {
  server.route('/rpc', (response, { body }) => {
    const { id, method } = JSON.parse(body);
    response
      .writeHead(200, { 'Content-Type': 'application/json' })
      .end(JSON.stringify({ jsonrpc: '2.0', id, result: method }));
  });
  server.file(
    '/',
    `<link rel="icon" href="data:,"><h1>Shop</h1><p id="cart"></p><p id="user"></p><script>
      for (const method of ['cart', 'user']) {
        const id = crypto.randomUUID();
        fetch('/rpc', { method: 'POST', body: JSON.stringify({ jsonrpc: '2.0', id, method }) })
          .then((response) => response.json())
          .then((answer) => { self[method].textContent = answer.id === id ? answer.result : 'No ' + method; });
      }
    </script>`,
  );
  const { stdout } = await cli.run('sweep', '--base-url', server.origin, '--faults', 'status-500', '--json');
  const shown = Object.fromEntries(
    JSON.parse(stdout).results.map(({ operation, evidence }) => [operation, evidence]),
  );
  expect(shown).toEqual({ cart: 'Shows: “No cart”', user: 'Shows: “No user”' });
});
