import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { concatBytes, decodeText, encodeText } from '../../src/base/bytes.ts';
import { containsSubset } from '../../src/base/json.ts';
import { gateNeedsOf } from '../../src/network/messages/gate-needs.ts';
import { MessageLog } from '../../src/network/messages/message-log.ts';
import { changesSince } from '../../src/network/messages/message-rows.ts';
import { isWantedBy } from '../../src/network/messages/wanted-by.ts';
import { EngineLink } from '../../src/page/connections/engine-link.ts';
import { PageConnection } from '../../src/page/connections/page-connection.ts';
import { SocketIoSession } from '../../src/page/connections/socket/socket-io-session.ts';
import { describeRule } from '../../src/rules/describe.ts';
import { readFrame, writeFrame } from '../../src/rules/messages/framing.ts';
import { matchesMessage, mayMatchWithin } from '../../src/rules/messages/message.ts';
import { filterLike } from '../../src/rules/messages/message-kind.ts';
import { editMessage } from '../../src/rules/messages/message-step.ts';
import { socketIoEventName } from '../../src/rules/messages/socket-io.ts';
import { Splitter } from '../../src/rules/messages/splitter.ts';
import { parseRule } from '../../src/rules/rule.ts';
import { RuleSet } from '../../src/rules/rule-set.ts';
import { commandProblems } from '../../src/scenario/parse-scenario.ts';

const line = fc
  .string({ unit: 'grapheme', minLength: 1, maxLength: 6 })
  .filter((text) => !/[\r\n\ufeff]/.test(text));
const cuts = fc.array(fc.nat(200));
const incoming = (data, event = undefined) => ({ direction: 'in', data, event });
const socket = (url, headers = []) => ({ url, method: 'GET', type: 'websocket', headers });

function split(framing, text, places) {
  const bytes = encodeText(text);
  const ends = [...places.map((place) => Math.min(place, bytes.length)), bytes.length].sort(
    (one, other) => one - other,
  );
  const splitter = new Splitter(framing);
  const frames = [
    ...ends.flatMap((end, index) => splitter.push(bytes.subarray(ends[index - 1] ?? 0, end))),
    ...splitter.end(true),
  ];
  expect(concatBytes(frames.map((frame) => frame.bytes))).toEqual(bytes);
  return frames
    .filter(({ data }) => data !== undefined)
    .map(({ data, event, position }) => ({ data, event, position }));
}

describe('wherever its chunks end, a body keeps its bytes, and', () => {
  test('has the same events at the same positions', () => {
    const events = fc.array(
      fc.record({
        name: fc.constantFrom('', 'price'),
        lines: fc.array(line, { minLength: 1, maxLength: 3 }),
      }),
      { maxLength: 5 },
    );
    fc.assert(
      fc.property(events, fc.constantFrom('\n', '\r', '\r\n'), cuts, (events, end, places) => {
        const text = events
          .flatMap(({ name, lines }) => [
            ': hi',
            '',
            `event:${name}`,
            ...lines.map((each) => `data: ${each}`),
            '',
          ])
          .map((each) => each + end)
          .join('');
        const found = split('events', `${text}data: unfinished`, places);
        expect(found).toEqual(split('events', text, []));
        expect(found).toMatchObject(
          events.map(({ name, lines }) => ({ event: name || 'message', data: lines.join('\n') })),
        );
      }),
    );
  });

  test('has the same lines', () =>
    fc.assert(
      fc.property(fc.array(line), fc.constantFrom('\n', '\r\n', '\n\n'), cuts, (lines, end, places) => {
        expect(split('lines', lines.join(end), places).map(({ data }) => data)).toEqual(lines);
      }),
    ));

  test('has no chunk of text that ends inside a character', () =>
    fc.assert(
      fc.property(fc.array(line), cuts, (parts, places) => {
        expect(
          split('text', parts.join(''), places)
            .map(({ data }) => data)
            .join(''),
        ).toBe(parts.join(''));
      }),
    ));
});

test('a part of a body is passed over only if none of its messages matches', () => {
  const word = fc.constantFrom('a', 'b c', 'é"/', 'x\ny', '7');
  const object = fc.dictionary(word, fc.oneof(word, fc.nat(2), fc.array(word, { maxLength: 2 })), {
    maxKeys: 2,
  });
  const escapeLetters = (json) =>
    json.replace(/[abc]/g, (letter) => `\\u00${letter.charCodeAt(0).toString(16)}`);
  const spellings = [
    JSON.stringify,
    (value) => JSON.stringify(value, null, 1),
    (value) => escapeLetters(JSON.stringify(value)),
  ];
  const event = fc.constantFrom(undefined, 'message', 'price');
  const sent = fc.record({ event, value: object, spell: fc.constantFrom(...spellings) });
  const filter = fc.record({
    event,
    body: fc.oneof(fc.constant(undefined), object, word, fc.constant('{\n "a"')),
  });
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(sent, { maxLength: 3 }), filter, (messages, filter) => {
      const frames = messages.map(({ event, value, spell }) =>
        writeFrame('events', { event, data: spell(value) }),
      );
      const { body } = filter;
      const matches = messages.some(
        ({ event = 'message', value, spell }) =>
          event === (filter.event ?? event) &&
          (typeof body === 'string' ? spell(value).includes(body) : containsSubset(value, body ?? {})),
      );
      const mayMatch = mayMatchWithin(filter, decodeText(concatBytes(frames)));
      expect(mayMatch || !matches).toBe(true);
      expect(
        frames.some((frame) => matchesMessage(filter, { direction: 'in', ...readFrame('events', frame) })),
      ).toBe(matches);
      outcomes.add(`${matches} ${mayMatch}`);
    }),
    { numRuns: 1000 },
  );
  expect([...outcomes]).toEqual(expect.arrayContaining(['true true', 'false false']));
});

test('messages that are not worth reading come as one frame, and later ones keep their positions', () => {
  const splitter = new Splitter('events');
  expect(splitter.push(encodeText('data: 1\n\ndata: 2\n\ndata'), () => false)).toMatchObject([
    { bytes: encodeText('data: 1\n\ndata: 2\n\n'), data: undefined },
  ]);
  expect(splitter.push(encodeText(': 3\n\n'))).toMatchObject([{ data: '3', position: 18 }]);
});

test('text that is written into a stream stays the data of one message', () => {
  const forged = 'a\n\nevent: admin\rdata: b';
  expect(
    split('events', decodeText(writeFrame('events', { data: forged, event: 'x\n\ndata: y' })), []),
  ).toMatchObject([{ data: forged.replace('\r', '\n') }]);
  expect(decodeText(writeFrame('lines', { data: '{\n "id": 12345678901234567890\n}' }))).toBe(
    '{"id":12345678901234567890}\n',
  );
  const original = encodeText('id: 7\r\nevent: price\r\ndata: old\r\n\r\n');
  expect(readFrame('events', writeFrame('events', { data: 'new' }, original))).toEqual({
    id: '7',
    event: 'price',
    data: 'new',
  });
});

test.for([
  ['42["a",{"n":1},2]', { mergeJson: { m: 2 } }, '42["a",{"n":1,"m":2},2]'],
  ['42/chat,7["a",{"n":1}]', { corruption: 'null-fields' }, '42/chat,7["a",{"n":null}]'],
  ['42["a",1]', { body: 'text' }, '42["a","text"]'],
  ['42["a",1]', { body: '42["b",2]' }, '42["b",2]'],
  ['{"id":12345678901234567890}', { mergeJson: { a: 1 } }, '{"id":12345678901234567890,"a":1}'],
  ['ไทย', { corruption: 'truncate' }, 'ไ'],
  ['ping', { mergeJson: {} }, undefined],
  [new Uint8Array([255]), { body: 'A' }, new Uint8Array([65])],
])('editing %s by %j', ([data, edit, edited]) =>
  expect(editMessage(data, { kind: 'edit', ...edit })).toEqual(edited),
);

test.for([
  ['42/chat,["typing",{"by":1}]', { event: 'typing' }],
  ['{"id":1,"type":"next"}', { body: { type: 'next' } }],
  ['[{"topic": "debug","data":1}]', { body: '"topic": "debug"' }],
  ['{"price":1}', { body: '"price":' }],
  ['ping', { body: 'ping' }],
])('the kind of %s', ([data, filter]) => {
  const message = incoming(data, socketIoEventName(data));
  expect([
    filterLike(message),
    matchesMessage(filter, message),
    matchesMessage(filter, { ...message, direction: 'out' }),
  ]).toEqual([filter, true, false]);
});

describe('a rule', () => {
  const forMessages = (action, when = undefined, message = {}) =>
    parseRule({ match: { path: '/chat', message }, when, action });

  test.for([
    [{ type: 'respond' }, 'action: "respond" cannot act on a message'],
    [{ type: 'hold', stage: 'response' }, 'takes no "stage"'],
    [{ type: 'rewrite', response: { status: 500 } }, 'only through "response.body"'],
    [{ type: 'close', code: 1006 }, 'action.code: must be a code that a server can send'],
    [{ type: 'close', reason: 'é'.repeat(62) }, 'at most 123 bytes'],
  ])('for messages refuses %j', ([action, problem]) => expect(() => forMessages(action)).toThrow(problem));

  test('and a command refuse what only a message has', () => {
    expect(() => parseRule({ match: {}, action: { type: 'close' } })).toThrow('acts only on a message');
    const fields = (command) => commandProblems(command).map(({ field }) => field);
    expect(fields({ type: 'arm', match: {}, action: { type: 'close' } })).toEqual(['action']);
    expect(fields({ type: 'waitForRequest', match: { message: {} } })).toEqual(['match.message']);
    expect(commandProblems({ type: 'send', match: {} })[0].message).toContain('needs one of');
  });

  test.for([
    [forMessages({ type: 'fail' }, { skip: 20, times: 1 }), 'Cut /chat after 20 messages, once'],
    [
      forMessages({ type: 'block' }, { times: 1 }, { event: 'typing' }),
      'Drop "typing" messages on /chat, next message only',
    ],
    [
      forMessages({ type: 'delay', ms: 500 }, undefined, { direction: 'out', body: 'x' }),
      'Delay outgoing messages with "x" on /chat by 500 ms',
    ],
  ])('reads as a sentence', ([rule, sentence]) => expect(describeRule(rule)).toBe(sentence));

  test('reaches a handshake only if it blocks or names sockets, and then by its twin origin too', () => {
    const rules = new RuleSet();
    const origin = 'https://app.example';
    const cases = {
      block: [{}, 'block'],
      hold: [{}, 'hold'],
      named: [{ origin, types: ['websocket'] }, 'hold'],
      mock: [{ types: ['websocket'] }, 'respond'],
      released: [{ origin }, 'block'],
      messages: [{ origin, message: {} }, 'block'],
    };
    rules.replace(
      Object.entries(cases).map(([id, [match, type]]) => parseRule({ id, match, action: { type } })),
    );
    const ids = (found) => found.map(({ id }) => id);
    const request = socket('wss://app.example/live');
    expect([ids(rules.matching(request)), ids(rules.matchingMessagesOf(request))]).toEqual([
      ['block', 'named'],
      ['messages'],
    ]);
    const config = { conditions: {}, reachedConnections: [], blockedByHost: new Set() };
    expect(ids(rules.enabled.filter((rule) => gateNeedsOf(config, [rule], false)))).toEqual([
      'block',
      'named',
      'messages',
    ]);
  });

  test.for([
    [{}, false],
    [{ path: '/*' }, false],
    [{ url: 'localhost' }, false],
    [{ path: '/' }, true],
    [{ query: { token: 'a' } }, true],
  ])('with %j names a dev server’s socket: %s', ([match, isNamed]) =>
    expect(isWantedBy(match, socket('ws://localhost:5173/?token=a'), { isHotReload: true })).toBe(isNamed),
  );
});

test('whatever is held, dropped or read late, and in whichever order it is released, the rest arrives in order', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom('pass', 'hold', 'drop'), fc.boolean()), { maxLength: 12 }),
      fc.scheduler(),
      async (plan, scheduler) => {
        const link = new EngineLink();
        link.open(
          ({ kind, ticket }) =>
            kind === 'question' && scheduler.schedule(Promise.resolve()).then(() => link.answer(ticket)),
        );
        const connection = new PageConnection({ link, connections: new Map() }, {}, {});
        const rules = ['drop', 'hold'].map((kind, key) => ({
          key,
          filter: { body: kind },
          step: { kind },
          counter: { seen: 0, hits: 0 },
        }));
        connection.rules.set({ rules });
        const got = [];
        const done = new Promise((deliver) => {
          for (const [index, [word, isLate]] of plan.entries()) {
            const message = isLate ? scheduler.schedule(Promise.resolve(incoming(word))) : incoming(word);
            const parcel = { message, deliver: () => got.push(index) };
            if (!connection.incoming.take(parcel)) parcel.deliver();
          }
          if (!connection.incoming.take({ deliver })) deliver();
        });
        await scheduler.waitFor(done);
        expect(got).toEqual([...plan.keys()].filter((index) => plan[index][0] !== 'drop'));
      },
    ),
  ));

test('a log keeps what is held when it drops the old, and reports a message only once the page has it', () => {
  const delivered = [];
  const log = new MessageLog({ onChanged() {}, onDelivered: ({ data }) => delivered.push(data) });
  log.follow(0);
  const held = { effects: [], state: 'held' };
  log.attach(held, { start: 1, end: 2 });
  for (let index = 0; index < 12_000; index++) {
    log.receive(incoming(String(index)));
    if (index === 5) log.setProgress(1);
  }
  const { firstId, olderIds, total, dropped } = changesSince(log, 0, '');
  expect([firstId, olderIds, total, dropped, delivered]).toEqual([2000, [1], 10_001, 1999, ['0']]);
  const { version } = log;
  log.revise(held, { state: 'delivered', edited: 'new' });
  log.setProgress(2);
  expect([delivered, changesSince(log, version, '').olderIds]).toEqual([['0', 'new'], []]);
});

test('a Socket.IO client that asks to join only after its upgrade listens once the server has answered', () => {
  const session = new SocketIoSession();
  const packets = [
    ['out', '2probe'],
    ['in', '3probe'],
    ['out', '5'],
    ['out', '40/chat,'],
    ['in', '40/chat,{}'],
    ['out', '40'],
  ];
  const heard = packets.map(([direction, data]) => {
    session.onPacket(direction, data);
    return session.namespaces;
  });
  expect(heard).toEqual([undefined, undefined, [], undefined, ['/chat'], ['/chat', '/']]);
});
