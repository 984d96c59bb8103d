import { describe, expect, test } from 'vitest';
import { judge } from '../../src/sweep/judge/verdict.ts';
import { CleanRuns } from '../../src/sweep/observe/clean-runs.ts';
import { hasSameShape } from '../../src/sweep/observe/compare-snapshots.ts';

const text = (words, place = 'main p') => ({
  place,
  text: words,
  isContent: true,
  isMain: place.startsWith('main'),
});
const BONE = { ...text('', 'main div.bone'), isContent: false };
const SPINNER = text('', 'main div.spinner');
const HEADER = text('Dashboard', 'header h1');
const CLEAN = [HEADER, text('Milk')];

function verdictOf(
  snapshot,
  { errors = [], held = [HEADER, SPINNER], cleanRuns = [CLEAN], cleanErrors = [] } = {},
) {
  const clean = new CleanRuns();
  for (const each of cleanRuns) clean.add([each], cleanErrors);
  const { verdict, evidence } = judge(
    { snapshot, errors },
    { clean: clean.after(0), held, comparer: clean.comparer },
  );
  return `${verdict}: ${evidence}`;
}

test.for([
  ['crash: TypeError: no list at render', [], { errors: ['TypeError: no list\n   at render\n   at main'] }],
  [
    'unchanged: It looks as it does in the clean run',
    CLEAN,
    { errors: ['Error 17\n at b'], cleanErrors: ['Error 4\n at a'] },
  ],
  ['blank: Gone: “Dashboard”, “Milk”', []],
  ['blank: Gone: “Milk”', [HEADER]],
  ['blank: Gone: “Milk”', [HEADER, BONE]],
  [
    'stuck: It still looks as it did while the request was held: <div.bone>',
    [HEADER, BONE],
    { held: [HEADER, BONE] },
  ],
  ['stuck: It still looks as it did while the request was held: <div.spinner>', [HEADER, SPINNER]],
  ['unchanged: It looks as it does in the clean run', CLEAN, { held: CLEAN }],
  ['changed: Shows: “That did not load”', [HEADER, text('That did not load')]],
  ['changed: Shows: “Offline”', [HEADER, text('Offline', 'aside p')]],
  ['changed: Gone: “Dashboard”', [text('Milk')]],
  ['changed: Shows: “a”, “b”, “c”, …', [HEADER, ...[...'abcd'].map((letter) => text(letter))]],
])('%s', ([verdict, snapshot, options]) => {
  expect(verdictOf(snapshot, options)).toBe(verdict);
});

describe('what varies by itself is no change', () => {
  const page = (...more) => [...CLEAN, ...more];
  const footer = (words) => text(words, 'footer p');
  test.for([
    ['a clock', [page(footer('10:41'))], page(footer('10:42'))],
    ['a counter', [page(footer('Up 4 ms')), page(footer('Up 90 ms'))], page(footer('Up 700 ms'))],
    ['a random tip', [page(footer('Tip: rest')), page(footer('Tip: walk'))], page(footer('Tip: sleep'))],
    ['a banner that comes and goes', [page(footer('Sale')), page()], page(footer('Sale'))],
  ])('%s', ([, cleanRuns, snapshot]) => {
    expect(verdictOf(snapshot, { cleanRuns })).toMatch(/^unchanged:/);
  });

  test('but it does not hide its neighbour', () => {
    const cleanRuns = [4, 90].map((ms) => page(footer(`Up ${ms} ms`), footer('Saved')));
    expect(verdictOf(page(footer('Up 7 ms'), footer('Not saved')), { cleanRuns })).toBe(
      'changed: Shows: “Not saved”',
    );
  });
});

test('a page is still while only its numbers change', () => {
  expect([
    hasSameShape([text('3 left')], [text('12 left')]),
    hasSameShape([text('3 left')], [text('Done')]),
  ]).toEqual([true, false]);
});
