import { describe, expect } from 'vitest';
import { CUT, connect, KINDS, onMessages, pair, serveConnections } from '../support/connections.ts';
import { BLOCK, HOLD, test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';

const nameOf = (server, kind) => (kind === 'socket' ? `ws://127.0.0.1:${server.port}/socket` : `/${kind}`);

/** Each message as its direction, its data, and its event and tags if it has any. */
const messages = (panel) =>
  panel.frame.evaluate(() =>
    [...document.querySelectorAll('[aria-label=Messages] tbody .row')].map((row) =>
      [
        row.querySelector('.direction').classList[1],
        ...[...row.querySelectorAll('.data, .event, .tag, .muted')].map((part) => part.textContent),
      ]
        .filter(Boolean)
        .join(' | '),
    ),
  );
const lists = (panel, ...lines) => expect.poll(() => messages(panel)).toEqual(lines);
const onMessage = (panel, text, name) =>
  panel.click(name, { within: '[aria-label=Messages] tbody .row', having: text });
const select = (panel, text) =>
  panel.clickOn(() => panel.frame.waitForSelector(`td.message-data::-p-text(${text})`), {
    within: 'td',
    having: text,
  });

describe.for(KINDS)('a connection of the kind %s', (kind) => {
  test('lists its messages with nothing in the page touched, and is cut in one click', async ({
    tab: { page },
    panel,
    server,
  }) => {
    const natives = await page.evaluateHandle(() => [
      fetch,
      WebSocket,
      EventSource,
      WebSocket.prototype.send,
    ]);
    const isUntouched = () =>
      natives.evaluate((before) =>
        [fetch, WebSocket, EventSource, WebSocket.prototype.send].every(
          (now, index) => now === before[index],
        ),
      );
    const { client, end, ends } = await pair(page, server, kind);
    await panel.inspect(nameOf(server, kind), 'Messages');
    const lines = [];
    for (const word of ['สวัสดี', '{"a":1}']) {
      end.say(word);
      lines.push(`in | ${word}${kind === 'source' || kind === 'events' ? ' | message' : ''}`);
      await lists(panel, ...lines);
    }
    expect(await isUntouched()).toBe(true);
    await panel.click('Cut now');
    await client.has('(open)', 'สวัสดี', '{"a":1}', ...CUT[kind]);
    await panel.lists({ status: `${kind === 'socket' ? 101 : 200}, cut`, tags: ['Cut'] });
    if (kind === 'source') expect(ends[1].headers['last-event-id']).toBe('2');
    await expect.poll(isUntouched).toBe(true);
  });
});

test('a message shows as a tree or in hex, is found by the filter, and can be edited and sent again', async ({
  tab: { page },
  panel,
  server,
}) => {
  const { client, end } = await pair(page, server, 'socket');
  end.say('{"type":"price","quote":{"cents":99}}', Buffer.from('A\xff', 'latin1'));
  await client.has('(open)', expect.any(String), 'Blob 65,255');
  await client.run(({ target }) => target.send('hello'));
  await panel.inspect(nameOf(server, 'socket'), 'Messages');
  await lists(panel, 'in | {"type":"price","quote":{"cents":99}}', 'in | 41 ff', 'out | hello');
  await select(panel, 'price');
  await panel.sees('.message .json', 'cents: 99');
  await checkLooks(panel, 'messages');

  await select(panel, '41 ff');
  await expect.poll(() => panel.text('.message pre')).toMatch(/^0000 {2}41 ff +A\.$/);
  await panel.click('Edit and send again');
  await panel.fill('Data', '01 0');
  await panel.click('Send to the page');
  await panel.sees('dialog .failure', 'pairs of hex digits');
  await panel.fill('Data', '01 02');
  await panel.submit('Send to the page');
  await select(panel, 'hello');
  await panel.click('Edit and send again');
  await panel.submit('Send to the server');
  await panel.click('Compose');
  await panel.fill('Data', '<b>hello</b>');
  await panel.submit('Send to the page');
  await client.has('(open)', expect.any(String), 'Blob 65,255', 'Blob 1,2', '<b>hello</b>');
  expect(end.got).toEqual(['hello', 'hello']);
  await panel.fill('Filter messages', 'HELLO');
  await lists(panel, 'out | hello', 'out | hello | Sent', 'in | <b>hello</b> | Sent');

  await panel.fromRowMenu('/socket', 'Close with a code');
  await panel.fill('Reason', 'oops');
  await panel.submit('Close it');
  await expect.poll(async () => (await client.log()).at(-1)).toBe('(close 1011 oops true 3)');
  await panel.lists({ status: '101, closed' });
});

test('the notice of a socket from before the rule goes when the server closes it', async ({
  tab: { page },
  panel,
  server,
}) => {
  const ends = serveConnections(server, '/socket', 'socket');
  await page.evaluate('window.socket = new WebSocket("/socket"), 0');
  const end = await ends.nth(0);
  await panel.lists({ type: 'websocket', status: '101' });
  await panel.arm(onMessages('/socket', BLOCK));
  await panel.sees('.notices', '1 connection was open before the rules came');
  end.socket.close();
  await expect.poll(() => panel.text('.notices')).toBe('');
});

test('a socket that was opened while the tab’s faults were off is told to reconnect', async ({
  tab,
  panel,
  server,
}) => {
  const ends = serveConnections(server, '/socket', 'socket');
  await panel.arm(onMessages('/socket', BLOCK));
  await panel.setArmed(false);
  await tab.page.reload();
  await tab.page.evaluate('window.socket = new WebSocket("/socket"), 0');
  await ends.nth(0);
  await panel.lists({ type: 'websocket', status: '101' });
  await panel.setArmed(true);
  await panel.inspect(nameOf(server, 'socket'), 'Messages');
  await panel.sees('.messages .caution', 'was not applied');
  expect(await panel.text('.messages .caution')).toContain('open before the rule came. Reconnect it');
});

test('a socket from before the rule says so, and after a reconnect each message names its rule', async ({
  tab: { page },
  panel,
  server,
}) => {
  const ends = serveConnections(server, '/socket', 'socket');
  await page.evaluate(() => {
    window.got = [];
    const open = () => {
      window.socket = Object.assign(new WebSocket(`ws://${location.host}/socket`), {
        onclose: open,
        onmessage: ({ data }) => got.push(data),
      });
    };
    open();
  });
  const [typing, chat] = ['typing', 'chat'].map((type) => JSON.stringify({ type }));
  (await ends.nth(0)).say(typing);
  await panel.inspect(nameOf(server, 'socket'), 'Messages');
  await onMessage(panel, 'typing', 'Drop ones like it');
  await panel.sees('.notices', '1 connection was open before the rules came');
  await panel.sees('.messages .caution', 'was not applied');
  expect(await panel.rules()).toEqual(['Drop messages with {"type":"typing"} on /socket']);
  await panel.click('Reconnect');
  const end = await ends.nth(1);
  await expect.poll(() => panel.text('.notices')).toBe('');

  await panel.arm(
    onMessages('/socket', { type: 'rewrite', response: { body: 'new' } }, { body: 'old' }),
    onMessages('/socket', BLOCK, { direction: 'out', body: 'lost' }),
    onMessages('/socket', { type: 'delay', ms: 1 }, { direction: 'out', body: 'slow' }),
    onMessages('/socket', { type: 'fail' }, { body: 'crash' }),
  );
  await page.evaluate(() => ['lost', 'slow'].map((word) => socket.send(word)));
  await expect.poll(() => end.got).toEqual(['slow']);
  await panel.inspect(nameOf(server, 'socket'));
  end.socket._socket.cork();
  end.say(typing, chat, 'old', 'crash', 'after');
  end.socket._socket.uncork();
  await lists(
    panel,
    'out | lost | Drop',
    'out | slow | Delay',
    `in | ${typing} | Drop`,
    `in | ${chat}`,
    'in | new | Rewrite',
    'in | crash | Cut',
    'in | after | Not delivered',
  );
  expect(await page.evaluate('got')).toEqual([typing, chat, 'new']);
  await select(panel, 'new');
  await expect.poll(() => panel.texts('.message .comparison pre')).toEqual(['old', 'new']);
});

test('a stalled stream is released message by message, from the strip and the popup', async ({
  tab,
  panel,
  server,
}) => {
  const first = await pair(tab.page, server, 'events');
  first.end.close();
  await panel.lists({ url: '/events', status: '200' });
  await panel.fromRowMenu('/events', 'Stall');
  await expect.poll(() => panel.rules()).toEqual(['Hold messages on POST /events']);
  const { client, end } = await pair(tab.page, server, 'events');
  end.say('a', 'b', 'c', 'd', 'e');
  await panel.sees('.held header', '5 messages held');
  await panel.inspect('/events', 'Messages');
  await panel.click('Release next');
  await panel.sees('.held header', '4 messages held');
  await panel.click('Drop', { within: '.held' });
  await panel.sees('.held header', '3 messages held');
  await panel.click('Edit', { within: '.held' });
  await panel.fill('Data', 'C');
  await panel.submit('Release');
  await client.has('(open)', 'a', 'C');
  await lists(
    panel,
    ...['a | Hold', 'b | Hold | Drop', 'C | Hold | Rewrite', 'd | Held', 'e | Held'].map(
      (line) => `in | ${line} | message`,
    ),
  );
  await checkLooks(panel, 'held-messages');
  const popup = await tab.openPopup();
  await popup.sees('.held header', '2 messages held');
  await popup.click('Release all');
  await client.has('(open)', 'a', 'C', 'd', 'e');
  await popup.close();
});

test('the row’s menu cuts after so many messages, slows them, and drops a kind', async ({
  tab: { page },
  panel,
  server,
}) => {
  serveConnections(
    server,
    '/lines',
    'lines',
    (end) => end.say('{"op":1}', '{"op":2}', '{"op":3}', '{"op":4}') && end.close(),
  );
  const ask = () => connect(page, 'lines', `${server.origin}/lines`);
  await ask();
  await panel.inspect('/lines', 'Messages');
  await panel.sees('.messages .summary', '4 messages');
  await panel.fromRowMenu('/lines', 'Cut after N messages');
  await panel.submit('Save');
  await panel.fromRowMenu('/lines', 'Drop this kind of message');
  await panel.choose('Kind', 'messages with {"op":4}');
  await panel.submit('Save');
  await (await ask()).has('(open)', '{"op":1}', '{"op":2}', ...CUT.lines);
  await (await ask()).has('(open)', '{"op":1}', '{"op":2}', '{"op":3}', '(done)');
  await panel.fromRowMenu('/lines', 'Slow each message');
  await expect
    .poll(() => panel.rules())
    .toEqual([
      'Delay messages on POST /lines by 1 s',
      'Drop messages with {"op":4} on POST /lines',
      'Cut POST /lines after 2 messages, once',
    ]);
});

test('the form makes a rule for messages, and offers only what can be done to one', async ({ panel }) => {
  await panel.click('New rule');
  await panel.fill('Path', '/live');
  await panel.choose('Acts on', 'Each outgoing message');
  await panel.fill('Event', 'chat');
  await panel.choose('Action', 'Close');
  expect(await panel.texts('#action-type option')).toEqual([
    'Drop',
    'Hold',
    'Cut',
    'Delay',
    'Rewrite',
    'Corrupt',
    'Close',
  ]);
  await panel.fill('Code', '1006');
  await expect.poll(() => panel.noteOf('Code')).toContain('a code that a server can send');
  await panel.fill('Code', '4001');
  await panel.submit('Save');
  expect(await panel.rules()).toEqual(['Close /live at the next outgoing "chat" message with code 4001']);
});

test('Hold on a socket’s row holds its next handshake, which keeps one row', async ({
  tab: { page },
  panel,
  server,
}) => {
  const { client, ends } = await pair(page, server, 'socket');
  await panel.onRow('/socket', 'Hold');
  await panel.click('Reconnect', { within: '.toast' });
  await client.has('(open)', ...CUT.socket);
  const next = await connect(page, 'socket', `${server.origin}/socket`);
  await panel.sees('.held header', '1 request held');
  expect(ends).toHaveLength(1);
  await panel.click('Release');
  await next.has('(open)');
  await expect
    .poll(async () => (await panel.rows()).slice(1).map(({ status, tags }) => `${status} ${tags}`))
    .toEqual(['101, cut Cut', '101 Hold']);
});

test('a stream that Chrome can cut only with the page’s other requests is cut only when the user says so', async ({
  tab: { page },
  panel,
  server,
}) => {
  const [lines, source] = [await pair(page, server, 'lines'), await pair(page, server, 'source')];
  await panel.fromRowMenu('/lines', 'Cut now');
  await panel.sees('.toast', 'Nothing was cut');
  expect(await lines.client.log()).toEqual(['(open)']);
  await panel.click('Cut them all');
  await lines.client.has('(open)', ...CUT.lines);
  await expect.poll(() => source.ends.at(-1) !== source.end && !source.ends.at(-1).closed).toBe(true);
});

test('connections from before the panel opened are listed by their URLs, as their messages come', async ({
  newTab,
  server,
}) => {
  const tab = await newTab();
  const hot = await pair(tab.page, server, 'socket', { path: '/hot', protocols: ['vite-hmr'] });
  const [socket, source] = [await pair(tab.page, server, 'socket'), await pair(tab.page, server, 'source')];
  const panel = await tab.openPanel();
  await panel.whenApplied();
  socket.end.say('a', 'b');
  source.end.say('c');
  await panel.inspect('/source');
  await lists(panel, 'in | c | message');
  await panel.inspect(nameOf(server, 'socket'));
  await lists(panel, 'in | a', 'in | b');
  await panel.click('Cut now');
  await socket.client.has('(open)', 'a', 'b', ...CUT.socket);
  expect((await panel.rows()).filter(({ url }) => url?.endsWith('/socket'))).toHaveLength(1);
  await hot.client.has('(open)');
});

test.for([
  ['switching off', ({ panel }) => panel.setArmed(false)],
  ['closing the panel', (tab) => tab.closePanel()],
  ['losing the worker', ({ chrome }) => chrome.killWorker()],
])('%s releases every message and handshake', async ([name, mishap], { tab: sharedTab, newTab, server }) => {
  const tab = name === 'closing the panel' ? await newTab() : sharedTab;
  const panel = tab.panel ?? (await tab.openPanel());
  await panel.arm(
    { match: { message: {} }, action: HOLD, when: { times: 6 } },
    { match: { path: '/late', types: ['websocket'] }, action: HOLD },
  );
  const pairs = [];
  for (const kind of ['socket', 'source', 'lines']) pairs.push(await pair(tab.page, server, kind));
  const late = await connect(tab.page, 'socket', `${server.origin}/late`);
  for (const { end } of pairs) end.say('a', 'b');
  await panel.sees('.held header', '1 request and 6 messages held');
  await mishap(tab);
  for (const { client } of pairs) await client.has('(open)', 'a', 'b');
  await late.has('(open)');
});

test('the list keeps the newest 10,000 messages, draws few, and says so', async ({
  tab: { page },
  panel,
  server,
}) => {
  const { end } = await pair(page, server, 'socket');
  end.say(...Array.from({ length: 10_020 }, (_, index) => `n${index}`));
  await panel.inspect(nameOf(server, 'socket'), 'Messages');
  await panel.sees('.messages .summary', '10,000 messages · 20 older ones dropped');
  await expect.poll(async () => (await messages(panel)).at(-1)).toBe('in | n10019');
  expect((await messages(panel)).length).toBeLessThan(60);
});
