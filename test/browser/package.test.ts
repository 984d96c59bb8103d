import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { expect } from 'vitest';
import demoScenarios from '../../demo/scenarios/all.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { copyCheckout } from '../support/checkout.ts';
import { on, respond, test } from '../support/fixtures.ts';

const CONSUMER = `
  import { register, startScenarios } from 'faultline/app';
  import { attach, play } from 'faultline/node';
  import { useScenarioComponent as usePreactComponent } from 'faultline/preact';
  import { scenarioComponent, scenarioMethod, useScenarioComponent } from 'faultline/react';
  import { component, hold, scenario, step } from 'faultline/scenario';
  import type { Page } from 'puppeteer-core';

  declare module 'faultline/scenario' {
    interface Components { Form: { methods: { submit(times: number): void } } }
  }
  const slow = scenario('slow', '', step('held', '', { arrange: hold('/a'), act: component('Form').start('submit', 1) }));
  // @ts-expect-error
  component('Form').call('submit', 'once');
  register('Form', { submit: () => {} }).emit('task');
  startScenarios({ scenarios: [slow] });
  export const sum: number = useScenarioComponent('A', { add: (n: number) => n }).methods.add(1) + usePreactComponent('B', { one: () => 1 }).methods.one();
  @scenarioComponent('C') export class C { @scenarioMethod() go(): void {} }
  export async function check(page: Page): Promise<string> {
    await play(slow, { page });
    const faultline = await attach(page);
    // @ts-expect-error
    await faultline.arm({ match: {}, action: { type: 'explode' } });
    return (await faultline.waitForHeld()).url;
  }`;

test.for([
  [
    'a tarball',
    async (cli, source) => {
      cpSync('dist', path.join(source, 'dist'), {
        recursive: true,
        filter: (file) => !file.endsWith('.zip'),
      });
      execFileSync('npm', ['pack', '--ignore-scripts', '--pack-destination', cli.folder], {
        cwd: source,
        stdio: 'pipe',
      });
      return './faultline-0.1.0.tgz';
    },
  ],
  ['a git URL', async (_cli, source) => `git+${pathToFileURL(source)}`],
])(
  'installed from %s, the command plays a fault and the types check',
  async ([, locate], { cli, server }) => {
    cli.write('package.json', { private: true, type: 'module' });
    const installed = await cli.exec(
      'npm',
      'install',
      '--prefer-offline',
      await locate(cli, copyCheckout(cli.path('source'))),
    );
    expect(installed.code, installed.stderr).toBe(0);
    expect(existsSync(cli.path('node_modules/faultline/dist/extension/manifest.json'))).toBe(true);

    cli.write(
      'a.json',
      scenarioOf('a', [
        { type: 'arm', ...on('/a', respond(503)) },
        OPEN,
        { type: 'expect', expression: 'fetch("/a").then((r) => r.status)', toBe: 503 },
      ]),
    );
    expect(
      await cli.exec('npx', '--no', 'faultline', 'run', 'a.json', '--base-url', server.origin),
    ).toMatchObject({ code: 0, stdout: expect.stringContaining('1 passed') });
    const imports = 'for (const entry of ["app", "scenario", "node"]) await import("faultline/" + entry)';
    expect(await cli.exec(process.execPath, '--input-type=module', '-e', imports)).toMatchObject({
      code: 0,
      stderr: '',
    });

    cli.write('consumer.ts', CONSUMER);
    cli.write('tsconfig.json', {
      compilerOptions: { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', types: ['node'] },
      files: ['consumer.ts'],
    });
    expect(await cli.exec(process.execPath, path.resolve('node_modules/typescript/bin/tsc'))).toMatchObject({
      code: 0,
      stdout: '',
    });
  },
);

test('the store archive has the whole extension, with the manifest at its root', () => {
  const archive = execFileSync(process.execPath, ['--import', 'tsx', 'scripts/zip.ts'], {
    encoding: 'utf8',
  }).trim();
  const files = unzipSync(readFileSync(archive));
  const manifest = JSON.parse(Buffer.from(files['manifest.json']));
  expect(manifest.version).toBe(JSON.parse(readFileSync('package.json')).version);
  const named = [
    manifest.background.service_worker,
    manifest.devtools_page,
    manifest.action.default_popup,
    ...manifest.content_scripts[0].js,
    ...Object.values(manifest.icons),
  ];
  expect(Object.keys(files)).toEqual(expect.arrayContaining([...named, 'devtools/panel.html']));
});

test('the sharding example runs each scenario on exactly one shard', async ({ cli, demo }) => {
  cpSync('examples/sharding', cli.folder, { recursive: true });
  cli.write('package.json', { type: 'module' });
  cli.link('vitest');
  cli.env.BASE_URL = demo.url;
  const shards = [];
  for (const shard of ['1/2', '2/2']) {
    const { code, stdout } = await cli.exec(
      process.execPath,
      'node_modules/vitest/vitest.mjs',
      'run',
      `--shard=${shard}`,
      '--reporter=json',
    );
    expect(code, stdout).toBe(0);
    shards.push(
      JSON.parse(stdout).testResults.flatMap(({ assertionResults }) =>
        assertionResults.map(({ title }) => title),
      ),
    );
  }
  expect(shards.map(({ length }) => length)).toEqual([4, 3]);
  expect(shards.flat().sort()).toEqual(demoScenarios.map(({ name }) => name).sort());
});
