import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

test.for([
  ['dist/lib', 'puppeteer-core @puppeteer/replay rxjs commander ws re2js valibot'],
  // From the worker, the panel, its lazy editor, its own worker and the recorder's script.
  ['dist/extension', 'puppeteer-core rxjs preact @codemirror/view fflate @medv/finder webextension-polyfill'],
])('%s has the licences of what is bundled into it', ([folder, names]) => {
  const [, ...parts] = readFileSync(`${folder}/THIRD-PARTY-LICENSES.txt`, 'utf8').split(/^={80}$/m);
  const textOf = (name) => parts[parts.findIndex((part) => part.trim().split(' ')[0] === name) + 1];
  for (const name of names.split(' '))
    expect(textOf(name), name).toMatch(/Permission is hereby granted|Apache License|Mozilla Public License/);
});

/** What an app's first script grows by, in bytes of gzip. */
async function costOf(contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: '.' },
    // Without the paths of this project, which lead to the source.
    tsconfigRaw: {},
    external: ['react'],
    bundle: true,
    minify: true,
    splitting: true,
    format: 'esm',
    outdir: 'out',
    write: false,
    metafile: true,
    logLevel: 'error',
  });
  const { imports } = metafile.outputs['out/stdin.js'];
  const eager = imports.filter(({ kind }) => kind === 'import-statement').map(({ path }) => path.slice(4));
  const first = outputFiles.filter(({ path }) => ['stdin.js', ...eager].some((name) => path.endsWith(name)));
  return gzipSync(first.map(({ text }) => text).join('')).length;
}

test('the SDK adds a few kilobytes to an app, whether it is imported or required', async () => {
  const imported =
    "export { startScenarios } from 'faultline/app'; export { useScenarioComponent } from 'faultline/react'";
  expect(await costOf(imported)).toBeLessThan(3000);
  expect(await costOf("window.sdk = [require('faultline/app'), require('faultline/react')]")).toBeLessThan(
    5000,
  );
  expect(await costOf("import 'faultline/app'; import 'faultline/react'")).toBeLessThan(50);
});

const BOTH_COPIES = `
  const page = new EventTarget();
  const said = [];
  globalThis.window = globalThis;
  globalThis.addEventListener = page.addEventListener.bind(page);
  globalThis.dispatchEvent = page.dispatchEvent.bind(page);
  addEventListener('faultline:app', ({ detail }) => said.push(JSON.parse(detail)));
  const send = (message) => dispatchEvent(new CustomEvent('faultline:host', { detail: JSON.stringify(message) }));

  import('faultline/react').then((imported) => {
    let calls = 0;
    class Clock { tick() { calls++; } }
    Clock.prototype.tick = require('faultline/react').scenarioMethod()(Clock.prototype.tick, { name: 'tick' });
    imported.scenarioComponent('Clock')(Clock);
    const clock = new Clock();
    clock.componentDidMount();
    require('faultline/app').register('Form', { submit() {} });

    send({ kind: 'listen', host: 'test' });
    send({ kind: 'call', id: said[2].id, method: 'tick', args: [], serial: '1' });
    require('faultline/react').emitSignal(clock, 'ticked');
    console.log(JSON.stringify({ said, calls }));
  });`;

test('the CommonJS and the ES module copy of the SDK share one registry', () => {
  const output = execFileSync(process.execPath, ['--no-experimental-require-module', '-e', BOTH_COPIES]);
  expect(JSON.parse(output)).toMatchObject({
    calls: 1,
    said: [
      { kind: 'knock' },
      { kind: 'hello' },
      { kind: 'register', name: 'Clock', methods: ['tick'] },
      { kind: 'register', name: 'Form', methods: ['submit'] },
      { kind: 'accepted' },
      { kind: 'invoked' },
      { kind: 'signal', component: 'Clock', name: 'ticked' },
    ],
  });
});
