import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/base/bytes.ts';
import { fileNamer, toFileName } from '../../src/reports/file-names.ts';
import { toJUnit } from '../../src/reports/junit.ts';
import { markup } from '../../src/reports/markup.ts';
import { storyboardFiles } from '../../src/reports/storyboard.ts';
import { scenarioOf } from '../support/apps.ts';

const HOSTILE = '<script>"&\u001b';
const ESCAPED = '&#60;script&#62;&#34;&#38;\uFFFD';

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
