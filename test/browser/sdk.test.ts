import { describe, expect } from 'vitest';
import { call, is, OPEN, openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';

const counter = (id, method, ...args) => call('Counter', method, args, { where: { id }, as: 'got' });
const signal = (component, name, where) => ({ type: 'waitForSignal', component, name, where });

const TOUR = scenarioOf(
  'tour',
  [OPEN, signal('Counter', 'mounted', { id: 'b' }), signal('Clock', 'mounted')],
  [
    counter('a', 'add', 1),
    counter('a', 'add', 2),
    counter('b', 'add', 10),
    counter('a', 'read'),
    is('got', 3),
    counter('b', 'read'),
    is('got', 10),
  ],
  [
    call('Clock', 'advance'),
    call('Clock', 'advance'),
    call('Clock', 'hour', [], { as: 'got' }),
    is('got', 2),
  ],
  [
    call('App', 'show', [['b'], 'cet']),
    signal('Counter', 'gone', { id: 'a' }),
    counter('b', 'read'),
    is('got', 0),
    call('Clock', 'hour', [], { where: { zone: 'cet' } }),
  ],
);

describe.for([
  ['React under StrictMode', 'react', false],
  ['React with experimentalDecorators', 'react', true],
  ['Preact', 'preact', false],
])('minified, on %s', ([, framework, experimentalDecorators]) => {
  const options = {
    alias: { framework: `./test/apps/with-${framework}.ts`, sdk: `./src/sdk/${framework}.ts` },
    tsconfigRaw: { compilerOptions: { experimentalDecorators } },
  };

  test('instances, early and late signals and remounts behave', async ({ tab, panel, server }) => {
    await serveApp(server, 'counters.tsx', { scenarios: [TOUR], options });
    expect(await openLink(tab.page, `${server.origin}/?scenario=tour`)).toBe('ready');
    await panel.click('Scenarios');
    expect(await panel.jump('tour', 'step4')).toBe('at step4');
    await expect
      .poll(async () => (await panel.texts('.components li')).sort())
      .toEqual(['Appshow()', 'Clock{"zone":"cet"}advance()hour()', 'Counter{"id":"b"}add()read()']);
  });
});

test('in Vue, a call sees what the last one rendered, and instances follow their props and <KeepAlive>', async ({
  page,
  server,
}) => {
  const scenarios = [
    scenarioOf(
      'vue',
      [OPEN, signal('Counter', 'mounted', { id: 'b' }), counter('a', 'add', 3), counter('one', 'add', 5)],
      [
        call('App', 'show', [['c'], 'two']),
        signal('Counter', 'gone', { id: 'b' }),
        counter('c', 'read'),
        is('got', 3),
      ],
      [call('App', 'show', [['c'], 'one']), counter('one', 'read'), is('got', 5)],
      [{ ...counter('two', 'read'), timeout: 100 }],
    ),
  ];
  await serveApp(server, 'vue-counters.ts', { scenarios });
  expect(await openLink(page, `${server.origin}/?scenario=vue`)).toMatch(
    /step4.* Instead: (?=.*App)(?=.*"c")(?=.*"one")(?!.*"(a|b|two)")/,
  );
});

test('with nobody listening, the SDK says one word and loads nothing more', async ({ page, server }) => {
  await serveApp(server, 'lab.ts');
  await page.evaluateOnNewDocument(
    'said = []; realFetch = fetch; addEventListener("faultline:app", ({ detail }) => said.push(detail))',
  );
  await page.goto(server.origin);
  await page.waitForSelector('output');
  expect(await page.evaluate('[said, fetch === realFetch]')).toEqual([['{"kind":"knock"}'], true]);
  expect(server.seen.filter(({ path }) => /scenarios|host/.test(path))).toEqual([]);
});
