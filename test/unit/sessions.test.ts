import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { convert } from '../../src/session/convert.ts';
import { embedBodies } from '../../src/session/formats/har-file.ts';
import { openFile } from '../../src/session/open-file.ts';
import { RecordedAnswers } from '../../src/session/replay/recorded-answers.ts';
import { toScenario } from '../../src/session/to-scenario.ts';
import { request } from '../support/rules.ts';
import { expectValidHar, harEntry, harOf } from '../support/sessions.ts';

const open = (text) => openFile(Buffer.from(text));
const converted = (text, format) => [...convert(open(text), format).pieces].join('');

describe('a replay', () => {
  const post = (url, text, json) =>
    harEntry('POST', url, 200, text, { request: { postData: { mimeType: '', text: JSON.stringify(json) } } });
  const { session } = open(
    harOf(
      harEntry('GET', '/list?page=1&_=1700000000000', 200, 'page 1'),
      harEntry('GET', '/list?page=2&_=1700000000001', 200, 'page 2'),
      harEntry('GET', '/item/1', 200, 'item 1'),
      harEntry('GET', '/job/550e8400-e29b-41d4-a716-446655440000', 200, 'job'),
      harEntry('GET', '/me?token=redacted-token-1x', 200, 'me'),
      harEntry('GET', '/cached', 200, 'copy'),
      harEntry('GET', '/cached', 304),
      harEntry('GET', '/never-seen-whole', 304),
      post('/search', 'cats', { q: 'cats', at: '2026-01-01T10:00:00Z' }),
      post('/search', 'dogs', { q: 'dogs', at: '2026-01-01T10:00:01Z' }),
      post('/graphql', 'A', { query: 'query A { a }' }),
    ),
  );

  test.for([
    ['/list?_=1800000000000&page=2', undefined, 'page 2'],
    ['/list?page=3', undefined, undefined],
    ['/item/2', undefined, undefined],
    [`/job/${crypto.randomUUID()}`, undefined, 'job'],
    ['/me?token=live', undefined, 'me'],
    ['/never-seen-whole', undefined, undefined],
    ['https://third-party.test/item/1', undefined, undefined],
    ['/search', { at: '2027-02-02T00:00:00Z', q: 'dogs' }, 'dogs'],
    ['/graphql', { query: 'query B { b }' }, undefined],
  ])('answers (%#) with the right entry, or none', ([url, json, text]) => {
    const asked = request(url, json && { method: 'POST', body: JSON.stringify(json) });
    expect(new RecordedAnswers(session, 'https://app.example').peek(asked)?.response.content.text).toBe(text);
  });

  test('gives a 304 its body, and repeats the last answer', () => {
    const answers = new RecordedAnswers(session, 'https://app.example');
    for (const _call of [1, 2, 3]) {
      const entry = answers.peek(request('/cached'));
      answers.use(entry);
      expect(entry.response).toMatchObject({ status: 200, content: { text: 'copy' } });
    }
  });
});

test('a session’s steps wait for what each action led to, and not for polling', () => {
  const { session } = open(readFileSync('test/formats/session.v1.har'));
  session.entries.push(
    open(
      harOf(
        harEntry('GET', 'https://app.example/poll', 200, '', { startedDateTime: '2026-01-01T00:00:30Z' }),
      ),
    ).session.entries[0],
  );
  expect(toScenario(session).scenario.steps.map((step) => step.do.map(({ type }) => type))).toEqual([
    ['navigate'],
    ['change', 'arm', 'call', 'waitForHeld'],
    ['release', 'waitForResponse', 'waitForSignal'],
  ]);
});

test('a flow becomes one command for each step, and comes back from a round trip', () => {
  const steps = [
    {
      type: 'setViewport',
      width: 1,
      height: 1,
      deviceScaleFactor: 1,
      isMobile: false,
      hasTouch: false,
      isLandscape: false,
    },
    { type: 'navigate', url: 'https://app.example/', assertedEvents: [{ type: 'navigation' }] },
    { type: 'click', target: 'main', selectors: [['aria/Go']], offsetX: 1, offsetY: 2 },
    { type: 'customStep', name: 'faultline', parameters: { type: 'waitForIdle' } },
  ];
  const flow = JSON.stringify({ title: 'Flow', steps });
  expect(open(flow).scenario.steps.flatMap((step) => step.do)).toEqual([
    ...steps.slice(0, 3),
    { type: 'waitForIdle' },
  ]);
  expect(JSON.parse(converted(flow, 'recorder'))).toEqual({ title: 'Flow', steps });
  expect(() => open(JSON.stringify({ title: 'Bad', steps: [steps[1], { type: 'click' }] }))).toThrow(
    'steps[1].selectors: is required',
  );
});

test('a flow opens without the steps of another tool, and names them', () => {
  const flowOf = (...steps) => JSON.stringify({ title: 'Audit', steps });
  const [start, end] = [{ type: 'startTimespan' }, { type: 'endTimespan' }];
  const played = [
    { type: 'navigate', url: 'http://localhost/' },
    { type: 'customStep', name: 'audit', parameters: {} },
  ];
  const opened = open(flowOf(start, played[0], end, start, played[1]));
  expect(opened.scenario.steps.flatMap((step) => step.do)).toEqual(played);
  expect(convert(opened, 'scenario').omissions).toEqual([
    'Left out 3 steps of another tool: "startTimespan", "endTimespan"',
    'Kept 1 custom step that Faultline skips: "audit"',
  ]);

  expect(() => open(flowOf(start, end))).toThrow(
    'no step that Faultline can play, only "startTimespan", "endTimespan"',
  );
  expect(() => open(flowOf(start, { type: 'click' }))).toThrow(/^steps\[1\].selectors: is required$/);
  expect(() => open(flowOf(played[0], {}))).toThrow('steps[1].type: is required');
  const ours = { type: 'customStep', name: 'faultline', parameters: { type: 'teleport' } };
  expect(() => open(flowOf(played[0], ours))).toThrow('not "teleport"');
});

test('a sparse HAR is written back valid, with its own fields kept', async () => {
  const text = converted(
    harOf(harEntry('GET', '/a', 0, '', { _priority: 'High', response: { content: {}, redirectURL: null } })),
    'har',
  );
  await expectValidHar(text);
  expect(JSON.parse(text).log).toMatchObject({
    creator: { name: 'Other' },
    entries: [{ _priority: 'High' }],
  });
});

test('a HAR becomes rules that give its answers in turn', () => {
  const { rules } = open(
    converted(
      harOf(harEntry('GET', '/a', 200, 'one'), harEntry('GET', '/a', 0), harEntry('GET', '/a?page=2', 404)),
      'rules',
    ),
  );
  expect(rules).toMatchObject([
    { match: { query: { page: '2' } }, action: { status: 404 } },
    { when: { times: 1 }, action: { body: 'one' } },
    { action: { type: 'fail' } },
  ]);
});

test('a body is taken from a file beside the HAR, and from nowhere else', async () => {
  const { session } = open(
    harOf(
      ...['body.txt', '../secret', '/etc/hostname', '.env'].map((_file) =>
        harEntry('GET', '/a', 200, '', { response: { content: { _file } } }),
      ),
    ),
  );
  await embedBodies(session, async (name) => Buffer.from(`from ${name}`));
  expect(session.entries.map(({ response }) => response.content.text)).toEqual([
    'from body.txt',
    undefined,
    undefined,
    undefined,
  ]);
});
