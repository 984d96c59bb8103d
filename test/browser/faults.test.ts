import { gzipSync } from 'node:zlib';
import { describe, expect } from 'vitest';
import { HOLD, on, postJson, respond, test } from '../support/fixtures.ts';
import { TODOS } from '../support/server.ts';
import { NETWORK_ERROR } from '../support/tab.ts';

const TEXT = JSON.stringify(TODOS);
const THAI = 'สวัสดีชาวโลก';
const rewrite = (changes) => ({ type: 'rewrite', ...changes });
const corrupt = (mode) => ({ type: 'corrupt', mode });

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

describe('respond', () => {
  test('with Thai text, and a status that Chrome has a phrase for or not', async ({ tab, panel, server }) => {
    const statuses = [200, 419, 430, 499, 599];
    await panel.arm(...statuses.map((status) => on(`/${status}`, respond(status, { body: THAI }))));
    for (const status of statuses) {
      expect(await tab.fetch(`/${status}`)).toMatchObject({
        status,
        text: THAI,
        headers: { 'content-type': 'text/plain; charset=utf-8' },
      });
      await panel.lists({ url: `/${status}`, status: String(status), tags: [`Mock ${status}`] });
    }
    expect(server.seen.map(({ path }) => path)).toEqual(['/']);
  });

  test('with no body where HTTP has none', async ({ tab, panel }) => {
    const calls = [
      [204, 'GET'],
      [205, 'GET'],
      [304, 'GET'],
      [200, 'HEAD'],
    ];
    await panel.arm(
      ...calls.map(([status]) => on(`/${status}`, respond(status, { json: { unwanted: true } }))),
    );
    for (const [status, method] of calls) {
      expect(await tab.fetch(`/${status}`, { method })).toMatchObject({ status, text: '' });
      await panel.lists({ url: `/${status}`, status: String(status) });
    }
  });

  test('with two cookies', async ({ tab, panel }) => {
    await panel.arm(on('/a', respond(200, { headers: { 'Set-Cookie': ['one=1', 'two=2'] } })));
    await tab.fetch('/a');
    expect(await tab.page.evaluate(async () => (await cookieStore.getAll()).map(({ name }) => name))).toEqual(
      expect.arrayContaining(['one', 'two']),
    );
  });

  test('with bytes, a redirect, a script, a document and events', async ({ tab, panel, server }) => {
    await panel.arm(
      on('/bytes', respond(200, { base64: 'AP+A' })),
      on('/moved', respond(302, { headers: { Location: '/target' } })),
      on('/module.js', respond(200, { body: 'export default 7' })),
      on('/document', respond(200, { body: '<title>Mocked</title>' })),
      on('/events', respond(200, { body: 'data: one\n\ndata: two\n\n' })),
    );
    expect(await tab.page.evaluate(async () => [...(await (await fetch('/bytes')).bytes())])).toEqual([
      0, 255, 128,
    ]);
    expect(await tab.fetch('/moved')).toMatchObject({ text: TEXT });
    expect(server.calls('/target')).toHaveLength(1);
    expect(await tab.page.evaluate('import("/module.js").then((module) => module.default)')).toBe(7);
    const events = await tab.page.evaluate(
      () =>
        new Promise((resolve) => {
          const [source, received] = [new EventSource('/events'), []];
          source.onmessage = ({ data }) => received.push(data);
          source.onerror = () => resolve(source.close() ?? received);
        }),
    );
    expect(events).toEqual(['one', 'two']);
    await tab.page.goto(`${server.origin}/document`);
    expect(await tab.page.title()).toBe('Mocked');
  });

  test('across origins with the chosen status, though the server knows nothing of CORS', async ({
    tab,
    panel,
    otherServer,
  }) => {
    await panel.arm(
      {
        match: { path: '/a', methods: ['POST'], types: ['fetch'] },
        when: { times: 1 },
        action: respond(503, { headers: { 'Retry-After': '3' } }),
      },
      on('/refused', respond(503, { cors: false })),
    );
    const init = { ...postJson({}, { Authorization: 'Bearer t' }), credentials: 'include' };
    expect(await tab.fetch(`${otherServer.origin}/a`, init)).toMatchObject({
      status: 503,
      headers: { 'retry-after': '3' },
    });
    await panel.sees('.rule', '1 hit of 1 call');
    expect(await tab.fetch(`${otherServer.origin}/refused`, init)).toEqual(NETWORK_ERROR);
    expect(otherServer.seen).toEqual([]);
  });
});

test('delay makes the request wait, and switching it off ends the wait', async ({ tab, panel, server }) => {
  await panel.arm(
    on('/brief', { type: 'delay', ms: 400, jitterMs: 100 }),
    on('/for-ever', { type: 'delay', ms: 2 ** 32 }),
  );
  const call = await tab.start('/for-ever');
  expect(await timed(() => tab.fetch('/brief'))).toBeGreaterThanOrEqual(300);
  expect(server.calls('/for-ever')).toEqual([]);
  await panel.setArmed(false);
  expect(await call.outcome()).toMatchObject({ status: 200 });
});

test('throttle slows the calls that it picks, and no other to the same URL', async ({
  tab,
  panel,
  server,
}) => {
  server.file('/big', 'x'.repeat(50_000));
  await panel.arm(
    { match: { path: '/big', methods: ['GET'] }, action: { type: 'throttle', downloadKbps: 800 } },
    { match: { path: '/big', methods: ['DELETE'] }, action: { type: 'throttle', downloadKbps: 1 } },
    on('/up', { type: 'throttle', uploadKbps: 800, latencyMs: 200 }),
  );
  const crawling = await tab.start('/big', { method: 'DELETE' });
  expect(await tab.status('/big', { method: 'POST' })).toBe(200);
  expect(await timed(() => tab.fetch('/big'))).toBeGreaterThan(400);
  expect(await timed(() => tab.fetch('/up', { method: 'POST', body: 'x'.repeat(50_000) }))).toBeGreaterThan(
    400,
  );
  expect(await crawling.isSettled()).toBe(false);
  expect(new Set(server.calls('/big').map(({ url }) => url))).toEqual(new Set(['/big']));
  await panel.setArmed(false);
  expect(await crawling.outcome()).toMatchObject({ status: 200 });
});

test('a response is lost after the server has done the work', async ({ tab, panel, server }) => {
  await panel.arm(on('/a', { type: 'fail', stage: 'response' }));
  expect(await tab.fetch('/a', postJson({ paid: true }))).toEqual(NETWORK_ERROR);
  expect(server.calls('/a')).toMatchObject([{ body: '{"paid":true}' }]);
});

describe('rewrite', () => {
  test('a request, and show before beside after', async ({ tab, panel, server }) => {
    await panel.arm(
      on(
        '/a',
        rewrite({
          request: {
            url: '/b?c=1',
            method: 'PATCH',
            headers: { 'X-New': '1', 'X-Old': null, Cookie: 'as=admin' },
            body: THAI,
          },
        }),
      ),
    );
    await tab.fetch('/a', { method: 'POST', headers: { 'X-Old': '1' }, body: 'original' });
    const [call] = server.calls('/b');
    expect(call).toMatchObject({
      method: 'PATCH',
      url: '/b?c=1',
      body: THAI,
      headers: { 'x-new': '1', cookie: 'as=admin' },
    });
    expect(call.headers).not.toHaveProperty('x-old');
    await panel.inspect('/a', 'Faults');
    await panel.sees('[aria-label="Request before"]', 'original');
    await panel.sees('[aria-label="Request after"]', THAI);
  });

  test('away the cookies', async ({ tab, panel, server }) => {
    await tab.page.evaluate('cookieStore.set("session", "1")');
    await panel.arm(on('/a', rewrite({ request: { headers: { Cookie: null } } })));
    await tab.fetch('/a');
    expect(server.calls('/a')[0].headers.cookie ?? '').toBe('');
  });

  test.for(['origin', 'crossSite'])(
    'to another port with its Authorization, from %s',
    async (from, { tab, panel, server, otherServer }) => {
      await panel.arm(on('/api/*', rewrite({ request: { url: otherServer.origin } })));
      expect(
        await tab.fetch(`${server[from]}/api/a?b=1`, postJson({}, { Authorization: 'Bearer t' })),
      ).toMatchObject({ status: 200, text: TEXT });
      expect(otherServer.seen).toMatchObject([
        { url: '/api/a?b=1', body: '{}', headers: { authorization: 'Bearer t' } },
      ]);
      expect(server.calls('/api/a')).toEqual([]);
    },
  );

  test('a response, and show before beside after', async ({ tab, panel, server }) => {
    server.file('/a', '{"id":12345678901234567891,"user":{"name":"Ann","admin":false}}', { 'X-Old': '1' });
    await panel.arm(
      on(
        '/a',
        rewrite({
          response: {
            status: 202,
            headers: { 'X-New': '1', 'x-old': null },
            mergeJson: { user: { admin: true } },
          },
        }),
      ),
    );
    const { status, text, headers } = await tab.fetch('/a');
    expect([status, text, headers['x-new'], headers['x-old']]).toEqual([
      202,
      '{"id":12345678901234567891,"user":{"name":"Ann","admin":true}}',
      '1',
      undefined,
    ]);
    await panel.inspect('/a', 'Faults');
    await panel.sees('[aria-label="Response before"]', 'admin: false');
    await panel.sees('[aria-label="Response after"]', 'admin: true');
  });

  test('a response’s CORS headers, either way', async ({ tab, panel, otherServer }) => {
    otherServer.file('/open', 'x', { 'Access-Control-Allow-Origin': '*' });
    await panel.arm(
      on('/closed', rewrite({ response: { cors: true } })),
      on('/open', rewrite({ response: { cors: false } })),
    );
    expect(await tab.status(`${otherServer.origin}/closed`, postJson({}))).toBe(200);
    expect(await tab.fetch(`${otherServer.origin}/open`)).toEqual(NETWORK_ERROR);
  });

  test('and a mock on one URL both apply, and the row names both', async ({ tab, panel }) => {
    await panel.arm(
      on('/a', respond(201, { json: { a: 1 } })),
      on('/a', rewrite({ response: { mergeJson: { b: 2 } } })),
    );
    expect(await tab.fetch('/a')).toMatchObject({ status: 201, text: '{"a":1,"b":2}' });
    await panel.lists({ url: '/a', tags: ['Mock 201', 'Rewrite'] });
  });
});

test('a corrupted body reaches the page, be it edited or replaced', async ({ tab, panel }) => {
  await panel.arm(on('/edited', corrupt('truncate')), on('/replaced', corrupt('empty')));
  expect([await tab.fetch('/edited'), await tab.fetch('/replaced')]).toMatchObject([
    { status: 200, text: TEXT.slice(0, TEXT.length / 2) },
    { status: 200, text: '' },
  ]);
});

describe('what was not chosen stays as it was', () => {
  test.for([
    ['with a length', true],
    ['chunked', false],
  ])('a gzip response, %s, under a hold or a rewrite', async ([, hasLength], { tab, panel, server }) => {
    const text = JSON.stringify({ words: THAI.repeat(5000) });
    const zipped = gzipSync(text);
    const rules = [
      on('/held', { type: 'hold', stage: 'response' }),
      on('/head', rewrite({ response: { headers: { 'X-New': '1' } } })),
      on('/body', rewrite({ response: { mergeJson: {} } })),
    ];
    await panel.arm(...rules);
    for (const { match, action } of rules) {
      server.route(match.path, (response) =>
        response
          .writeHead(200, {
            'Content-Encoding': 'gzip',
            ...(hasLength && { 'Content-Length': zipped.length }),
          })
          .end(zipped),
      );
      const call = await tab.start(match.path);
      if (action.type === 'hold') {
        await panel.click('Edit');
        await panel.submit('Release');
      }
      expect((await call.outcome()).text, match.path).toBe(text);
    }
  });

  test.for([HOLD, rewrite({ request: { headers: { 'X-New': '1' } } })])(
    'an upload with a file, under %j',
    async (action, { tab, panel, server }) => {
      await panel.arm(on('/upload', action));
      const file = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 256));
      const sent = tab.page.evaluate(async (length) => {
        const body = new FormData();
        body.set('file', new File([Uint8Array.from({ length }, (_, index) => index)], 'all.bin'));
        await fetch('/upload', { method: 'POST', body });
      }, file.length);
      if (action === HOLD) {
        await panel.click('Edit');
        await panel.fill('Method', 'PUT');
        await panel.submit('Release');
      }
      await sent;
      expect(server.calls('/upload')[0].bytes.includes(file)).toBe(true);
    },
  );

  test('a paused request that no rule matches', async ({ tab, panel, server }) => {
    const bytes = Array.from({ length: 256 }, (_, index) => index);
    server.route('/echo', (response, call) => response.end(call.bytes));
    const echo = () =>
      tab.page.evaluate(
        async (bytes) => [
          ...(await (await fetch('/echo', { method: 'POST', body: new Uint8Array(bytes) })).bytes()),
        ],
        bytes,
      );
    await echo();
    await panel.arm({ match: { headers: { 'X-Never': '1' } }, action: corrupt('empty') });
    expect(await echo()).toEqual(bytes);
    const [bare, paused] = server.calls('/echo');
    expect(paused).toEqual(bare);
  });

  test.for([
    ['no rule', 'text/plain', { match: { regex: 'never' }, action: corrupt('truncate') }],
    ['a header rule', 'text/plain', on('/stream', rewrite({ response: { headers: { 'X-New': '1' } } }))],
    ['a body rule', 'text/plain', on('/stream', corrupt('truncate'))],
    ['a body rule', 'text/event-stream', on('/stream', corrupt('truncate'))],
    ['a body rule', 'application/x-ndjson', on('/stream', rewrite({ response: { mergeJson: {} } }))],
  ])('a stream keeps streaming under %s (%s)', async ([, type, rule], { tab, panel, server }) => {
    const write = server.stream('/stream', type, 'first');
    await panel.arm(rule);
    const reader = await tab.page.evaluateHandle(async () =>
      (await fetch('/stream')).body.pipeThrough(new TextDecoderStream()).getReader(),
    );
    const next = () => reader.evaluate(async (reader) => (await reader.read()).value);
    expect(await next()).toBe('first');
    write('second');
    expect(await next()).toBe('second');
  });

  test('a body rule on an endless answer to a POST fails it rather than repeat it, and the row says so', async ({
    tab,
    panel,
    server,
  }) => {
    server.stream('/stream', 'text/plain', 'tick');
    await panel.arm(on('/stream', corrupt('truncate')));
    expect([await tab.fetch('/stream', { method: 'POST' }), server.calls('/stream').length]).toEqual([
      NETWORK_ERROR,
      1,
    ]);
    await panel.inspect('/stream', 'Faults');
    await panel.sees('.page', 'did not end in time');
  });

  test('a body over 32 MB', async ({ tab, panel, server }) => {
    const length = 32 * 1024 * 1024 + 1;
    await panel.arm(on('/huge', corrupt('truncate')));
    server.file('/huge', Buffer.alloc(length, 'x'));
    expect(await tab.page.evaluate(async () => (await (await fetch('/huge')).bytes()).length)).toBe(length);
    await panel.inspect('/huge', 'Faults');
    await panel.sees('.page', 'over the limit of 32 MB');
  });

  test('a real network error under a response rule', async ({ tab, panel, server }) => {
    server.route('/cut', (response) => response.destroy());
    await panel.arm(on('/cut', corrupt('empty')));
    expect(await tab.fetch('/cut')).toEqual(NETWORK_ERROR);
  });
});

describe('matching', () => {
  const query = 'query Foo { a }';
  const CASES = [
    [{ query: { q: 'café au lait' } }, ['/a?q=caf%C3%A9+au+lait'], ['/a?q=café']],
    [
      { headers: { 'x-ROLE': 'admin' } },
      ['/a', { headers: { 'X-Role': 'admin' } }],
      ['/a', { headers: { 'X-Role': 'guest' } }],
    ],
    [{ body: THAI }, ['/a', postJson({ THAI })], ['/a', postJson({})]],
    [
      { body: { user: { id: 1 } } },
      ['/a', postJson({ user: { id: 1, name: 'Ann' }, padding: 'x'.repeat(100_000) })],
      ['/a', postJson({ user: { id: 2 } })],
    ],
    [{ graphql: 'Foo' }, ['/a', postJson({ query })], ['/a', postJson({ query: 'query FooBar { a }' })]],
    [
      { graphql: 'Foo' },
      ['/a', postJson([{ query: '{ a }' }, { query }])],
      ['/a', postJson({ query: '# query Foo {\n{ a }' })],
    ],
    [{ graphql: 'Foo' }, [`/a?query=${encodeURIComponent(query)}`], ['/a?query=Foo']],
  ];

  test('sees the query, headers, body and operation that Chrome sends', async ({ tab, panel }) => {
    await panel.arm(
      ...CASES.map(([match], index) => ({ match: { ...match, path: `/${index}/a` }, action: respond(500) })),
    );
    for (const [index, [match, ...calls]] of CASES.entries()) {
      const statuses = [];
      for (const [url, init] of calls) statuses.push(await tab.status(`/${index}${url}`, init));
      expect(statuses, JSON.stringify(match)).toEqual([500, 200]);
    }
  });

  test('a GraphQL row names its operation, and a click faults that one alone', async ({ tab, panel }) => {
    await tab.fetch('/graphql', postJson({ query }));
    await panel.lists({ url: 'Foo /graphql' });
    await panel.onRow('Foo', 'Block');
    await panel.sees('.toast', 'Block POST Foo /graphql');
    expect([
      await tab.status('/graphql', postJson({ query })),
      await tab.status('/graphql', postJson({ operationName: 'Bar' })),
    ]).toEqual(['TypeError', 200]);
  });
});

describe('schedules', () => {
  const statuses = async (tab, count) => {
    const all = [];
    while (all.length < count) all.push(await tab.status('/a'));
    return all;
  };

  test('fail only the third call, and again after a reset', async ({ tab, panel }) => {
    await panel.arm(on('/a', respond(500), { when: { skip: 2, times: 1 } }));
    expect(await statuses(tab, 4)).toEqual([200, 200, 500, 200]);
    await panel.sees('.rule', 'call 3 only · 1 hit of 4 calls');
    await panel.click('Fire again');
    await panel.sees('.rule', '0 hits');
    expect(await statuses(tab, 3)).toEqual([200, 200, 500]);
  });

  test('a seeded run repeats', async ({ tab, panel }) => {
    await panel.arm(on('/a', respond(500), { when: { probability: 0.5, seed: 7 } }));
    const first = await statuses(tab, 16);
    expect(new Set(first)).toEqual(new Set([200, 500]));
    await panel.click('Rule actions');
    await panel.click('Reset counter');
    await panel.sees('.rule', '0 hits of 0 calls');
    expect(await statuses(tab, 16)).toEqual(first);
  });

  test('"Next call only" comes from a row’s menu', async ({ tab, panel }) => {
    await tab.fetch('/a');
    await panel.fromRowMenu('/a', 'Next call only', 'Block');
    await panel.sees('.toast', 'next call only');
    expect(await statuses(tab, 2)).toEqual(['TypeError', 200]);
  });
});
