import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { afterEach, expect, test, vi } from 'vitest';
import { Backends } from '../../demo/server/backends.ts';
import { startDemo } from '../../demo/server/server.ts';
import * as build from '../../src/scenario/index.ts';
import { allCommands } from '../../src/scenario/library.ts';
import { parseScenario } from '../../src/scenario/parse-scenario.ts';
import { openFile } from '../../src/session/open-file.ts';
import { scenarioOf } from '../support/apps.ts';

afterEach(() => vi.useRealTimers());

test('the builder yields plain data, in arrange, act, assert order', () => {
  const family = build.preset({
    group: 'todos',
    timeout: 900,
    opening: [build.step('open', 'Opens', { act: build.navigate('/') })],
  });
  const built = family(
    'save',
    'Saving',
    build.step('fails', 'It fails', {
      assert: build.expect(build.ref('a.b')).not.toBeTruthy(),
      act: build.component('Item', { id: 1 }).start('save', 'x'),
      arrange: [
        build.hold('PUT /a/:id'),
        build.block('/b'),
        build.sabotage('/c'),
        build.release('PUT /a/:id'),
        build.restore('/c'),
      ],
    }),
  );
  expect(parseScenario(built)).toStrictEqual({
    format: 'faultline.scenario',
    version: 1,
    name: 'todos/save',
    description: 'Saving',
    timeout: 900,
    steps: [
      { name: 'open', description: 'Opens', do: [{ type: 'navigate', url: '/' }] },
      {
        name: 'fails',
        description: 'It fails',
        do: [
          {
            type: 'arm',
            id: 'hold PUT /a/:id',
            match: { path: '/a/:id', methods: ['PUT'] },
            action: { type: 'hold' },
          },
          { type: 'arm', id: 'block /b', match: { path: '/b' }, action: { type: 'block' } },
          { type: 'arm', id: 'sabotage /c', match: { path: '/c' }, action: { type: 'fail' } },
          { type: 'release', rule: 'hold PUT /a/:id' },
          { type: 'disarm', id: ['hold /c', 'block /c', 'sabotage /c'] },
          { type: 'call', component: 'Item', where: { id: 1 }, method: 'save', args: ['x'], await: false },
          { type: 'expect', value: { $ref: 'a.b' }, not: true, toBeTruthy: true },
        ],
      },
    ],
  });
});

test('a wrong component, method, argument or signal does not compile', () => {
  expect(
    execFileSync('node', ['node_modules/typescript/bin/tsc', '-p', 'test/types'], { encoding: 'utf8' }),
  ).toBe('');
});

test('a version 1 scenario opens whole', () => {
  const bytes = readFileSync('test/formats/scenario.v1.json');
  expect(openFile(bytes).scenario).toEqual(JSON.parse(bytes));
});

test.for([
  [[{ type: 'wait' }], /^steps\[0\].do\[0\].type: must be "navigate", .* not "wait"$/],
  [
    [{ type: 'arm', match: { pth: '/' }, action: { type: 'hold' } }],
    'steps[0].do[0].match.pth: is not a known field',
  ],
  [[{ type: 'expect', value: 1 }], 'steps[0].do[0]: needs a matcher'],
  [
    [{ type: 'click', selectors: [], timeout: { $ref: 'a' } }],
    /^steps\[0\].do\[0\].selectors: must not be empty$/,
  ],
  [
    [{ type: 'include', scenario: scenarioOf('inner', [{ type: 'release' }]) }],
    'steps[0].do[0].scenario.steps[0].do[0]: needs a "rule" or a "match"',
  ],
])('%j is refused by field', ([commands, message]) => {
  expect(() => parseScenario(scenarioOf('bad', commands))).toThrow(message);
});

test('includes that multiply without end are refused', () => {
  const twice = (level) => [0, 1].map(() => ({ type: 'include', scenario: `level${level + 1}` }));
  const library = Array.from({ length: 40 }, (_, level) =>
    scenarioOf(`level${level}`, level < 39 ? twice(level) : []),
  );
  expect(() => allCommands(library[0], library)).toThrow('unfolds to over 100,000 commands');
});

test.for([
  ['{ register, startScenarios }', 'index', 2000],
  ['{ useScenarioComponent }', 'react', 2000],
  ['{ emitSignal, scenarioComponent, scenarioMethod }', 'react', 2000],
  ['*', 'react', 3200],
  ['*', 'vue', 2000],
])('%s of src/sdk/%s.ts is under %i bytes gzipped, less what loads lazily', ([names, entry, limit]) => {
  const { outputFiles } = buildSync({
    stdin: { contents: `export ${names} from './src/sdk/${entry}.ts'`, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    external: ['react', 'vue', './host/*'],
  });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(limit);
});

test('the demo frees a private backend once it has been idle', () => {
  vi.useFakeTimers();
  const backends = new Backends();
  const mine = backends.for('mine');
  expect(backends.for('theirs')).not.toBe(mine);
  vi.advanceTimersByTime(14 * 60_000);
  expect(backends.for('mine')).toBe(mine);
  vi.advanceTimersByTime(15 * 60_000);
  expect(backends.for('mine')).not.toBe(mine);
});

test('a fixture saved from one of the demo’s backends loads into another', async ({ onTestFinished }) => {
  const demo = await startDemo();
  onTestFinished(demo.close);
  const fixture = (application, method, name) =>
    fetch(`${demo.url}/api/fixtures/${name}`, { method, headers: { 'X-Application-ID': application } }).then(
      (response) => response.json(),
    );
  await fixture('one', 'POST', 'busy');
  await fixture('one', 'PUT', 'saved');
  expect((await fixture('two', 'PUT', 'untouched')).todos).toHaveLength(3);
  expect((await fixture('two', 'POST', 'saved')).todos).toHaveLength(6);
});
