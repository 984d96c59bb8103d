import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { Pipeline } from '../../src/network/pipeline.ts';
import { FAULTS, messageStepOf } from '../../src/rules/action.ts';
import { parseRule } from '../../src/rules/rule.ts';
import { DOCS, examplesIn } from '../support/docs.ts';
import { test } from '../support/fixtures.ts';
import { MemoryExchange } from '../support/memory-exchange.ts';
import { request } from '../support/rules.ts';

const anchorsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.for(DOCS)('the links in %s lead somewhere', (file) => {
  const links = [...readFileSync(file, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, target, anchor]) => {
    const linked = target ? path.join(path.dirname(file), target) : file;
    return !existsSync(linked) || (anchor && !anchorsOf(linked).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.for(['open', 'run', 'convert', 'sweep'])('each flag of "faultline %s" is in the docs', (command) => {
  const help = execFileSync(process.execPath, ['dist/lib/node/cli/main.js', command, '--help'], {
    encoding: 'utf8',
  });
  const documented = DOCS.flatMap((file) => readFileSync(file, 'utf8').match(/--[\w-]+/g) ?? []);
  expect(
    help
      .match(/^ {2}--[\w-]+/gm)
      .map((flag) => flag.trim())
      .filter((flag) => !documented.includes(flag)),
  ).toEqual([]);
});

// `other-apps.test.ts` runs the first.
test('the examples of docs/scenarios.md compile against the package, and the first is under 20 lines', ({
  cli,
}) => {
  const [example] = examplesIn('docs/scenarios.md', 'tsx');
  cli.link('@types/react');
  cli.write('package.json', { type: 'module' });
  cli.write('main.tsx', example);
  const imports = `import { register } from 'faultline/app'; import { component } from 'faultline/scenario';
    declare const api: { signIn(email: string): Promise<void> };`;
  const uses = `component('Account').call('signIn', 'ann@example.com'); component('Account').signals('signed-in');
    // @ts-expect-error
    component('Account').call('signOut');`;
  cli.write('components.ts', [imports, ...examplesIn('docs/scenarios.md', 'ts'), uses].join('\n'));
  cli.write('App.tsx', 'export const App = () => null;');
  cli.write('react-dom.d.ts', "declare module 'react-dom/client';");
  cli.write('tsconfig.json', {
    compilerOptions: {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: 'preserve',
      jsx: 'react-jsx',
      allowImportingTsExtensions: true,
    },
  });
  const { stdout, status } = spawnSync(process.execPath, [path.resolve('node_modules/typescript/bin/tsc')], {
    cwd: cli.folder,
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual(['', 0]);
  expect(example.split('\n').length).toBeLessThan(20);
});

const [, ...RULES] = examplesIn('docs/rules.md', 'json').map((text) => JSON.parse(text));
const FIRINGS = {
  block: ['/analytics', { outcome: { error: 'blockedbyclient' } }],
  hold: ['/api/login', { outcome: { status: 200 } }],
  fail: ['/api/pay', { outcome: { error: expect.any(String) } }],
  respond: ['/api/todos', { outcome: { status: 429, text: '{"error":"slow down"}' } }],
  delay: ['/api/todos', { outcome: { status: 200 } }],
  throttle: ['/photo.svg', { sent: [{ throttling: { downloadKbps: 400 } }] }],
  rewrite: ['/api/me', { outcome: { text: expect.stringContaining('"plan":"free"') } }],
  corrupt: ['/api/todos', { outcome: { text: expect.stringContaining('"title":null') } }],
};

test.for(Object.keys(FAULTS).filter((type) => type !== 'close'))(
  'docs/rules.md has an example of %s, which fires',
  async (type) => {
    const [url, expected] = FIRINGS[type];
    const pipeline = new Pipeline();
    pipeline.setRules([parseRule(RULES.find(({ action }) => action.type === type))]);
    pipeline.held.added.on(({ id }) => pipeline.held.release(id));
    const exchange = new MemoryExchange(request(url, { type: url.endsWith('.svg') ? 'image' : 'fetch' }));
    await pipeline.run(exchange);
    expect([exchange, Object.values(pipeline.rules.counters())]).toMatchObject([expected, [{ hits: 1 }]]);
  },
);

test.for([
  ['docs/rules.md', 'close', '/live', { kind: 'close', code: 4001 }],
  ['docs/messages.md', 'fail', '/api/chat', { kind: 'cut' }],
])('%s has an example of %s, which is for a message', ([file, type, url, step]) => {
  const examples = examplesIn(file, 'json').map((text) => JSON.parse(text));
  const pipeline = new Pipeline();
  pipeline.setRules([parseRule(examples.find(({ action }) => action?.type === type))]);
  const rules = pipeline.rules.matchingMessagesOf(request(url, { type: 'eventsource' }));
  expect(rules.map(({ action }) => messageStepOf(action))).toMatchObject([step]);
});

// `cli-run.test.ts` and `package.test.ts` run them.
test.for(['prerender.scenario.json', 'sharding/vitest.config.js', 'sharding/scenario.test.js'])(
  'docs/ci.md shows examples/%s as it is',
  (name) => {
    expect(examplesIn('docs/ci.md', path.extname(name).slice(1))).toContain(
      readFileSync(`examples/${name}`, 'utf8'),
    );
  },
);
