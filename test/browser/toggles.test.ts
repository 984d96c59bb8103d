import { describe, expect } from 'vitest';
import { BLOCK, HOLD, on, postJson, test } from '../support/fixtures.ts';

const DETAILS = '.details header';

describe.for([
  ['the list', 'tbody .row', () => undefined],
  ['the Endpoints view', 'tbody .row', (panel) => panel.click('Endpoints')],
  ['the details', DETAILS, (panel) => panel.inspect('/api/todos', 'Headers')],
])('in %s', ([, within, show]) => {
  test('Block, Hold and Fail are pressed while on, go off at the next press, and make one rule each', async ({
    tab,
    panel,
  }) => {
    await tab.fetch('/api/todos');
    await show(panel);
    const press = async (name, pressed) => {
      await panel.click(name, { within, having: '/api/todos' });
      await panel.hasPressed('/api/todos', pressed, within);
    };
    for (const name of ['Block', 'Fail', 'Block']) {
      await press(name, [name]);
      expect(await tab.status('/api/todos')).toBe('TypeError');
      await press(name, []);
      expect(await tab.status('/api/todos')).toBe(200);
    }
    await press('Hold', ['Hold']);
    const call = await tab.start('/api/todos');
    await panel.holds('GET /api/todos');
    await press('Hold', []);
    expect(await call.outcome()).toMatchObject({ status: 200 });
    expect(await panel.rules()).toEqual(['Hold', 'Block', 'Fail'].map((name) => `${name} GET /api/todos`));
  });
});

test.for(['Requests', 'Endpoints'])('the keyboard works the toggles of %s', async (view, { tab, panel }) => {
  await tab.fetch('/api/todos');
  if (view === 'Endpoints') await panel.click('Endpoints');
  await panel.sees(`[aria-label=${view}] tbody`, '/api/todos');
  // The second press of B is made before the first has been answered.
  await panel.keysOnTable('End', 'b', 'b', 'f');
  await expect.poll(() => panel.rules()).toHaveLength(2);
  await panel.hasPressed('/api/todos', ['Fail']);
  expect(await tab.status('/api/todos')).toBe('TypeError');

  await (await panel.find('Hold', { within: DETAILS, having: '/api/todos' })).focus();
  for (const key of ['Tab', 'Space']) await panel.devtools.keyboard.press(key);
  await panel.hasPressed('/api/todos', [], DETAILS);
  expect(await tab.status('/api/todos')).toBe(200);
  await panel.devtools.keyboard.press('Escape');
  await expect.poll(() => panel.texts('.details, [role=grid]:not(:focus)')).toEqual([]);
});

test('a toggle follows whichever rule would act, the master switch, and a schedule that runs out', async ({
  tab,
  panel,
}) => {
  for (const url of ['/api/todos/7', '/other']) await tab.fetch(url);
  await panel.arm(
    { match: { url: '/api/' }, action: BLOCK },
    on('/other', { type: 'fail' }, { when: { times: 1 } }),
  );
  await panel.hasPressed('/api/todos/7', ['Block']);
  await panel.hasPressed('/other', ['Fail']);
  await tab.fetch('/other');
  await panel.hasPressed('/other', []);
  await panel.setArmed(false);
  await panel.hasPressed('/api/todos/7', []);
  await panel.setArmed(true);
  await panel.onRow('/api/todos/7', 'Block');
  await panel.sees('.toast', 'Switched off "Block URLs containing /api/"');
  expect(await tab.status('/api/todos/7')).toBe(200);
});

test('a row uses its endpoint’s rule again, and switches off the one that would hide it', async ({
  tab,
  panel,
}) => {
  await tab.fetch('/api/todos/7');
  await panel.arm(on('/api/todos/:todo', HOLD, { enabled: false }), on('/api/todos/:id', BLOCK));
  await panel.onRow('/api/todos/7', 'Hold');
  await panel.hasPressed('/api/todos/7', ['Hold']);
  expect(await panel.rules()).toEqual(['Hold /api/todos/:todo', 'Block /api/todos/:id']);
});

test('a menu offers what applies to its row', async ({ tab, panel, server }) => {
  server.file('/app.js', '');
  await tab.page.addScriptTag({ url: '/app.js' });
  await tab.fetch('/api/todos');
  await tab.fetch('/graphql', postJson({ query: '{ me }' }));
  await tab.page.evaluate(
    (url) => new Promise((onopen) => Object.assign(new WebSocket(url), { onopen })),
    `ws://127.0.0.1:${server.port}/live`,
  );
  const offered = {};
  for (const row of ['/app.js', '/api/todos', '/graphql', '/live']) {
    await panel.onRow(row, 'More');
    await panel.sees('.menu :focus', row === '/live' ? 'Cut now' : 'Next call only');
    const items = await panel.texts('.menu button');
    offered[row] = ['Hold', 'Empty list', 'GraphQL error', 'Copy as cURL'].filter((item) =>
      items.includes(item),
    );
    await panel.devtools.keyboard.press('Escape');
    await expect.poll(() => panel.text('.menu')).toBe('');
  }
  expect(offered).toEqual({
    '/app.js': ['Hold', 'Copy as cURL'],
    '/api/todos': ['Hold', 'Empty list', 'Copy as cURL'],
    '/graphql': ['Hold', 'Empty list', 'GraphQL error', 'Copy as cURL'],
    '/live': ['Hold'],
  });
});

test('shortcuts release all and flip the master switch while the page keeps the focus', async ({
  newTab,
}) => {
  const tab = await newTab();
  await tab.armWithoutDevTools(on('/api/held', HOLD), on('/api/blocked', BLOCK));
  const press = async ({ page }, letter) => {
    await page.bringToFront();
    const session = await page.createCDPSession();
    const code = letter.charCodeAt(0);
    // With a native code, Chrome offers a key that the page leaves alone to the browser's own shortcuts.
    const key = {
      modifiers: 9,
      key: letter,
      code: `Key${letter}`,
      windowsVirtualKeyCode: code,
      nativeVirtualKeyCode: code,
    };
    for (const type of ['rawKeyDown', 'keyUp'])
      await session.send('Input.dispatchKeyEvent', { type, ...key });
  };
  const call = await tab.start('/api/held');
  await expect.poll(() => tab.badge()).toBe('1');
  await press(tab, 'G');
  await expect.poll(() => call.isSettled()).toBe(true);
  await press(tab, 'F');
  await expect.poll(() => tab.badge()).toBe('');
  expect(await tab.status('/api/held')).toBe(200);

  const untouched = await newTab();
  await press(untouched, 'F');
  await expect.poll(() => untouched.badge()).toBe('ON');
  expect(await untouched.status('/api/blocked')).toBe('TypeError');
});

test('the panel says when a fault reaches further than its row, and when another keeps it from acting', async ({
  tab,
  panel,
}) => {
  for (const url of ['/users/7', '/users/me']) await tab.fetch(url);
  await panel.arm(on('/users/*', BLOCK));
  await panel.setArmed(false);
  await panel.click('Endpoints');
  await panel.fromRowMenu('/users/:id', '404 Not Found');
  for (const note of [
    'also arms 1 other rule',
    'does not act while "Block /users/*" is on',
    '2 endpoints: GET /users/:id, GET /users/me',
  ])
    await panel.sees('.toast', note);
  expect([await panel.texts('.struck'), await tab.status('/users/7')]).toEqual([['404', '404'], 'TypeError']);
  await panel.click('Block', { within: 'tbody .row', having: '/users/me', kinds: '.tool' });
  await panel.sees('.toast', 'Switched off');
  expect([await panel.texts('.struck'), await tab.status('/users/7')]).toEqual([[], 404]);
});
