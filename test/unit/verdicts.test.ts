import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isJunk } from '../../src/sweep/judge/junk.ts';
import { sawOnlyLogin } from '../../src/sweep/judge/login-page.ts';
import { toResult } from '../../src/sweep/judge/to-result.ts';
import { judge } from '../../src/sweep/judge/verdict.ts';
import { pageScenario, scenarioOfResult } from '../../src/sweep/plan/fault-scenario.ts';
import { scriptOfAnswer } from '../../src/sweep/run/examine-answer.ts';
import { SWEEP_PAGES } from '../apps/sweep-pages.ts';
import { evidenceFileOf } from '../support/sweep.ts';

/** What real runs of the page saw. `SAVE_SNAPSHOTS=1` makes `sweep-verdicts.test.ts` save them anew. */
function saved(name, revive = undefined) {
  const evidence = JSON.parse(readFileSync(evidenceFileOf(name), 'utf8'), revive);
  // JSON does not keep that these are two of the moments.
  for (const trial of [evidence.trial, evidence.control ?? []].flat())
    for (const key of ['settled', 'final'])
      trial[key] = trial.moments.find((moment) => JSON.stringify(moment) === JSON.stringify(trial[key]));
  return evidence;
}

const ALONE = { isAlone: true, gotNulls: false };
const NAMES = Object.keys(SWEEP_PAGES);
const text = (words, more = {}) => ({
  kind: 'text',
  text: words,
  place: 'main p',
  box: [0, 300, 90, 20],
  region: 'main',
  ...more,
});

test.for(NAMES)('%s', (name) => {
  const [verdict, sentence] = SWEEP_PAGES[name].is;
  expect(judge(saved(name))).toMatchObject({
    verdict,
    sentence: expect.stringContaining(sentence),
    wantsControl: false,
  });
});

test('no verdict rests on a word of the page’s language', () => {
  // Junk is told by the words of programs.
  const names = NAMES.filter((name) => SWEEP_PAGES[name].is[0] !== 'junk');
  const toThai = (words, shift) =>
    words.replace(/\p{L}/gu, (letter) =>
      String.fromCodePoint(0xe01 + ((letter.codePointAt(0) + shift) % 46)),
    );
  fc.assert(
    fc.property(fc.constantFrom(...names), fc.nat(45), (name, shift) => {
      const translated = saved(name, (key, value) => {
        if (key === 'title') return toThai(value, shift);
        if (key === 'covered') return value.map((each) => toThai(each, shift));
        return ['text', 'dialog'].includes(value?.kind)
          ? { ...value, text: toThai(value.text, shift) }
          : value;
      });
      expect(judge(translated).verdict).toBe(SWEEP_PAGES[name].is[0]);
    }),
    { numRuns: 200 },
  );
});

test('a control run is asked for whenever it would change the verdict', () => {
  const changed = NAMES.flatMap((name) => {
    const { verdict, wantsControl } = judge({ ...saved(name), control: undefined });
    return verdict === SWEEP_PAGES[name].is[0] ? [] : wantsControl;
  });
  expect([changed.length > 2, new Set(changed)]).toEqual([true, new Set([true])]);
});

describe('what varies by itself', () => {
  /** A harmless failure, with more nodes in the two clean runs, and in all that the faulted one shows. */
  function verdictWith(first, second, faulted, afterAnswer = []) {
    const evidence = saved('a counter that nothing waits for');
    const { cleanRuns, trial } = evidence;
    for (const [index, nodes] of [first, second].entries())
      cleanRuns[index].points.at(-1).snapshot.nodes.push(...nodes);
    trial.held.nodes.push(...faulted);
    for (const { snapshot } of trial.moments) snapshot.nodes.push(...faulted, ...afterAnswer);
    const { verdict, sentence } = judge(evidence);
    return `${verdict}: ${sentence}`;
  }

  test.for([
    ['a clock', ['10:41'], ['10:41'], ['10:42']],
    ['a counter', ['Up 4 ms'], ['Up 4 ms'], ['Up 700 ms']],
    ['a random tip', ['Rest'], ['Walk'], ['Sleep']],
    ['a banner of the first run', ['Sale'], [], ['Sale']],
    ['a banner of the second', [], ['Sale'], []],
  ])('is no change: %s', ([, ...runs]) => {
    expect(verdictWith(...runs.map((texts) => texts.map((each) => text(each))))).toMatch(/^unchanged/);
  });

  test('is a toast of the action before, which one run has outlived', () => {
    const evidence = saved('a counter that nothing waits for');
    for (const { points } of evidence.cleanRuns)
      for (const { snapshot } of points.slice(1)) snapshot.nodes.push(text('Welcome', { isToast: true }));
    expect(judge(evidence).verdict).toBe('unchanged');
  });

  test('does not hide a message beside it', () => {
    expect(verdictWith([text('Rest')], [text('Walk')], [text('Sleep')], [text('Not saved')])).toBe(
      'changed: Shows: “Not saved”',
    );
  });

  test('does not hide the loss of its neighbour', () => {
    expect(verdictWith([text('Rest'), text('Kept')], [text('Walk'), text('Kept')], [text('Sleep')])).toMatch(
      /^silent/,
    );
  });

  test('is not a number that has dropped to nothing', () => {
    expect(verdictWith([text('4 left')], [text('4 left')], [text('0 left')])).toMatch(/^silent/);
  });
});

test.for([
  ...[
    'Hello, undefined',
    'NaN €',
    '[object Object]',
    'Invalid Date',
    'by null',
    '{{ user.name }}',
    '???title???',
  ],
  ...[
    'errors.network',
    'common:error',
    'ERRORS.LOAD_FAILED',
    'user.password:',
    'Error: todos.load_failed',
    'load_failed',
  ],
  ...['Error at load (http://a/b.js:1:20)', 'at a.B.c(B.java:12)', 'Traceback (most recent call last):'],
])('"%s" is junk', (words) => {
  expect(isJunk({ text: words }, ALONE)).toBe(true);
});

test.for([
  ...[
    'api.example.com',
    'Could not reach api.example.com.',
    'report.pdf',
    'Node.js',
    'ann@example.org',
    'v1.2.3',
    'e.g.',
  ],
  ...[
    'It failed.Please try again',
    'Annulled',
    'Es gibt null Einträge',
    'Closed at 10:30',
    'Unexpected token in "{"a":null,"',
    'https://a.example/b.c',
  ],
])('"%s" is no junk', (words) => {
  expect(isJunk({ text: words }, ALONE)).toBe(false);
});

test('a code beside words for people is no junk', () => {
  expect(isJunk({ text: 'ERR_NETWORK' }, { ...ALONE, isAlone: false })).toBe(false);
});

test('results have one cause if they do the same damage, or come from the same mistake', () => {
  const causeOf = (name, path, location = undefined) =>
    toResult({ endpoint: { method: 'GET', path }, fault: 'offline' }, judge(saved(name)), { location }).cause;
  const [gone, greeting, mistake] = [
    'content that is gone without a word',
    'a greeting that has lost its name',
    'a mistake that is only logged',
  ];
  expect(causeOf(gone, '/a')).toBe(causeOf(gone, '/b'));
  expect(causeOf(gone, '/a')).not.toBe(causeOf(greeting, '/a'));
  expect(causeOf(mistake, '/a', 'a.js:1:1')).toBe(causeOf(mistake, '/b', 'a.js:1:1'));
  expect(causeOf(mistake, '/a', 'a.js:1:1')).not.toBe(causeOf(mistake, '/a', 'a.js:9:1'));
});

test('a result’s scenario waits for as many calls as it took to get there', () => {
  const waitsOf = (name) => {
    const evidence = saved(name);
    const [endpoint, judgement] = [{ method: 'GET', path: '/a' }, judge(evidence)];
    const script = scriptOfAnswer(endpoint, 'offline', evidence.trial, judgement.moment);
    const result = toResult({ endpoint, fault: 'offline' }, judgement, { script });
    return scenarioOfResult(pageScenario('/'), result).steps[1].do.map(({ type }) => type);
  };
  expect(waitsOf('an error after a minute of retries')).toEqual([
    ...Array(7).fill('waitForRequest'),
    'waitForIdle',
  ]);
  expect(waitsOf('retries without end')).toEqual(['waitForRequest']);
});

test('a run has seen only a login page if it never got past one', () => {
  const login = [text('Kennwort'), text('', { kind: 'field', isLogin: true })];
  const app = Array.from({ length: 50 }, (_, index) => text(`Row ${index}`));
  expect(sawOnlyLogin({ points: [{ snapshot: { nodes: [text('Weiter')], route: '/#/sign-in' } }] })).toBe(
    true,
  );
  const runOf = (...pages) => ({ points: [[], ...pages].map((nodes) => ({ snapshot: { nodes } })) });
  expect([runOf(login), runOf(login, app), runOf([...app, ...login]), runOf()].map(sawOnlyLogin)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});
