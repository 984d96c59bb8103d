import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Emitter } from '../../src/base/emitter.ts';
import { InputError } from '../../src/base/errors.ts';
import { parse } from '../../src/base/parse.ts';
import { INTENTS } from '../../src/extension/intents.ts';
import { describeRule } from '../../src/rules/describe.ts';
import { describeRisk } from '../../src/rules/risk.ts';
import { RuleSet } from '../../src/rules/rule-set.ts';
import { AppLink } from '../../src/scenario/bridge/app-link.ts';
import { readPublished } from '../../src/scenario/library.ts';
import { convert, EXPORT_FORMATS } from '../../src/session/convert.ts';
import { openFile } from '../../src/session/open-file.ts';
import { DEFAULT_REPLAY, Replay } from '../../src/session/replay/replay.ts';
import { timelineOf } from '../../src/session/timeline.ts';
import { parseBaseline } from '../../src/sweep/report/baseline.ts';
import { request } from '../support/rules.ts';
import { harEntry } from '../support/sessions.ts';

const sample = (name) => JSON.parse(readFileSync(`test/formats/${name}`, 'utf8'));
const SCENARIO = JSON.parse(
  JSON.stringify(sample('scenario.v1.json')).replace(
    '"scenario":"other"',
    `"scenario":${JSON.stringify({ ...sample('scenario.v1.json'), name: 'other', steps: [{ name: 'step', do: [] }] })}`,
  ),
);
const FLOW = {
  title: 'Flow',
  steps: [
    { type: 'navigate', url: 'https://app.example/' },
    { type: 'change', selectors: [['aria/Password']], value: 'secret' },
    { type: 'keyUp', key: 'Enter' },
  ],
};
const ORIGIN = 'https://app.example';
const command = (fields) => ({ kind: 'command', at: 2, command: fields });
const TRAVELLED = {
  log: {
    entries: [
      harEntry('GET', `${ORIGIN}/`, 200, '', { _resourceType: 'document' }),
      harEntry('GET', 'wss://app.example/?EIO=4&sid=1', 101, '', {
        _webSocketMessages: [{ type: 'send', time: 1, opcode: 2, data: 'Af8=' }],
      }),
      harEntry('GET', `${ORIGIN}/events`, 200, 'a', {
        _faultlineStream: {
          chunks: [
            { time: 1, size: 1 },
            { time: 2, size: 1 },
          ],
          ending: { kind: 'cut' },
        },
      }),
    ],
    _faultline: {
      ...{ version: 1, name: 'Travelled', site: ORIGIN, actionTimes: [1] },
      start: {
        at: 1,
        cookies: [{ name: 'a', value: 'b', domain: 'app.example', path: '/', httpOnly: false }],
        origins: [{ origin: ORIGIN, localStorage: [{ name: 'token', value: 'abcdefgh12345678' }] }],
      },
      events: [
        command({ type: 'drag', selectors: ['a'], to: ['b'] }),
        command({ type: 'upload', files: [{ name: 'a', base64: 'Af8=' }] }),
        command({ type: 'dialog', text: 'a' }),
        {
          kind: 'popup',
          at: 3,
          origin: ORIGIN,
          effects: [{ at: 4, effect: { type: 'cookie', cookie: 'a=b' } }],
        },
      ],
    },
  },
};
const FILES = {
  'travelled session': TRAVELLED,
  rules: sample('rules.v1.json'),
  scenario: SCENARIO,
  session: sample('session.v1.har'),
  flow: FLOW,
};

const ODD_VALUES = [
  undefined,
  null,
  true,
  -1,
  0,
  1e300,
  '',
  ' ',
  '(',
  '%',
  '\ud800',
  '\n',
  '*',
  'http://',
  'http://[',
  '__proto__',
  [],
  [null],
  {},
  { $ref: 'a' },
  JSON.parse('{"__proto__":1}'),
];

const pathsOf = (value) => [
  [],
  ...(typeof value === 'object' && value
    ? Object.keys(value).flatMap((key) => pathsOf(value[key]).map((rest) => [key, ...rest]))
    : []),
];

function withValue(data, [key, ...rest], value) {
  if (key === undefined || typeof data !== 'object' || !data) return value;
  return Object.assign(Array.isArray(data) ? [...data] : { ...data }, {
    [key]: withValue(data[key], rest, value),
  });
}

/** The data as text, with a value or two replaced, or else a stretch of it cut or garbled. */
function mutations(data) {
  const text = JSON.stringify(data);
  const changes = fc.array(fc.tuple(fc.constantFrom(...pathsOf(data)), fc.constantFrom(...ODD_VALUES)), {
    minLength: 1,
    maxLength: 2,
  });
  return fc.oneof(
    {
      weight: 5,
      arbitrary: changes.map(
        (all) =>
          JSON.stringify(all.reduce((draft, [path, value]) => withValue(draft, path, value), data)) ?? '',
      ),
    },
    fc
      .tuple(fc.nat(text.length), fc.nat(text.length), fc.string({ unit: 'binary', maxLength: 3 }))
      .map(([from, length, junk]) => text.slice(0, from) + junk + text.slice(from + length)),
  );
}

/** The result, or nothing after a clear refusal. Any other error is a crash. */
function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toMatch(/\w+ \w+/);
    return undefined;
  }
}

function use(opened) {
  for (const format of EXPORT_FORMATS) unlessRefused(() => [...convert(opened, format).pieces]);
  const asked = request('/api/login', { method: 'POST' });
  if (opened.kind === 'rules') {
    const rules = new RuleSet();
    rules.replace(opened.rules);
    rules.matching(asked);
    for (const rule of opened.rules) [describeRule(rule), describeRisk(rule, 'https://app.example')].join();
  }
  if (opened.kind !== 'session') return;
  timelineOf(opened.session);
  const replay = new Replay(opened.session, ORIGIN, DEFAULT_REPLAY);
  replay.attach({ storageOwner: 'owner.', reports: new Emitter() });
  const { answers } = replay;
  const entry = answers.peek(asked);
  if (entry) answers.responseOf(entry, asked, true);
}

test.for(Object.entries(FILES))(
  'a damaged %s file is refused clearly, or opens and can be used',
  ([, data]) => {
    const outcomes = new Set();
    fc.assert(
      fc.property(mutations(data), (text) => {
        const opened = unlessRefused(() => openFile(Buffer.from(text)));
        outcomes.add(Boolean(opened));
        if (opened) use(opened);
      }),
      { numRuns: 1500 },
    );
    expect(outcomes.size).toBe(2);
  },
);

test('any bytes at all are refused clearly', () => {
  fc.assert(fc.property(fc.uint8Array(), (bytes) => unlessRefused(() => openFile(bytes)) === undefined));
  expect(() => openFile(Buffer.from('['.repeat(200_000)))).toThrow(InputError);
});

test('damaged baselines, intents and published lists are refused clearly', () => {
  const baseline = { results: [{ method: 'GET', path: '/a', fault: 'offline', verdict: 'stuck' }] };
  const intent = {
    site: 'https://app.example',
    put: [{ rule: FILES.rules.rules[6], index: 0 }],
    remove: ['a'],
  };
  const readers = [
    [baseline, parseBaseline],
    [intent, (data) => parse(INTENTS.editRules, data)],
    [[SCENARIO], readPublished],
  ];
  for (const [data, read] of readers) {
    fc.assert(
      fc.property(mutations(data).filter(isJson), (text) => void unlessRefused(() => read(JSON.parse(text)))),
    );
  }
});

test('the bridge survives damaged messages, and says which it refused', () => {
  const messages = [
    { kind: 'register', id: 'a', name: 'A', where: { id: 1 }, methods: ['go'] },
    { kind: 'signal', component: 'A', where: {}, name: 'task', selector: { state: 'done' }, payload: [1] },
    { kind: 'publish', apiOrigins: ['https://api.example'] },
    { kind: 'reply', serial: '1', error: 'no' },
  ];
  const link = new AppLink(() => {});
  const refusals = [];
  link.refused.on((reason) => refusals.push(reason));
  link.receive('{"kind":"hello"}');
  fc.assert(
    fc.property(fc.oneof(...messages.map(mutations)), (text) => link.receive(text)),
    { numRuns: 1500 },
  );
  expect(refusals.length).toBeGreaterThan(500);
  expect(refusals.filter((reason) => !/^A message from the page was refused: \w/.test(reason))).toEqual([]);
  link.receive(JSON.stringify(messages[0]));
  expect(link.components.get('a').methods).toEqual(['go']);
});

function isJson(text) {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}
