import { Server } from 'socket.io';
import { expect } from 'vitest';
import { bundle, OPEN, scenarioOf } from '../support/apps.ts';
import { on, respond, test } from '../support/fixtures.ts';
import { expectValidHar } from '../support/sessions.ts';
import {
  appPage,
  expectScreen,
  expectToTravel,
  json,
  playInPanel,
  playWithCommand,
  record,
  screenOf,
  shows,
} from '../support/travel.ts';

const entriesOf = (har, path) =>
  JSON.parse(har).log.entries.filter(({ request }) => new URL(request.url).pathname === path);
const BUTTONS = '<button id=a>A</button><button id=b>B</button>';

/** Answers the tab from the session, and leaves the clicking to the test. */
async function replayByHand({ panel }, har) {
  await panel.import(har, 'by-hand.har');
  await panel.click('Replay');
  await panel.sees('.replay', 'Replaying');
}

test('a socket’s messages are written as Chrome writes them, and come in step with what the page sends', async ({
  tab,
  panel,
  cli,
  server,
}) => {
  const token = 'w5-s3cret-0123456789';
  server.socket('/live', (socket) => {
    socket.send('welcome');
    socket.on('message', (data, isBinary) => {
      if (isBinary) return socket.close(4001, 'bye');
      const { id, ask } = JSON.parse(data);
      socket.send(JSON.stringify({ id, answer: ask.toUpperCase() }));
      if (ask === 'b') socket.send(Buffer.from([1, 255]));
    });
  });
  server.file(
    '/',
    appPage(
      `const socket = window.socket = Object.assign(new WebSocket('/live', 'chat'), { binaryType: 'arraybuffer' });
      let id;
      for (const button of [a, b]) button.onclick = () => socket.send(JSON.stringify({ id: id = crypto.randomUUID(), ask: button.id }));
      end.onclick = () => socket.send(new TextEncoder().encode('\\0'));
      socket.onmessage = ({ data }) => show(data.byteLength ? new Uint8Array(data) : data[0] === '{' ? JSON.parse(data).id === id && JSON.parse(data).answer : data + ' ' + socket.protocol);
      socket.onclose = ({ code, reason }) => show(code, reason);`,
      `${BUTTONS}<button id=end>End</button>`,
    ),
  );
  const har = await record(tab, async () => {
    await shows(tab, 'welcome chat;');
    await tab.page.click('#a');
    await shows(tab, 'welcome chat; A;');
    await tab.page.click('#b');
    await shows(tab, 'welcome chat; A; B; 1,255;');
    await tab.page.evaluate((token) => socket.send(JSON.stringify({ ask: '', id: 1, token })), token);
    await shows(tab, 'welcome chat; A; B; 1,255; false;');
    await tab.page.click('#end');
    await shows(tab, 'welcome chat; A; B; 1,255; false; 4001 bye;');
  });
  await expectValidHar(har);
  expect(har).not.toContain(token);
  const [{ _webSocketMessages: messages }] = entriesOf(har, '/live');
  expect([messages[0], messages[5]]).toEqual([
    { type: 'receive', opcode: 1, data: 'welcome', time: expect.closeTo(Date.now() / 1000, -3) },
    { type: 'receive', opcode: 2, data: 'Af8=', time: expect.any(Number) },
  ]);

  server.close();
  await replayByHand(tab, har);
  await shows(tab, 'welcome chat;');
  await tab.page.click('#b');
  await shows(tab, 'welcome chat; B; 1,255;');
  await tab.page.evaluate(() => socket.send('{"ask":"c"}'));
  await panel.sees('.replay', 'the message {"ask":"c"}');
  await panel.click('Requests');
  await panel.arm({
    match: { path: '/live', message: {} },
    action: { type: 'rewrite', response: { mergeJson: { answer: 'ruled' } } },
  });
  await tab.page.click('#a');
  await shows(tab, 'welcome chat; B; 1,255; ruled;');
  await panel.lists({ type: 'websocket', status: '101', tags: ['Replay', 'Rewrite'] });

  const withoutScripted = JSON.parse(har);
  withoutScripted.log.entries.find((entry) => entry._webSocketMessages)._webSocketMessages.splice(6, 2);
  await playWithCommand(cli, JSON.stringify(withoutScripted), 'welcome chat; A; B; 1,255; 4001 bye;');
});

test('an open event source and an open stream stay open, and what a write caused comes after that write', async ({
  tab,
  panel,
  cli,
  server,
}) => {
  const toSource = server.stream('/events', 'text/event-stream', 'id: 1\nevent: news\ndata: first\n\n');
  const toLines = server.stream('/lines', 'application/x-ndjson', '"line"\n');
  server.route('/say', (response) => {
    toSource('event: news\ndata: said\n\n');
    response.end();
  });
  server.file(
    '/',
    appPage(
      `const source = new EventSource('/events');
      source.onerror = () => show('error');
      a.onclick = () => fetch('/say', { method: 'POST' }).then(({ ok }) => ok || show('refused'));
      source.addEventListener('news', ({ data, lastEventId }) => show(data, lastEventId));
      b.onclick = async () => {
        for await (const line of (await fetch('/lines')).body.pipeThrough(new TextDecoderStream())) for (const each of line.trim().split('\\n')) show(each);
        show('ended');
      }`,
      BUTTONS,
    ),
  );
  const har = await record(tab, async () => {
    await shows(tab, 'first 1;');
    await tab.page.click('#a');
    await shows(tab, 'first 1; said 1;');
    await tab.page.click('#b');
    await shows(tab, 'first 1; said 1; "line";');
    toLines('"more"\n');
    await shows(tab, 'first 1; said 1; "line"; "more";');
  });
  expect(entriesOf(har, '/events')[0]._eventSourceMessages[0]).toEqual({
    time: expect.any(Number),
    eventName: 'news',
    eventId: '1',
    data: 'first',
  });
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'panel' });

  await panel.click('Requests');
  await panel.arm(on('/say', respond(500)));
  await replayByHand(tab, har);
  await shows(tab, 'first 1;');
  await tab.page.click('#a');
  await shows(tab, 'first 1; refused;');
  await tab.page.click('#b');
  await shows(tab, 'first 1; refused; "line"; "more";');
});

test('what the server pushed between two clicks comes between them', async ({ tab, cli, server }) => {
  const push = server.stream('/events', 'text/event-stream', 'data: 1\n\n');
  server.file(
    '/',
    appPage(
      `new EventSource('/events').onmessage = ({ data }) => show(data); a.onclick = b.onclick = ({ target }) => show(target.id)`,
      BUTTONS,
    ),
  );
  const har = await record(tab, async () => {
    await shows(tab, '1;');
    await tab.page.click('#a');
    push('data: 2\n\n');
    await shows(tab, '1; a; 2;');
    await tab.page.click('#b');
    push('data: 3\n\n');
    await shows(tab, '1; a; 2; b; 3;');
  });
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'command' });
});

test.for(['polling,websocket', 'polling', 'websocket'])(
  'Socket.IO over %s, recorded with the command',
  async (transports, { cli, server }) => {
    server.sockets.close();
    const io = new Server(server.http);
    io.on('connection', (socket) => {
      socket.emit('hello', 'first');
      socket.on('ask', (what, answer) => answer(`${what}!`));
    });
    const contents = `import { io } from 'socket.io-client';
    const socket = io({ transports: ${JSON.stringify(transports.split(','))} });
    socket.on('hello', show).on('disconnect', show).on('connect_error', show);
    a.onclick = async () => show(await socket.emitWithAck('ask', 'a'), socket.io.engine.transport.name);
    window.socket = socket`;
    const [{ text }] = await bundle(undefined, { stdin: { contents, resolveDir: '.' } });
    server.file('/app.js', text);
    server.file('/', appPage(`import '/app.js'`, BUTTONS));
    const last = transports.split(',').at(-1);
    const screen = `first; a! ${last};`;
    const hasMoved = {
      type: 'expect',
      expression: 'socket.io.engine.transport.name',
      toBe: last,
      timeout: 30_000,
    };
    const scenario = scenarioOf('io', [
      OPEN,
      expectScreen('first;'),
      hasMoved,
      { type: 'click', selectors: ['#a'] },
      expectScreen(screen),
    ]);
    expect(
      await cli.run('run', cli.write('io.json', scenario), '--base-url', server.origin, '--record', 'io.har'),
    ).toMatchObject({ code: 0 });
    server.close();
    const { code, stdout } = await cli.run('run', 'io.har');
    expect([code, stdout]).toEqual([0, expect.not.stringMatching(/Not in the session|Loose/)]);
  },
);

test('a long poll that was unanswered stays pending, and does not spin', async ({
  tab,
  panel,
  cli,
  server,
}) => {
  const waiting = [];
  server.route('/poll', (response) => waiting.push(response));
  server.file(
    '/',
    appPage(
      `for (;;) show(await fetch('/poll').then((response) => response.text()).catch(() => new Promise(() => show('failed'))))`,
    ),
  );
  const har = await record(tab, async () => {
    for (const [index, text] of ['one', 'two'].entries()) {
      await expect.poll(() => waiting.length).toBe(index + 1);
      waiting[index].end(text);
    }
    await expect.poll(() => waiting.length).toBe(3);
  });
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'panel' });
  await panel.click('Requests');
  await expect
    .poll(async () => (await panel.rows()).filter(({ url }) => url === '/poll').map(({ tags }) => tags))
    .toEqual([['Replay'], ['Replay'], ['Pending']]);
  expect(await screenOf(tab)).toBe('one; two;');
});

test('each hop of a sign-in’s redirects has its own headers, and its fresh state comes back', async ({
  tab,
  cli,
  server,
}) => {
  const hop = (path, next) =>
    server.route(path, (response, { url }) =>
      response
        .writeHead(302, {
          Location: `${next}?${url.split('?')[1]}`,
          'X-Hop': path,
          'Set-Cookie': `hop=${path.length}`,
        })
        .end(),
    );
  hop('/login', '/authorize');
  hop('/authorize', '/callback');
  hop('/callback', '/home');
  server.file(
    '/',
    appPage(
      `a.onclick = () => { location = '/login?state=' + (sessionStorage.state = crypto.randomUUID()) }`,
      BUTTONS,
    ),
  );
  server.file('/home', appPage(`show(location.search.endsWith(sessionStorage.state), document.cookie)`));
  const har = await record(tab, async () => {
    await tab.page.click('#a');
    await shows(tab, 'true hop=9;');
  });
  for (const path of ['/login', '/authorize', '/callback'])
    expect(entriesOf(har, path)[0].response.headers).toEqual(
      expect.arrayContaining([
        { name: 'X-Hop', value: path },
        { name: 'Set-Cookie', value: `hop=${path.length}` },
      ]),
    );
  await expectToTravel({ tab, cli, server }, har, { sampledOn: 'command' });
});

test('after a delete that a rule failed the list is as before, and after one that got through it is not', async ({
  tab,
  panel,
  cli,
  server,
}) => {
  const todos = ['milk', 'eggs'];
  server.route('/api/todos', (response) => json(response, todos));
  server.route('/api/todos/1', (response) => json(response, todos.shift()));
  server.file(
    '/',
    appPage(
      `const list = async () => show(await (await fetch('/api/todos?_=' + Date.now())).json());
      a.onclick = () => fetch('/api/todos/1', { method: 'DELETE' }).finally(list);
      list()`,
      BUTTONS,
    ),
  );
  const har = await record(tab, async () => {
    await shows(tab, 'milk,eggs;');
    await tab.page.click('#a');
    await shows(tab, 'milk,eggs; eggs;');
  });
  server.close();
  await panel.click('Requests');
  await panel.arm(on('/api/todos/1', respond(500), { when: { times: 1 } }));
  await playInPanel(panel, har);
  await shows(tab, 'milk,eggs; milk,eggs;');
  await tab.page.click('#a');
  await shows(tab, 'milk,eggs; milk,eggs; eggs;');
  await panel.sees('.replay', 'it differs in a time');
  expect((await playWithCommand(cli, har, 'milk,eggs; eggs;')).loose).toContainEqual(
    expect.stringMatching(/^GET .*\/api\/todos.*: it differs in a time$/),
  );
});
