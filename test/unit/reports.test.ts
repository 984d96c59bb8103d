import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/base/bytes.ts';
import { fileNamer, toFileName } from '../../src/reports/file-names.ts';
import { toJUnit } from '../../src/reports/junit.ts';
import { markup } from '../../src/reports/markup.ts';
import { storyboardFiles } from '../../src/reports/storyboard.ts';
import { isFlaw, tally } from '../../src/sweep/judge/results.ts';
import { scenarioOfResult } from '../../src/sweep/plan/fault-scenario.ts';
import { parseBaseline } from '../../src/sweep/report/baseline.ts';
import { contactSheet } from '../../src/sweep/report/contact-sheet.ts';
import { call, OPEN, scenarioOf } from '../support/apps.ts';

const HOSTILE = '<script>"&\u001b';
const ESCAPED = '&#60;script&#62;&#34;&#38;\uFFFD';
const result = (verdict, more) => ({
  method: 'GET',
  path: '/a',
  fault: 'offline',
  verdict,
  evidence: '',
  actions: 1,
  ...more,
});

test('any text stays text in markup', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.string(), (one, other) => {
      expect(markup`${one}${[other]}`.text).not.toMatch(/[<>"']|&(?!#\d+;)|[^\P{Cc}\t\n\r]/u);
    }),
  );
});

test('a file name is never a path, and two never clash', () => {
  fc.assert(fc.property(fc.string(), (text) => /^[^./\\][^/\\]*$/.test(toFileName(`../${text}`))));
  const nameFile = fileNamer();
  expect([
    nameFile(['a/b', 'c'], 'png'),
    nameFile(['A b', 'c'], 'png'),
    nameFile(['a/b', 'c'], 'pdf'),
  ]).toEqual(['a-b--c.png', 'A-b--c--2.png', 'a-b--c.pdf']);
});

test('JUnit has a case for each scenario, with the evidence of a failure', () => {
  const failure = {
    step: 'save',
    reason: HOSTILE,
    requests: ['GET /a → 500'],
    signals: [],
    screenshot: 'a.png',
  };
  const xml = toJUnit([
    { name: 'auth/login', durationMs: 1500 },
    { name: 'plain', durationMs: 20, failure },
  ]);
  for (const part of [
    '<testsuites tests="2" failures="1">',
    '<testcase classname="auth" name="auth/login" time="1.5"></testcase>',
    `<testcase classname="faultline" name="plain" time="0.02"><failure message="${ESCAPED}">`,
    'Last requests:\n  GET /a → 500\nScreenshot: a.png</failure>',
  ])
    expect(xml).toContain(part);
});

test('a storyboard has a picture for each shot, a link for each step, and its failure', () => {
  const frames = [
    { step: 'step1', faults: [HOSTILE], shots: [{ width: 320, height: 600, png: btoa('png') }] },
  ];
  const files = storyboardFiles([
    {
      scenario: scenarioOf('auth/login', [], []),
      frames,
      appUrl: 'https://app.example/',
      failure: { step: 'step2', reason: 'late' },
    },
  ]);
  expect(Object.keys(files)).toEqual(['index.html', 'auth-login--step1--320x600.png']);
  for (const part of [
    '1 scenario, 1 step',
    'href="https://app.example/?scenario=auth/login.step1"',
    `<span class="tag">${ESCAPED}</span>`,
    'Failed at “step2”: late',
  ])
    expect(decodeText(files['index.html'])).toContain(part);
});

test('a contact sheet goes from the worst verdict down, and marks the flaws that are not accepted', () => {
  const results = [
    result('inconclusive'),
    result('changed', { evidence: HOSTILE }),
    result('stuck', { accepted: true }),
    result('crash'),
  ];
  const sheet = contactSheet('page', results);
  expect([...sheet.matchAll(/<h2>(.*?)</g)].map(([, title]) => title)).toEqual([
    'crash',
    'stuck',
    'changed',
    'inconclusive',
  ]);
  expect([sheet.includes(ESCAPED), sheet.match(/class="tag bad">\w+/g)]).toEqual([
    true,
    ['class="tag bad">crash'],
  ]);
  expect([tally(results), tally([]), results.map(isFlaw)]).toEqual([
    '1 crash, 1 stuck, 1 changed, 1 inconclusive',
    'no results',
    [false, false, false, true],
  ]);
});

test('a baseline knows a result only by all of its endpoint, fault and verdict', () => {
  const isKnown = parseBaseline({ results: [result('crash')] });
  const changes = [
    { evidence: 'other' },
    { verdict: 'blank' },
    { fault: 'status-500' },
    { method: 'PUT' },
    { operation: 'Save' },
    { origin: 'https://api.example' },
  ];
  expect(changes.map((change) => isKnown(result('crash', change)))).toEqual([
    true,
    false,
    false,
    false,
    false,
    false,
  ]);
});

test.for([
  [{ path: '/users/ann' }, { path: '/users/:id' }, true],
  [{ path: '/users/me' }, { path: '/users/:id' }, false],
  [{ path: '/rpc' }, { path: '/rpc', kind: 'JSON-RPC', operation: 'save' }, true],
  [{ path: '/rpc', operation: 'load' }, { path: '/rpc', kind: 'JSON-RPC', operation: 'save' }, false],
  [{ path: '/gql' }, { path: '/gql', kind: 'GraphQL', operation: 'Save' }, false],
  [{ path: '/cart' }, { path: '/*', kind: 'server action', operation: 'action 7f' }, true],
  [{ path: '/trpc/a,b' }, { path: '/trpc/*', kind: 'tRPC', operation: 'b' }, true],
  [{ path: '/trpc/a,b' }, { path: '/trpc/*', kind: 'tRPC', operation: 'c' }, false],
])('whether a baseline that has %j knows %j', ([known, found, isKnown]) => {
  expect(parseBaseline({ results: [result('crash', known)] })(result('crash', found))).toBe(isKnown);
});

test('a result’s scenario ends with the action that met the fault, and does not wait for it to return', () => {
  const swept = scenarioOf(
    'notes',
    [OPEN],
    [call('Form', 'save'), { type: 'waitForSignal', name: 'saved' }],
    [OPEN],
  );
  const { rules, steps } = scenarioOfResult(swept, result('stuck', { actions: 2 }));
  expect(rules).toMatchObject([{ match: { path: '/a', methods: ['GET'] }, action: { type: 'fail' } }]);
  expect(steps).toMatchObject([
    { do: [OPEN] },
    { do: [{ type: 'call', await: false }] },
    { name: 'under offline' },
  ]);
});
