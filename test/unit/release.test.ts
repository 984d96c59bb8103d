import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { AppLink } from '../../src/scenario/bridge/app-link.ts';
import { FROM_APP, TO_APP } from '../../src/scenario/bridge/wire.ts';

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });
const words = (text) => text.split(/\s+/);

// These lists may be outgrown, but never edited: a later release gets a block of its own.
describe('release 0.1.0', () => {
  const HOOKS = 'emitSignal scenarioComponent scenarioMethod useScenarioComponent';

  test.for([
    ['app', 'register startScenarios'],
    ['react', HOOKS],
    ['preact', HOOKS],
    ['node', 'InputError ScenarioError attach play publishedScenarios'],
    [
      'scenario',
      `arm block capture click component conditions disarm endpoint expect expectElement expectPage fill hold
       include keep navigate preset press ref release restore sabotage scenario set step waitForElement
       waitForHeld waitForIdle waitForRequest waitForResponse within`,
    ],
  ])('faultline/%s keeps its exports', ([entry, names]) => {
    // In a process of its own, where the name leads to the built package as it does for a user.
    const script = `console.log(Object.keys(await import('faultline/${entry}')).join(' '))`;
    expect(words(node('--input-type=module', '-e', script))).toEqual(expect.arrayContaining(words(names)));
  });

  test('its types keep their fields, and a program written against it compiles', () => {
    const tsc = ['node_modules/typescript/bin/tsc', '-p', 'test/release'];
    expect(spawnSync(process.execPath, tsc, { encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' });
  });

  const SHARED = [
    '--base-url <',
    '--workers <',
    '--browser-url <',
    '--out <',
    '--json  ',
    '"faultline-results"',
  ];

  // A flag that ends in "<" takes a value, and one that ends in spaces takes none.
  test.for([
    ['open', ['[url]', '--profile <']],
    [
      'run',
      [
        ...SHARED,
        ...['[files...]', '--rules <', '--until <', '--grep <', '--headed  ', '--junit <', '--storyboard <'],
        ...['--viewports <', '--record <', '--keep-secrets  ', '--replay <', '--live  '],
        ...['--replay-scope <', '"all"', '"api"', '--replay-speed <', '"instant"', '"recorded"'],
        ...['--on-miss <', '"fail"', '"pass"'],
      ],
    ],
    [
      'convert',
      [
        ...['<file>', '--base-url <', '--keep-secrets  '],
        ...['--to <', '"har"', '"scenario"', '"rules"', '"recorder"', '"playwright"'],
      ],
    ],
    [
      'sweep',
      [
        ...SHARED,
        ...[
          '[file]',
          '--scenario <',
          '--live  ',
          '--baseline <',
          '--faults <',
          '"status-500"',
          '"status-401"',
        ],
        ...['"offline"', '"malformed-json"', '"null-fields"', '"empty-arrays"'],
      ],
    ],
    ['help', ['--version  ']],
  ])('"faultline %s" keeps its arguments, flags and choices', ([command, pieces]) => {
    const help = node(
      JSON.parse(readFileSync('package.json')).bin.faultline,
      'help',
      ...(command === 'help' ? [] : [command]),
    );
    expect(pieces.filter((piece) => !help.includes(piece))).toEqual([]);
  });

  test('an app that was built with its SDK is still understood', () => {
    const sent = [];
    const app = new AppLink((message) => sent.push(message));
    const signals = [];
    app.signalled.on((signal) => signals.push(signal));
    for (const message of [
      { kind: 'knock' },
      { kind: 'hello' },
      { kind: 'publish', apiOrigins: ['https://api.example'], canRestart: true },
      { kind: 'register', id: 'a', name: 'Item', where: { id: 1 }, methods: ['save'] },
      { kind: 'signal', component: 'Item', where: { id: 1 }, name: 'task', selector: { n: 2 }, payload: 3 },
    ])
      app.receive(JSON.stringify(message));
    app.ask({ kind: 'call', id: 'a', method: 'save', args: [4] });
    expect([FROM_APP, TO_APP, app.published, [...app.components.values()], signals, sent]).toMatchObject([
      'faultline:app',
      'faultline:host',
      { apiOrigins: ['https://api.example'], canRestart: true },
      [{ id: 'a', name: 'Item', where: { id: 1 }, methods: ['save'] }],
      [{ component: 'Item', where: { id: 1 }, name: 'task', selector: { n: 2 }, payload: 3 }],
      [{ kind: 'call', id: 'a', method: 'save', args: [4], serial: expect.any(String) }],
    ]);
  });

  test('the extension keeps its id, which a "key" or another folder would change', () => {
    expect(JSON.parse(readFileSync('dist/extension/manifest.json'))).not.toHaveProperty('key');
  });

  test.for([
    ['database.v1.json', 'ff50bb7852005b77'],
    ['rules.v1.json', '1a87dc88c0e037c3'],
    ['scenario.v1.json', '65854bf392d92d3f'],
    ['session.v1.har', 'af7d96cdfb3d4f7d'],
  ])('the sample %s is as it was released', ([name, digest]) => {
    const text = readFileSync(`test/formats/${name}`, 'utf8').replaceAll('\r\n', '\n');
    expect(createHash('sha256').update(text).digest('hex').slice(0, 16)).toBe(digest);
  });
});
