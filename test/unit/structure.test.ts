import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { layerProblems } from '../../scripts/layers.ts';
import { scratchFolder } from '../support/chrome.ts';
import { examplesIn } from '../support/docs.ts';

test.for([
  ['src/network/a.ts', "import { a } from '../base/a.ts';", true],
  ['src/extension/worker/a.ts', "import a from 'webextension-polyfill'; import '../../runtime/a.ts';", true],
  ['src/base/a.ts', "import type { A } from '../rules/a.ts';", false],
  ['src/rules/a.ts', "export * from '../network/a.ts';", false],
  ['src/sdk/a.ts', "await import('../session/a.ts');", false],
  ['src/extension/a.ts', "import '../node/a.ts';", false],
  ['popup/a.ts', "import '../devtools/a.ts';", false],
  ['devtools/a.ts', "import '../src/extension/worker/a.ts';", false],
  ['src/ui/a.ts', "import a from 'webextension-polyfill';", false],
  ['src/sweep/a.ts', "import a from 'node:fs';", false],
  ['src/stray/a.ts', '', false],
])('in %s, whether the layers allow %s', ([file, source, isAllowed]) => {
  expect(layerProblems(file, source).length === 0).toBe(isAllowed);
});

/** A folder with these parts of the checkout, in which a tool can be run. */
function copyOf(parts, onTestFinished) {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const part of ['package.json', '.gitignore', ...parts])
    cpSync(part, path.join(folder, part), { recursive: true });
  symlinkSync(path.resolve('node_modules'), path.join(folder, 'node_modules'), 'junction');
  return {
    write(file, text) {
      mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
      writeFileSync(path.join(folder, file), text);
    },
    run(tool, ...args) {
      const { stdout, stderr } = spawnSync(process.execPath, [`node_modules/${tool}`, ...args], {
        cwd: folder,
        encoding: 'utf8',
      });
      return stdout + stderr;
    },
  };
}

test('lint refuses a cycle of types', ({ onTestFinished }) => {
  const { write, run } = copyOf(['biome.json'], onTestFinished);
  write('src/a.ts', "import type { B } from './b.ts';\n\nexport type A = B[];\n");
  write('src/b.ts', "import type { A } from './a.ts';\n\nexport type B = { a: A };\n");
  expect(run('@biomejs/biome/bin/biome', 'lint', 'src')).toContain('noImportCycles');
});

test('the fault of docs/architecture.md compiles and acts, and does not compile without its risk', ({
  onTestFinished,
}) => {
  const { write, run } = copyOf(
    ['src/base', 'src/rules', 'src/network', 'tsconfig.json', 'test/support'],
    onTestFinished,
  );
  const [example] = examplesIn('docs/architecture.md', 'ts');
  const registry = readFileSync('src/rules/action.ts', 'utf8').replace('FAULTS = {', 'FAULTS = { strip,');
  write('src/rules/action.ts', `import { strip } from './faults/strip.ts';\n${registry}`);
  write('src/rules/faults/strip.ts', example);
  expect(run('typescript/bin/tsc')).toBe('');

  write(
    'try.ts',
    `import { Pipeline } from './src/network/pipeline.ts';
    import { MemoryExchange } from './test/support/memory-exchange.ts';
    import { request, rule } from './test/support/rules.ts';
    const [pipeline, exchange] = [new Pipeline(), new MemoryExchange(request('/a'))];
    pipeline.setRules([rule({}, { type: 'strip', header: 'content-type' })]);
    const tracer = pipeline.tracerFor(exchange.request);
    await pipeline.run(exchange, tracer);
    console.log(JSON.stringify([tracer.trace.effects[0].sentence, exchange.outcome.headers]));`,
  );
  expect(run('tsx/dist/cli.mjs', 'try.ts')).toBe('["Strip content-type from every request",{}]\n');

  write('src/rules/faults/strip.ts', example.replace(/^ {2}risk: .*\n/m, ''));
  expect(run('typescript/bin/tsc')).toContain("Property 'risk' is missing");
});
