import { describe, expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import {
  CUT,
  connect,
  KINDS,
  onMessages,
  openConnection,
  pair,
  serveConnections,
} from '../support/connections.ts';
import { BLOCK, test as base, HOLD } from '../support/fixtures.ts';
import { installServiceWorker } from '../support/service-worker.ts';

const test = base.extend({
  faultline: async ({ page, server }, use) => {
    const faultline = await attach(page);
    await page.goto(server.origin);
    await use(faultline);
  },
});

const FAIL = { type: 'fail' };
const FRAMED = KINDS.filter((kind) => kind !== 'chunks');
const heldBodies = (faultline) => expect.poll(() => faultline.held().map(({ message }) => message.body));

describe.for(FRAMED)('on a connection of the kind %s', (kind) => {
  test('each action does its part, and the order stays', async ({ page, server, faultline }) => {
    const on = (body, action) => onMessages(`/${kind}`, action, { body });
    const [dropping] = await faultline.arm([
      on('drop', BLOCK),
      on('slow', { type: 'delay', ms: 50 }),
      on('hold', HOLD),
      on({ user: { id: 1 } }, { type: 'rewrite', response: { mergeJson: { ok: false } } }),
      on('secret', { type: 'rewrite', response: { body: 'ไม่มี' } }),
      on({ list: [1] }, { type: 'corrupt', mode: 'empty-arrays' }),
    ]);
    const { client, end } = await pair(page, server, kind);
    end.say('a', 'drop', 'slow', 'b', '{"user":{"id":1},"ok":true}', 'hold', 'secret', '{"list":[1,2]}', 'c');
    const first = ['(open)', 'a', 'slow', 'b', '{"user":{"id":1},"ok":false}'];
    await heldBodies(faultline).toEqual(['hold']);
    await client.has(...first);
    faultline.held()[0].release();
    await client.has(...first, 'hold', 'ไม่มี', '{"list":[]}', 'c');
    expect([faultline.hits(dropping), faultline.warnings()]).toEqual([1, []]);
  });

  test('a wait gets what the page got, and a message can be handed to it', async ({
    page,
    server,
    faultline,
  }) => {
    const path = `/${kind}`;
    await faultline.arm([
      onMessages(path, BLOCK, { body: 'drop' }),
      onMessages(path, { type: 'rewrite', response: { body: '{"n":2}' } }, { body: 'old' }),
    ]);
    const { client, end } = await pair(page, server, kind);
    end.say('drop', 'old');
    expect(await faultline.waitForMessage(path)).toMatchObject({
      direction: 'in',
      body: '{"n":2}',
      json: { n: 2 },
    });
    await faultline.send(path, { n: 3 });
    await client.has('(open)', '{"n":2}', '{"n":3}');
    await expect(
      faultline.waitForMessage({ path, message: { body: 'drop' } }, { timeout: 50 }),
    ).rejects.toThrow(/"drop".*\{"n":3\}/s);
  });
});

describe.for(KINDS)('a connection of the kind %s', (kind) => {
  test('from before any rule is cut by the offline condition, which refuses new ones', async ({
    page,
    server,
    faultline,
  }) => {
    const { client, end, ends } = await pair(page, server, kind);
    end.say('a');
    await client.has('(open)', 'a');
    await faultline.setConditions({ offline: true });
    const cut = ['(open)', 'a', ...CUT[kind].slice(0, kind === 'source' ? 1 : 2)];
    await expect.poll(async () => (await client.log()).slice(0, cut.length)).toEqual(cut);
    await expect.poll(() => end.closed).toBeDefined();
    const next = await connect(page, kind, `${server.origin}/${kind}`);
    await expect.poll(async () => (await next.log())[0]).toMatch(/error|TypeError/);
    expect(ends).toHaveLength(1);
    await faultline.setConditions({});
    if (kind === 'source')
      await expect.poll(() => ends.map(({ headers }) => headers['last-event-id'])).toContain('1');
  });

  test('from before the rule is said to be out of reach', async ({ page, server, faultline }) => {
    const { client, end } = await pair(page, server, kind);
    await faultline.arm(onMessages(`/${kind}`, BLOCK));
    expect(faultline.warnings()).toEqual([
      expect.stringContaining('the connection was open before the rule came'),
    ]);
    end.say('a');
    await client.has('(open)', 'a');
  });

  test('lets go of what is held when its rule goes, and is reached by the next', async ({
    page,
    server,
    faultline,
  }) => {
    const original = await page.evaluateHandle(() => [
      fetch,
      WebSocket,
      EventSource,
      WebSocket.prototype.send,
    ]);
    await faultline.arm(onMessages(`/${kind}`, HOLD));
    const { client, end } = await pair(page, server, kind);
    end.say('a');
    await heldBodies(faultline).toEqual(['a']);
    await faultline.disarm();
    await client.has('(open)', 'a');
    const isRestored = (before) =>
      [fetch, WebSocket, EventSource, WebSocket.prototype.send].every((now, index) => now === before[index]);
    await expect.poll(() => original.evaluate(isRestored)).toBe(true);
    await faultline.arm(onMessages(`/${kind}`, FAIL));
    end.say('b');
    await client.has('(open)', 'a', ...CUT[kind]);
    expect(faultline.warnings()).toEqual([]);
  });
});

test('rules reach an inline script, frames and workers, and one schedule counts for them all', async ({
  page,
  server,
  faultline,
}) => {
  const ends = serveConnections(server, '/live', 'socket', (end) => end.say('drop', 'keep'));
  const url = `ws://127.0.0.1:${server.port}/live`;
  const listen = `self.got = []; new WebSocket('${url}').onmessage = ({ data }) => got.push(data);`;
  server.file('/worker.js', listen);
  server.file('/frame', `<script>${listen}</script>`);
  server.file(
    '/all',
    `<script>${listen} new Worker('/worker.js')</script><iframe src="/frame"></iframe><iframe src="${server.crossSite}/frame"></iframe>`,
  );
  const [, once] = await faultline.arm([
    onMessages('/live', BLOCK, { body: 'drop' }),
    onMessages('/live', BLOCK, { body: 'all' }, { when: { skip: 1, times: 1 } }),
  ]);
  await page.goto(`${server.origin}/all`);
  const everywhere = () =>
    Promise.all([...page.frames(), ...page.workers()].map((each) => each.evaluate('self.got')));
  await expect.poll(everywhere).toEqual(Array(4).fill(['keep']));
  for (const end of ends) end.say('all', 'last');
  await expect
    .poll(async () => (await everywhere()).map(String).sort())
    .toEqual([...Array(3).fill('keep,all,last'), 'keep,last']);
  expect([faultline.hits(once), faultline.warnings()]).toEqual([1, []]);
});

test('streams are reached in a worker, behind a service worker, after a redirect and in a mock', async ({
  page,
  server,
  faultline,
}) => {
  await installServiceWorker(page, server);
  const body = 'data: drop\n\ndata: a\n\n';
  await faultline.arm([
    onMessages('/*s', BLOCK, { body: 'drop' }),
    onMessages('/source', BLOCK, { body: 'drop' }),
    {
      match: { path: '/mocks' },
      action: { type: 'respond', body, headers: { 'Content-Type': 'text/event-stream' } },
    },
  ]);
  server.file('/worker.js', '');
  await page.reload();
  await page.evaluate(() => void Object.assign(window, { worker: new Worker('/worker.js') }));
  await expect.poll(() => page.workers()).toHaveLength(1);
  for (const where of [page, ...page.workers()])
    for (const kind of ['events', 'source']) {
      const { client, end } = await pair(where, server, kind);
      end.say('drop', 'a');
      await client.has('(open)', 'a');
    }
  serveConnections(server, '/events', 'events', (end) => end.say('drop', 'a'));
  server.redirect('/old', '/events', 307);
  await (await connect(page, 'events', `${server.origin}/old`)).has('(open)', 'a');
  await (await connect(page, 'events', `${server.origin}/mocks`)).has('(open)', 'a', '(done)');
});

test('an event that is split inside a character is one message, and an event’s name picks it', async ({
  page,
  server,
  faultline,
}) => {
  await faultline.arm(onMessages('/source', HOLD, { event: 'price', body: 'สวัสดี' }));
  const { client, end } = await pair(page, server, 'source', { events: ['price', 'other'] });
  const bytes = Buffer.from(
    'event: other\r\ndata: สวัสดี\r\n\r\n: comment\r\n\r\nevent: price\r\ndata: สวัสดี\r\ndata: 2\r\n\r\n',
  );
  end.response.write(bytes.subarray(0, -15));
  await client.has('(open)', 'other: สวัสดี');
  end.response.write(bytes.subarray(-15));
  await heldBodies(faultline).toEqual(['สวัสดี\n2']);
  faultline.held()[0].release({ type: 'rewrite', response: { body: 'x\ny' } });
  await client.has('(open)', 'other: สวัสดี', 'price: x\ny');
});

test('an event source on another origin reconnects with Last-Event-ID, and is no fetch to other rules', async ({
  page,
  server,
  otherServer,
  faultline,
}) => {
  await faultline.arm([
    onMessages('/source', FAIL, {}, { when: { skip: 2, times: 1 } }),
    { match: { path: '/source', types: ['fetch'] }, action: BLOCK },
  ]);
  const { client, end, ends } = await pair(page, otherServer, 'source');
  end.say('a', 'b', 'lost');
  expect((await ends.nth(1)).headers['last-event-id']).toBe('2');
  await client.has('(open)', 'a', 'b', ...CUT.source);
  expect(otherServer.seen.map(({ method }) => method)).toEqual(['GET', 'GET']);
  expect((await faultline.traffic()).filter(({ request }) => request.type === 'eventsource')).toHaveLength(2);
  expect(server.calls('/source')).toEqual([]);
});

test.for(['blob', 'arraybuffer'])(
  'binary stays binary, as a %s, in both directions',
  async (binaryType, { page, server, faultline }) => {
    await faultline.arm([
      onMessages('/socket', { type: 'corrupt', mode: 'truncate' }, { body: 'AB' }),
      onMessages('/socket', HOLD, { direction: 'out', body: 'A' }),
    ]);
    const { client, end } = await pair(page, server, 'socket', { binaryType });
    const type = binaryType === 'blob' ? 'Blob' : 'ArrayBuffer';
    end.say(Buffer.from([65, 66, 255, 0]), 'text', Buffer.from([1, 255]));
    await client.has('(open)', `${type} 65,66`, 'text', `${type} 1,255`);
    const buffered = await client.run(({ target }) => {
      const reused = new Uint8Array([9, 65, 255]);
      target.send(reused.subarray(1));
      reused.fill(0);
      target.send(new Blob([new Uint8Array([2, 254])]));
      target.send('é');
      target.close(4000);
      return [target.bufferedAmount, target.readyState];
    });
    expect(buffered).toEqual([6, 2]);
    const held = await faultline.waitForHeld();
    expect([held.message, end.got]).toMatchObject([{ direction: 'out', base64: 'Qf8=' }, []]);
    held.release();
    await expect.poll(() => [end.got, end.closed]).toEqual([[[65, 255], [2, 254], 'é'], 4000]);
  },
);

test('a server’s close waits behind what is held, and a held message can be dropped or be where it is cut', async ({
  page,
  server,
  faultline,
}) => {
  await faultline.arm(onMessages('/socket', HOLD));
  const { client, end } = await pair(page, server, 'socket');
  end.say('a', 'b', 'c');
  end.close(4001, 'bye');
  await expect.poll(() => end.closed).toBe(4001);
  await heldBodies(faultline).toEqual(['a', 'b', 'c']);
  expect(await client.run(({ target }) => target.readyState)).toBe(1);
  const [a, b, c] = faultline.held();
  expect(() => a.release({ type: 'respond' })).toThrow('"respond" cannot act on a message');
  c.release();
  b.release(BLOCK);
  a.release();
  await client.has('(open)', 'a', 'c', '(close 4001 bye true 3)');

  const second = await pair(page, server, 'socket');
  second.end.say('x', 'y');
  await heldBodies(faultline).toEqual(['x', 'y']);
  faultline.held()[0].fail();
  await second.client.has('(open)', ...CUT.socket);
  await heldBodies(faultline).toEqual([]);
});

test('aborting or cancelling a held stream ends it at the server, and nothing is read that the app has not asked for', async ({
  page,
  server,
  faultline,
}) => {
  const id = await faultline.arm(onMessages('/lines', HOLD));
  for (const stop of [({ controller }) => controller.abort(), ({ reader }) => reader.cancel()]) {
    const { client, end } = await pair(page, server, 'lines');
    end.say('a');
    await heldBodies(faultline).toEqual(['a']);
    await client.run(stop);
    await expect.poll(() => [end.closed, faultline.held()]).toEqual([true, []]);
    await expect.poll(client.log).toEqual(['(open)', expect.stringMatching(/AbortError|done/)]);
  }
  const ends = serveConnections(server, '/lines', 'lines', (end) => end.say('unread'));
  const response = await page.evaluateHandle(() => fetch('/lines'));
  await ends.nth(0);
  await expect(faultline.waitForMessage('/lines', { timeout: 100 })).rejects.toThrow('waited 0.1 s');
  expect(faultline.hits(id)).toBe(2);
  await response.evaluate(({ body }) => void body.getReader({ mode: 'byob' }).read(new Uint8Array(9)));
  await heldBodies(faultline).toEqual(['unread']);
});

test('a rule for every message leaves ordinary answers alone, and says so of XMLHttpRequest', async ({
  page,
  server,
  faultline,
}) => {
  await faultline.arm({ match: { message: {} }, action: FAIL });
  const read = () =>
    fetch('/api/todos').then(async (response) => [
      Object.getOwnPropertyNames(response),
      (await response.json()).total,
    ]);
  expect(await page.evaluate(read)).toEqual([[], 1]);
  serveConnections(server, '/lines', 'lines', (end) => end.say('a'));
  await page.evaluate(() => {
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '/lines');
    xhr.send();
  });
  await expect.poll(() => faultline.warnings()).toEqual([expect.stringContaining('XMLHttpRequest')]);
});

test.for([
  ['socket', 'the oldest are let through', 50],
  ['lines', 'no more is read', 0],
])(
  'an endless %s under a hold has a limit, and loses nothing',
  async ([kind, notice, through], { page, server, faultline }) => {
    await faultline.arm(onMessages(`/${kind}`, HOLD));
    const { client, end } = await pair(page, server, kind);
    const numbers = Array.from({ length: 10_050 }, (_, index) => String(index));
    end.say(...numbers);
    await expect
      .poll(() => faultline.warnings())
      .toContainEqual(expect.stringMatching(`10,000 messages or 32 MB .* ${notice}`));
    await client.has('(open)', ...numbers.slice(0, through));
    await faultline.disarm();
    await client.has('(open)', ...numbers);
  },
);

describe('a handshake', () => {
  const onHandshake = (action, more = {}) => ({
    match: { path: '/socket', types: ['websocket'], ...more },
    action,
  });

  test('is held before the server sees it, and then goes on with its subprotocol', async ({
    page,
    server,
    faultline,
  }) => {
    await faultline.arm(onHandshake(HOLD, { origin: server.origin }));
    const ends = serveConnections(server, '/socket', 'socket');
    const client = await connect(page, 'socket', `${server.origin}/socket`, {
      protocols: ['chat', 'other'],
      binaryType: 'arraybuffer',
    });
    const held = await faultline.waitForHeld();
    const state = ({ target }) => [target instanceof WebSocket, target.readyState, target.protocol];
    expect([await client.run(state), ends.length]).toEqual([[true, 0, ''], 0]);
    await expect(client.run(({ target }) => target.send('early'))).rejects.toThrow('CONNECTING');
    held.release();
    (await ends.nth(0)).say(Buffer.from([1]));
    await client.has('(open)', 'ArrayBuffer 1');
    await faultline.disarm();
    await client.run(({ target }) => [target.send('late'), target.close(1000)]);
    await client.has('(open)', 'ArrayBuffer 1', '(close 1000 true 3)');
    expect([await client.run(state), ends[0].got]).toEqual([[true, 3, 'chat'], ['late']]);
    expect((await faultline.traffic()).filter(({ request }) => request.type === 'websocket')).toMatchObject([
      { response: { status: 101 }, faults: [expect.stringContaining('Hold')] },
    ]);
  });

  test.for([
    ['failed', onHandshake(FAIL), 0],
    ['failed after the server took it', onHandshake({ type: 'fail', stage: 'response' }), 1],
    ['blocked by a rule that does not name sockets', { match: { path: '/socket' }, action: BLOCK }, 0],
  ])('is %s', async ([, rule, seen], { page, server, faultline }) => {
    const id = await faultline.arm(rule);
    const ends = serveConnections(server, '/socket', 'socket');
    await (await connect(page, 'socket', `${server.origin}/socket`)).has(...CUT.socket);
    expect([ends.length, faultline.hits(id)]).toEqual([seen, 1]);
  });

  test('is delayed, can be given up while held, and is left alone by a hold that does not name sockets', async ({
    page,
    server,
    faultline,
  }) => {
    const [delay, hold] = await faultline.arm([
      onHandshake({ type: 'delay', ms: 30 }),
      { match: { path: '/socket' }, action: HOLD },
    ]);
    await pair(page, server, 'socket');
    expect([faultline.hits(delay), faultline.hits(hold)]).toEqual([1, 0]);
    await faultline.arm(onHandshake(HOLD));
    const client = await connect(page, 'socket', `${server.origin}/socket`);
    await faultline.waitForHeld();
    await client.run(({ target }) => target.close());
    await client.has(...CUT.socket);
    await expect.poll(() => faultline.held()).toEqual([]);
  });

  test('and its messages are reached though the app kept the class from before', async ({
    page,
    server,
    faultline,
  }) => {
    await page.evaluate(() => Object.assign(window, { Kept: WebSocket }) && 0);
    await faultline.arm([onHandshake(HOLD), onMessages('/socket', BLOCK, { body: 'drop' })]);
    serveConnections(server, '/socket', 'socket', (end) => end.say('drop', 'a'));
    await page.evaluate(() => {
      window.got = [];
      window.socket = new Kept(`ws://${location.host}/socket`);
      socket.addEventListener('message', ({ data }) => got.push(data));
    });
    const held = await faultline.waitForHeld();
    await expect.poll(() => server.calls('/socket')).toHaveLength(1);
    expect(await page.evaluate('[socket.readyState, got]')).toEqual([0, []]);
    held.release();
    await expect.poll(() => page.evaluate('got')).toEqual(['a']);
    expect(faultline.warnings()).toEqual([
      expect.stringContaining('the server may have seen this handshake'),
    ]);
  });
});

test.for([
  ['Vite', '/hot', ['vite-hmr']],
  ['Next.js', '/_next/webpack-hmr', []],
])(
  'the hot-reload socket of %s is left alone, until a rule names it',
  async ([, path, protocols], { page, server, faultline }) => {
    await faultline.arm({ match: { path: '/*', message: {} }, action: BLOCK });
    const { client, end } = await pair(page, server, 'socket', { path, protocols });
    const lines = ['(open)'];
    for (const conditions of [{ offline: true }, { throttling: { downloadKbps: 0.001 } }]) {
      await faultline.setConditions(conditions);
      end.say(...lines.slice(lines.push('update'.repeat(200)) - 1));
      await client.has(...lines);
    }
    await faultline.setConditions({ offline: true });
    await pair(page, server, 'socket', { path, protocols });
    await faultline.arm(onMessages(path, FAIL));
    end.say('named');
    await client.has(...lines, ...CUT.socket);
  },
);

test('a frame of another site learns no rule by claiming a connection that it does not have', async ({
  page,
  server,
  faultline,
}) => {
  await faultline.arm(onMessages('/private', { type: 'rewrite', response: { body: 'top secret' } }));
  server.file('/outer', `<iframe src="${server.crossSite}/"></iframe>`);
  await page.goto(`${server.origin}/outer`);
  const read = async (url) => {
    const forged = new Response('data: a\n\n', { headers: { 'Content-Type': 'text/event-stream' } });
    // The gate takes what the browser's promise gives, which the page can replace.
    const { then } = Promise.prototype;
    const catchNext = function (onAnswer) {
      Object.assign(Promise.prototype, { then });
      return then.call(this, onAnswer, () => onAnswer(forged));
    };
    // biome-ignore lint/suspicious/noThenProperty: this is how the page gets at the gate
    Object.assign(Promise.prototype, { then: catchNext });
    return (await fetch(url, { mode: 'same-origin' })).text();
  };
  expect(await page.frames()[1].evaluate(read, `${server.origin}/private`)).toBe('data: a\n\n');
});

test('the gate stays off another site, and is back for the first connection on returning', async ({
  tab: { page },
  panel,
  server,
  otherServer,
}) => {
  serveConnections(server, '/socket', 'socket', (end) => end.say('a', 'b', 'c'));
  server.file('/app', `<script>(${openConnection})('socket', '${server.origin}/socket')</script>`);
  otherServer.file('/away', '<script>window.first = String(WebSocket)</script>');
  await panel.arm(onMessages('/socket', BLOCK, { body: 'b' }));
  await page.goto(`${otherServer.origin}/away`);
  await panel.sees('.notice', 'sleep');
  expect(await page.evaluate('first')).toContain('function WebSocket()');
  await page.goto(`${server.origin}/app`);
  await expect.poll(() => page.evaluate('clients[0].log')).toEqual(['(open)', 'a', 'c']);
  await expect.poll(() => panel.text('.notice')).toBe('');
});
