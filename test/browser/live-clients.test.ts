import { createRequire } from 'node:module';
import { Server } from 'socket.io';
import { describe, expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { serveApp } from '../support/apps.ts';
import { onMessages } from '../support/connections.ts';
import { BLOCK, test as base, HOLD } from '../support/fixtures.ts';

// Both through `require`, or each would get a copy of `graphql` that the other refuses.
const [{ buildSchema }, { useServer }] = ['graphql', 'graphql-ws/use/ws'].map(createRequire(import.meta.url));

const test = base.extend({
  app: async ({ page, server }, use) => {
    await serveApp(server, 'live-clients.ts');
    const faultline = await attach(page);
    await page.goto(server.origin);
    await use({ faultline, page, has: (...lines) => expect.poll(() => page.evaluate('log')).toEqual(lines) });
  },
  io: async ({ server }, use) => {
    server.sockets.close();
    const io = new Server(server.http);
    await use(io);
    io.engine.close();
  },
});

describe('Socket.IO', () => {
  const onEvent = (event, action, more) => onMessages('/socket.io/', action, { event }, more);

  test('has its events picked by name, and reconnects after a cut', async ({
    app: { faultline, page, has },
    io,
  }) => {
    await faultline.arm([
      onEvent('typing', BLOCK),
      onEvent('file', BLOCK),
      onEvent('price', { type: 'rewrite', response: { mergeJson: { cents: 0 } } }),
      onEvent('crash', { type: 'fail' }),
      onMessages('/socket.io/', HOLD, { direction: 'out', body: { text: 'hi' } }),
    ]);
    await page.evaluate(() => startSocketIo(['websocket']));
    await has('connect');
    io.emit('typing', 1);
    io.emit('file', Buffer.from([1]));
    io.emit('photo', Buffer.from([2]));
    io.emit('price', { id: 7, cents: 99 });
    expect(await faultline.waitForMessage({ message: { event: 'price' } })).toMatchObject({
      json: { id: 7, cents: 0 },
    });
    // Not the attachment of the event that was dropped.
    expect(await faultline.waitForMessage({ message: { body: '\u0002' } })).toMatchObject({ base64: 'Ag==' });
    await expect(faultline.waitForMessage({ message: { body: '\u0001' } }, { timeout: 1 })).rejects.toThrow();
    await faultline.send('/socket.io/', { text: 'by hand' }, 'chat');
    const first = ['connect', 'photo 2', 'price {"id":7,"cents":0}', 'chat {"text":"by hand"}'];
    await has(...first);

    [...io.of('/').sockets.values()][0].on('say', ({ text }, answer) => answer(text));
    const answered = page.evaluate(() => socket.emitWithAck('say', { text: 'hi' }));
    (await faultline.waitForHeld()).release({ type: 'rewrite', response: { body: '{"text":"edited"}' } });
    expect(await answered).toBe('edited');

    io.emit('crash');
    await has(...first, 'disconnect: transport error', 'connect');
    io.emit('typing', 2);
    io.emit('back', 3);
    await has(...first, 'disconnect: transport error', 'connect', 'back 3');
    expect(faultline.warnings()).toEqual([]);
  });

  test.for([
    ['polling websocket', '/'],
    ['polling websocket', '/chat'],
    ['websocket', '/chat'],
    ['websocket', '/slow'],
    ['polling websocket', '/slow'],
  ])(
    'over %s hears an event that was sent before it had connected to %s',
    async ([transports, namespace], { app: { faultline, page, has }, io }) => {
      io.of(namespace);
      io.of('/slow').use((_, admit) => setTimeout(admit, 300));
      await faultline.arm(onEvent('typing', BLOCK));
      await Promise.all([
        faultline.send('/socket.io/', 12, { event: 'price', timeout: 0 }),
        page.evaluate((...args) => startSocketIo(...args), transports.split(' '), namespace),
      ]);
      await has('connect', 'price 12');
    },
  );

  test('that upgraded from polling before the rules came is reached after it has been offline', async ({
    app: { faultline, page, has },
    io,
  }) => {
    await page.evaluate(() => startSocketIo(['polling', 'websocket']));
    const upgraded = () =>
      expect
        .poll(() => page.evaluate('socket.connected && socket.io.engine.transport.name'))
        .toBe('websocket');
    await upgraded();
    await faultline.arm(onEvent('typing', BLOCK));
    expect(faultline.warnings()).toEqual([expect.stringContaining('open before the rule came')]);
    await faultline.setConditions({ offline: true });
    await has('connect', expect.stringContaining('disconnect'));
    await faultline.setConditions({});
    await upgraded();
    io.emit('typing', 1);
    io.emit('back', 2);
    await has('connect', expect.stringContaining('disconnect'), 'connect', 'back 2');
  });

  test('that only polls is said to be out of reach, once an event has slipped by', async ({
    app: { faultline, page, has },
    io,
  }) => {
    await faultline.arm(onEvent('typing', BLOCK));
    await page.evaluate(() => startSocketIo(['polling']));
    await has('connect');
    expect(faultline.warnings()).toEqual([]);
    io.emit('typing', 1);
    await expect.poll(() => faultline.warnings()).toEqual([expect.stringContaining('long polling')]);
  });
});

test('graphql-ws subscribes again after a cut, and gives up on a fatal close code', async ({
  app: { faultline, page, has },
  server,
}) => {
  const count = async function* () {
    for (const value of [1, 2, 3]) yield { count: value };
  };
  const schema = buildSchema('type Query { ok: Int } type Subscription { count: Int }');
  useServer({ schema, roots: { subscription: { count } } }, server.sockets);
  const next = { body: { type: 'next' } };
  await faultline.arm([
    onMessages('/graphql', { type: 'fail' }, next, { when: { skip: 1, times: 1 } }),
    onMessages('/graphql', { type: 'close', code: 4401 }, { body: { payload: { data: { count: 3 } } } }),
  ]);
  await page.evaluate(() => startGraphql());
  await has(1, 'closed 1006', 1, 2, 'closed 4401', 'error 4401');
});
