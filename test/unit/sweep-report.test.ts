import { describe, expect, test } from 'vitest';
import { parseScenario } from '../../src/scenario/parse-scenario.ts';
import { FAILING, FLAWS } from '../../src/sweep/judge/results.ts';
import { scenarioOfResult } from '../../src/sweep/plan/fault-scenario.ts';
import { parseBaseline } from '../../src/sweep/report/baseline.ts';
import { contactSheet } from '../../src/sweep/report/contact-sheet.ts';
import { sweepJUnit } from '../../src/sweep/report/junit.ts';
import { sweepMarkdown } from '../../src/sweep/report/markdown.ts';
import { findingsOf, summarize } from '../../src/sweep/report/report.ts';
import { SourceLocator } from '../../src/sweep/report/source-locator.ts';
import { scriptOfAnswer } from '../../src/sweep/run/examine-answer.ts';
import { bundle, call, OPEN, scenarioOf } from '../support/apps.ts';
import { harEntry } from '../support/sessions.ts';

const PICTURE = { jpeg: 'AAAA', width: 200, height: 100, marks: [[20, 10, 50, 50]] };
const result = (verdict, more = {}) => ({
  ...{ method: 'GET', path: '/a', fault: 'offline', evidence: '', script: { actions: 1, last: [] } },
  ...{
    verdict,
    flaw: FLAWS.includes(verdict),
    cause: verdict,
    pictures: { clean: PICTURE, faulted: PICTURE },
  },
  ...more,
});
const offlineAfter = (actions) =>
  scriptOfAnswer({ method: 'GET', path: '/a' }, 'offline', { actions, moments: [] });
const listed = (path, more = {}) => ({ endpoint: { method: 'GET', path }, skipped: [], ...more });

function reportOf(results, more = {}) {
  const chosen = [listed('/a'), listed('/b', { skipped: ['null-fields'] })];
  return {
    ...{
      scenario: scenarioOf('page', [OPEN]),
      faults: ['offline', 'status-500', 'null-fields'],
      failOn: FAILING,
    },
    ...{
      chosen,
      endpoints: [...chosen, listed('/view.html', { leftOut: 'static file' })],
      results,
      notices: [],
      pages: [],
    },
    ...more,
  };
}

const RESULTS = [
  result('changed'),
  result('silent', { fault: 'status-500' }),
  result('stuck', { fault: 'null-fields', accepted: true }),
  result('silent', { path: '/b' }),
];
const all = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);

test('results with one cause are one finding, worst first, and what is accepted comes after all that is not', () => {
  const results = [...RESULTS, result('inconclusive'), result('crash'), result('silent', { cause: 'other' })];
  expect(
    findingsOf(results).map((finding) => `${finding.results.length} ${finding.results[0].verdict}`),
  ).toEqual([...['1 crash', '2 silent', '1 silent', '1 inconclusive', '1 stuck', '1 changed']]);
  expect([summarize(RESULTS), summarize([])]).toEqual([
    '2 flaws in 1 finding, and 1 accepted: 1 stuck, 2 silent, 1 changed',
    '0 flaws: no results',
  ]);
});

describe('a contact sheet', () => {
  test('opens with a grid whose cells lead to the findings, and folds the rest away', () => {
    const sheet = contactSheet(reportOf(RESULTS));
    expect(all(sheet, /<td[^>]*>(?:<a[^>]*>)?([^<]*)/g)).toEqual([
      'changed',
      'silent',
      'stuck, accepted',
      'silent',
      'not run',
      'skipped',
    ]);
    expect(all(sheet, /href="#finding-(\d)/g)).toEqual(['3', '1', '2', '1']);
    const [open, folded] = sheet.split('Harmless or accepted');
    expect([all(open, /<article id="(.*?)"/g), all(folded, /<article id="(.*?)"/g)]).toEqual([
      ['finding-1'],
      ['finding-2', 'finding-3'],
    ]);
    expect(folded).toContain('GET /view.html</code>: static file');
    expect(open).toContain('left: 10.00%; top: 10.00%; width: 25.00%; height: 50.00%');
  });

  test('carries a scenario for each finding, with no password in it', () => {
    const scenario = scenarioOf('page', [
      OPEN,
      { type: 'change', selectors: ['#password'], value: 'Sw33p-horse' },
    ]);
    const [file] = all(
      contactSheet(reportOf([result('silent', { script: offlineAfter(2) })], { scenario })),
      /json;base64,(.*?)"/g,
    );
    expect(parseScenario(JSON.parse(Buffer.from(file, 'base64').toString()))).toMatchObject({
      rules: [{ match: { path: '/a' }, action: { type: 'fail' } }],
      steps: [{ do: [OPEN, { value: 'redacted-password-1x' }] }, { name: 'under offline' }],
    });
  });
});

test('JUnit fails the chosen verdicts that are not accepted, and skips what was not run', () => {
  const outcomes = (failOn) => all(sweepJUnit(reportOf(RESULTS, { failOn })), /<testcase[^>]*><([\w-]+)/g);
  expect(outcomes(FAILING)).toEqual(['system-out', 'failure', 'system-out', 'failure', 'skipped']);
  expect(outcomes(['changed'])).toEqual(['failure', 'system-out', 'system-out', 'system-out', 'skipped']);
});

test('the Markdown summary lists the findings that need attention', () => {
  const exception = { message: 'TypeError', location: 'src/list.ts:3:9', stack: '' };
  const results = RESULTS.with(1, { ...RESULTS[1], evidence: 'It is gone', exception });
  expect(
    sweepMarkdown(reportOf(results, { notices: ['It did not finish.'] }))
      .split('\n')
      .filter(Boolean),
  ).toEqual([
    '## Fault sweep of /',
    '> It did not finish.',
    '2 flaws in 1 finding, and 1 accepted: 1 stuck, 2 silent, 1 changed.',
    '- **silent**: It is gone',
    '  - `GET /a` under status-500',
    '  - `GET /b` under offline',
    '  - Thrown at `src/list.ts:3:9`',
    'Swept: 2 endpoints under offline, status-500, null-fields. Left out: 1.',
  ]);
});

test('what a page says stays text in every report', () => {
  const hostile = '<script>"\u001b\n# `[a](https://b.example) @c #1';
  const exception = { message: hostile, location: hostile, stack: hostile };
  const report = reportOf([result('crash', { evidence: hostile, exception, warnings: [hostile] })], {
    scenario: scenarioOf(hostile, [OPEN]),
    notices: [hostile],
  });
  for (const text of [contactSheet(report), sweepJUnit(report)])
    expect(text).not.toMatch(/<script|[^\P{Cc}\n]/u);
  const outsideCode = sweepMarkdown(report).replace(/(?<!\\)`[^`\n]*`/g, '');
  expect(outsideCode).not.toMatch(/<|\n# |(?<!\\)[`[]|https:\/\/|@c| #1|[^\P{Cc}\n]/u);
});

describe('the place of an exception', () => {
  const SCRIPT = 'https://recorded.invalid/assets/app.js';
  const locatorOf = (text) => new SourceLocator({ entries: [harEntry('GET', SCRIPT, 200, text)] });

  test('is in the original source, and not in a library', async () => {
    const stdin = {
      contents: 'const a: number = 1;\n\nconsole.log(a, (globalThis as never).boom());',
      loader: 'ts',
      sourcefile: 'list.ts',
    };
    const [{ text }] = await bundle(undefined, { stdin, sourcemap: 'inline' });
    const stack = [
      'https://recorded.invalid/node_modules/react.js:1:1',
      `${SCRIPT}:1:${text.indexOf('boom') + 1}`,
    ];
    expect(await locatorOf(text).locate(stack)).toMatch(/\/list\.ts:3:38$/);
  });

  test.for(['', '//# sourceMappingURL=data:,broken', '//# sourceMappingURL=file:///app.js.map'])(
    'stays in the script if that ends in "%s"',
    async (comment) => {
      expect(await locatorOf(`boom()\n${comment}`).locate([`${SCRIPT}:1:1`])).toBe(`${SCRIPT}:1:1`);
    },
  );
});

const logged = { exception: { uncaught: false } };
const released = (verdict) => ({ method: 'GET', path: '/a', fault: 'offline', verdict, evidence: '' });

test.for([
  ['stuck', result('blank'), true],
  ['stuck', result('silent'), true],
  ['blank', result('junk'), true],
  ['blank', result('crash', logged), true],
  ['crash', result('junk'), true],
  ['stuck', result('crash', { exception: { uncaught: true } }), false],
  ['changed', result('silent'), false],
  ['unchanged', result('crash', logged), false],
])('whether the first release’s "%s" accepts %$', ([verdict, found, isKnown]) => {
  expect(parseBaseline({ results: [released(verdict)] })(found)).toBe(isKnown);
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
  const { rules, steps } = scenarioOfResult(
    swept,
    result('stuck', {
      script: offlineAfter(2),
    }),
  );
  expect(rules).toMatchObject([{ match: { path: '/a', methods: ['GET'] }, action: { type: 'fail' } }]);
  expect(steps).toMatchObject([
    { do: [OPEN] },
    { do: [{ type: 'call', await: false }] },
    { name: 'under offline' },
  ]);
});
