import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { unzipSync } from 'fflate';
import { publint } from 'publint';
import { expect } from 'vitest';
import { OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { expectInstalls, pack } from '../support/package.ts';
import { TESTS_ALL } from '../support/sample.ts';

// A git URL leads to the same tarball. The soak installs from one, which takes over a minute.
test('the tarball installs, runs the recipes, and passes publint and attw', async ({ cli, server }) => {
  const tarball = pack(cli.folder);
  await expectInstalls(tarball, cli, server);

  const bytes = new Uint8Array(readFileSync(tarball));
  expect((await publint({ pack: { tarball: bytes.buffer }, level: 'warning' })).messages).toEqual([]);
  const { entrypoints, problems } = await checkPackage(createPackageFromTarballData(bytes));
  expect(Object.keys(entrypoints['./react'].resolutions)).toEqual([
    'node10',
    'node16-cjs',
    'node16-esm',
    'bundler',
  ]);
  expect(problems).toEqual([]);
});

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
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining([...named, 'devtools/panel.html', 'THIRD-PARTY-LICENSES.txt']),
  );
});

test.runIf(TESTS_ALL)(
  'the sharding example runs each scenario on exactly one shard',
  async ({ cli, server }) => {
    await serveApp(server, 'lab.ts', {
      scenarios: ['one', 'two'].map((name) => scenarioOf(name, [OPEN])),
    });
    cpSync('examples/sharding', cli.folder, { recursive: true });
    cli.write('package.json', { type: 'module' });
    cli.link('vitest');
    cli.env.BASE_URL = server.origin;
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
    expect(shards.map(({ length }) => length)).toEqual([1, 1]);
    expect(shards.flat().sort()).toEqual(['one', 'two']);
  },
);
