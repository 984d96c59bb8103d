import { expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { CUT, onMessages, openConnection, pair, serveConnections } from '../support/connections.ts';
import { BLOCK, chromeTest as base, HOLD, respond } from '../support/fixtures.ts';

// What apps do to a connection besides reading it.

const test = base.extend({
  faultline: async ({ page, server }, use) => {
    const faultline = await attach(page);
    await page.goto(server.origin);
    await use(faultline);
  },
});

test('a socket that the app closes while a cut waits its turn is cut at once', async ({
  page,
  server,
  faultline,
}) => {
  await faultline.arm([
    onMessages('/socket', HOLD, { body: 'a' }),
    onMessages('/socket', { type: 'fail' }, { body: 'b' }, { id: 'cut' }),
  ]);
  const { client, end } = await pair(page, server, 'socket');
  end.say('a', 'b');
  await expect.poll(() => faultline.hits('cut')).toBe(1);
  await client.run(({ target }) => target.close());
  await client.has('(open)', ...CUT.socket);
  await expect.poll(() => faultline.held()).toEqual([]);
});

test('a message comes in the binary type that is asked for when it is delivered, and any bytes can be sent', async ({
  page,
  server,
  faultline,
}) => {
  await faultline.arm(onMessages('/socket', HOLD));
  const { client, end } = await pair(page, server, 'socket');
  end.say(Buffer.from([1]));
  const held = await faultline.waitForHeld();
  await client.run(({ target }) => Object.assign(target, { binaryType: 'arraybuffer' }));
  held.release();
  await client.has('(open)', 'ArrayBuffer 1');
  for (const body of [new Uint8Array([2]).buffer, new Int8Array([0, 3]).subarray(1), new Blob(['A'])])
    await faultline.send('/socket', body);
  await client.has('(open)', ...[1, 2, 3, 65].map((byte) => `ArrayBuffer ${byte}`));
});

test('reading a whole stream rejects with the reason of an abort, and its headers cannot be changed', async ({
  page,
  server,
  faultline,
}) => {
  serveConnections(server, '/lines', 'lines', (end) => end.say('1'));
  const observe = () =>
    page.evaluate(async () => {
      const seen = [];
      for (const read of ['text', 'json', 'arrayBuffer', 'blob']) {
        const controller = new AbortController();
        const response = await fetch('/lines', { signal: controller.signal });
        const reading = response[read]().catch(({ name }) => name);
        controller.abort();
        const changing = Promise.try(() => response.headers.set('a', 'b')).catch(({ name }) => name);
        seen.push([await reading, await changing]);
      }
      return seen;
    });
  const native = await observe();
  await faultline.arm(onMessages('/lines', HOLD));
  expect([await observe(), native[0]]).toEqual([native, ['AbortError', 'TypeError']]);
});

test('a subclass closes its event source through super', async ({ page, server, faultline }) => {
  await faultline.arm(onMessages('/source', BLOCK));
  const ends = serveConnections(server, '/source', 'source');
  await page.evaluate("source = new (class extends EventSource { stop() { super.close() } })('/source')");
  const end = await ends.nth(0);
  expect(await page.evaluate('source.stop(), source.readyState')).toBe(2);
  await expect.poll(() => end.closed).toBe(true);
});

test('a page that comes back from the back-forward cache waits for nothing, and is reached again', async ({
  page,
  server,
  faultline,
}) => {
  serveConnections(server, '/socket', 'socket', (end) => end.say('a'));
  server.file(
    '/app',
    `<script>onpageshow = () => (${openConnection})('socket', '${server.origin}/socket')</script>`,
  );
  await faultline.arm(onMessages('/socket', HOLD));
  await page.goto(`${server.origin}/app`);
  await faultline.waitForHeld();
  await page.goto(server.origin);
  await page.goBack();
  const logs = () => page.evaluate('clients.map(({ log }) => log)');
  await expect.poll(logs).toEqual([expect.arrayContaining([CUT.socket[1]]), ['(open)']]);
  (await faultline.waitForHeld()).release();
  await expect.poll(async () => (await logs())[1]).toEqual(['(open)', 'a']);
  expect(faultline.warnings()).toEqual([]);
});

test('a rule that cannot act on a socket says so', async ({ page, server, faultline }) => {
  serveConnections(server, '/stream', 'socket');
  await faultline.arm([
    onMessages('/stream', BLOCK),
    { match: { path: '/socket', types: ['websocket'] }, action: respond(401) },
  ]);
  await pair(page, server, 'socket');
  await page.evaluate("void (stream = new WebSocketStream('/stream'))");
  await expect
    .poll(() => faultline.warnings())
    .toEqual([
      expect.stringContaining('handshake can be blocked'),
      expect.stringContaining('WebSocketStream'),
    ]);
});

test('each chunk of a binary stream gets the whole of a corruption', async ({ page, server, faultline }) => {
  const responses = [];
  server.route('/file', (response) => {
    response.writeHead(200, { 'Content-Type': 'application/octet-stream' }).flushHeaders();
    responses.push(response);
  });
  await faultline.arm(onMessages('/file', { type: 'corrupt', mode: 'html-error-page' }));
  await page.evaluate("fetch('/file').then(({ body }) => void (reader = body.getReader()))");
  for (const chunk of ['a', 'b']) {
    responses[0].write(chunk);
    expect(
      await page.evaluate('reader.read().then(({ value }) => new TextDecoder().decode(value))'),
    ).toContain('</html>');
  }
});
