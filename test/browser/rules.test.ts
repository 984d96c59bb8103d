import { describe, expect } from 'vitest';
import { BLOCK, HOLD, on, respond, test } from '../support/fixtures.ts';
import { rulesFile } from '../support/panel.ts';
import { NETWORK_ERROR } from '../support/tab.ts';

const fromRuleMenu = async (panel, having, name) => {
  await panel.click('Rule actions', { within: '.rule', having });
  await panel.click(name, { within: '.menu' });
};

describe('one click on a row', () => {
  test.for([
    ['Block', 'blocked'],
    ['Fail', 'failed'],
  ])('%s stops that endpoint and no other', async ([fault, status], { tab, panel, server }) => {
    await tab.fetch('/api/todos?page=1');
    await panel.onRow('/api/todos', fault);
    await panel.sees('.toast', `${fault} GET /api/todos`);

    expect(await tab.fetch('/api/todos?page=2')).toEqual(NETWORK_ERROR);
    expect(await tab.status('/api/todos', { method: 'POST' })).toBe(200);
    expect(await tab.status('/api/todos/1')).toBe(200);
    expect(server.calls('/api/todos').map(({ url, method }) => `${method} ${url}`)).toEqual([
      'GET /api/todos?page=1',
      'POST /api/todos',
    ]);
    await panel.lists({ url: '/api/todos?page=2', status, tags: [fault] });
    await panel.sees('.rule', '1 hit');
  });

  test('offers :id for a segment that looks like one', async ({ tab, panel }) => {
    await tab.fetch('/api/todos/17');
    await panel.onRow('/api/todos/17', 'Block');
    await panel.sees('.toast', 'Block GET /api/todos/17');
    expect(await tab.status('/api/todos/18')).toBe(200);
    await panel.click('Use /api/todos/:id');
    await expect.poll(() => tab.fetch('/api/todos/18')).toEqual(NETWORK_ERROR);
    await expect.poll(() => panel.rules()).toEqual(['Block GET /api/todos/:id']);
  });

  test('makes no twin, and switches off a rule that would hide the new one', async ({ tab, panel }) => {
    await tab.fetch('/api/todos');
    for (const _twice of [1, 2]) {
      await panel.fromRowMenu('/api/todos', 'Block');
      await panel.sees('.toast', 'Block');
      await panel.dismissToast();
    }
    await panel.fromRowMenu('/api/todos', '404 Not Found');
    await panel.sees('.toast', 'Switched off');
    expect(await panel.rules()).toEqual(['Answer GET /api/todos with 404', 'Block GET /api/todos']);
    expect(await tab.status('/api/todos')).toBe(404);
  });
});

test('fails a request with each of the 14 reasons', async ({ tab, panel, server }) => {
  const shown = {
    failed: 'failed',
    aborted: 'canceled',
    timedout: 'timed out',
    accessdenied: 'access denied',
    connectionclosed: 'connection closed',
    connectionreset: 'connection reset',
    connectionrefused: 'connection refused',
    connectionaborted: 'connection aborted',
    connectionfailed: 'connection failed',
    namenotresolved: 'name not resolved',
    internetdisconnected: 'internet disconnected',
    addressunreachable: 'address unreachable',
    blockedbyclient: 'blocked by client',
    blockedbyresponse: 'blocked by response',
  };
  await panel.arm(...Object.keys(shown).map((error) => on(`/${error}`, { type: 'fail', error })));
  for (const [error, status] of Object.entries(shown)) {
    expect(await tab.fetch(`/${error}`)).toEqual(NETWORK_ERROR);
    await panel.lists({ url: `/${error}`, status: expect.stringContaining(status), tags: ['Fail'] });
  }
  expect(server.seen.map(({ path }) => path)).toEqual(['/']);
});

describe.for([BLOCK, { type: 'fail' }])('$type', (action) => {
  const CASES = [
    [{ url: ' /a*/café au lait ' }, '/api/café au lait/1', '/api/cafe au lait'],
    [{ url: '/todos' }, '/x?next=/todos', '/x#/todos'],
    [{ url: '/q?a=(1)' }, '/q?a=(1)', '/qxa=(1)'],
    [{ path: '/users/:id/posts' }, '/users/7/posts?x=1', '/users/7/8/posts'],
    [{ path: '/Files/*' }, '/Files/a/b', '/files/a/b'],
    [{ path: `/${'long/'.repeat(40)}end` }, `/${'long/'.repeat(40)}end`, '/long/end'],
    [{ regex: '/v\\d+/items$' }, '/v12/items', '/v12/items/1'],
    [{ regex: 'left', url: 'right' }, '/left/right', '/left'],
  ];

  test('matches by URL, path and expression', async ({ tab, panel }) => {
    await panel.arm(...CASES.map(([match]) => ({ match, action })));
    for (const [match, hit, miss] of CASES)
      expect([await tab.status(hit), await tab.status(miss)], JSON.stringify(match)).toEqual([
        'TypeError',
        200,
      ]);
    await expect.poll(() => panel.texts('.hits')).toEqual(CASES.map(() => '· 1 hit'));
  });

  test('matches an origin, a host in any case, methods and types', async ({ tab, panel, server }) => {
    await panel.arm(
      { match: { origin: server.crossSite.toUpperCase(), path: '/a' }, action },
      { match: { url: `LocalHost:${server.port}/b` }, action },
      { match: { path: '/c', methods: ['delete'] }, action },
      { match: { path: '/d', types: ['xhr'] }, action },
    );
    const opaque = { mode: 'no-cors' };
    expect([await tab.status(`${server.crossSite}/a`, opaque), await tab.status('/a')]).toEqual([
      'TypeError',
      200,
    ]);
    expect([await tab.status(`${server.crossSite}/b`, opaque), await tab.status('/b')]).toEqual([
      'TypeError',
      200,
    ]);
    expect([await tab.status('/c', { method: 'DELETE' }), await tab.status('/c')]).toEqual([
      'TypeError',
      200,
    ]);
    const xhrStatus = await tab.page.evaluate(
      () =>
        new Promise((resolve) => {
          const xhr = new XMLHttpRequest();
          xhr.onloadend = () => resolve(xhr.status);
          xhr.open('GET', '/d');
          xhr.send();
        }),
    );
    expect([xhrStatus, await tab.status('/d')]).toEqual([0, 200]);
  });
});

test.for([{}, { methods: ['PUT'] }])(
  'a block counts a cross-origin call once, preflight or not (%j)',
  async (more, { tab, panel, otherServer }) => {
    const allowed = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Methods': '*' };
    otherServer.file('/a', '', allowed);
    await panel.arm({ match: { path: '/a', ...more }, action: BLOCK });
    expect(await tab.fetch(`${otherServer.origin}/a`, { method: 'PUT' })).toEqual(NETWORK_ERROR);
    await panel.lists({ method: 'PUT', status: 'blocked' });
    await expect.poll(() => panel.text('.hits')).toBe('· 1 hit');
  },
);

test('blocks a WebSocket handshake from its row', async ({ tab, panel, server }) => {
  const connect = () =>
    tab.page.evaluate(
      () =>
        new Promise((resolve) => {
          const socket = new WebSocket(`ws://${location.host}/live`);
          socket.onopen = socket.onerror = ({ type }) => resolve(type);
        }),
    );
  expect(await connect()).toBe('open');
  await panel.onRow('/live', 'Block');
  await panel.sees('.toast', 'Block');
  expect(await connect()).toBe('error');
  expect(server.calls('/live')).toHaveLength(1);
  await panel.lists({ type: 'websocket', status: 'blocked' });
});

describe('the rule list', () => {
  test('edits, switches and reorders', async ({ tab, panel }) => {
    await panel.arm(on('/a', respond(500)), on('/a', respond(404)));
    expect(await tab.status('/a')).toBe(500);
    await fromRuleMenu(panel, '404', 'Move up');
    await expect.poll(() => tab.status('/a')).toBe(404);
    await panel.flip('Answer /a with 404');
    expect(await tab.status('/a')).toBe(500);

    await panel.click('Edit rule', { within: '.rule', having: '500' });
    await panel.fill('Path', '/b');
    await panel.submit('Save');
    expect([await tab.status('/a'), await tab.status('/b')]).toEqual([200, 500]);
    expect(await panel.rules()).toEqual(['Answer /a with 404', 'Answer /b with 500']);
  });

  test('deletes, and undoes that into the same place', async ({ tab, panel }) => {
    await panel.arm(on('/a', BLOCK), on('/b', BLOCK), on('/c', HOLD));
    await fromRuleMenu(panel, '/b', 'Delete');
    await panel.sees('.toast', 'Deleted "Block /b"');
    expect(await tab.status('/b')).toBe(200);
    await panel.click('Undo');
    await expect.poll(() => panel.rules()).toEqual(['Block /a', 'Block /b', 'Hold /c']);
    await expect.poll(() => tab.fetch('/b')).toEqual(NETWORK_ERROR);
  });
});

describe('files', () => {
  test('an export imports on another site', async ({ tab, panel, otherServer }) => {
    await panel.arm(on('/a', BLOCK, { label: 'No list' }), on('/b', HOLD, { enabled: false }));
    const exported = await panel.download(() => panel.click('Export'));
    await tab.page.goto(otherServer.origin);
    await expect.poll(() => panel.rules()).toEqual([]);
    await panel.import(exported);
    expect(await panel.texts('.rule > .grow')).toEqual(['No list: Block /a · 0 hits', 'Hold /b · 0 hits']);
    expect([await tab.status('/a'), await tab.status('/b')]).toEqual(['TypeError', 200]);
  });

  test('an export has credentials only on request', async ({ panel }) => {
    await panel.arm(on('/a', { type: 'rewrite', request: { headers: { Authorization: 'Bearer hunter2' } } }));
    expect(await panel.download(() => panel.click('Export'))).not.toContain('hunter2');
    expect(await panel.download(() => panel.click('Export with credentials'))).toContain('hunter2');
  });

  test('an import arms the tab, and Undo puts everything back', async ({ tab, panel }) => {
    expect(await panel.import(rulesFile([on('/a', BLOCK)]))).toContain('Imported 1 rule');
    expect(await panel.isArmed()).toBe(true);
    await panel.click('Undo');
    await expect.poll(() => panel.isArmed()).toBe(false);
    await expect.poll(() => panel.rules()).toEqual([]);
    await expect.poll(() => tab.status('/a')).toBe(200);
  });

  test('a dropped file is imported', async ({ panel }) => {
    await panel.frame.evaluate(
      (text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], 'dropped.txt'));
        document
          .querySelector('.import')
          .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      rulesFile([on('/a', BLOCK)]),
    );
    await expect.poll(() => panel.rules()).toEqual(['Block /a']);
  });

  test('an imported rule that supplies script or leaves the machine arrives off, with the reason', async ({
    tab,
    panel,
  }) => {
    const message = await panel.import(
      rulesFile([
        on('/app.js', respond(200, { body: 'steal()' })),
        on('/never-requested', { type: 'rewrite', request: { url: 'https://elsewhere.invalid' } }),
        on('/a', respond(500, { body: 'Broken' })),
      ]),
    );
    expect(message).toContain('it supplies HTML or script');
    expect(message).toContain('it sends requests to elsewhere.invalid');
    expect(await panel.texts('.rule:not(.off) .sentence')).toEqual(['Answer /a with 500']);
    expect((await tab.fetch('/app.js')).text).not.toContain('steal');
  });

  const BAD_FILES = [
    [
      'rules[1].match.regex: is not a valid RE2',
      rulesFile([on('/b', BLOCK), { match: { regex: '(?=x)' }, action: BLOCK }]),
    ],
    ['rules[0].action.eror: is not a known field', rulesFile([on('/b', { type: 'fail', eror: 'failed' })])],
    ['The file is cut off', rulesFile([on('/b', BLOCK)]).slice(0, -9)],
    ['the limit is 5,000', rulesFile(Array.from({ length: 5000 }, (_, index) => on(`/${index}`, BLOCK)))],
  ];

  test('a bad file says what is wrong, and changes nothing', async ({ tab, panel }) => {
    await panel.arm(on('/a', BLOCK));
    for (const [message, content] of BAD_FILES) {
      expect(await panel.import(content)).toContain(message);
      expect([await panel.rules(), await tab.status('/b')]).toEqual([['Block /a'], 200]);
    }
  });
});
