import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect } from 'vitest';
import { OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { expectInstalls } from '../support/package.ts';

// A git URL leads to the same tarball. The soak installs from one, which takes over a minute.
test('the tarball installs, plays a fault and has its types', async ({ cli, server }) => {
  execFileSync('npm', ['pack', '--ignore-scripts', '--pack-destination', cli.folder], { stdio: 'pipe' });
  await expectInstalls('./faultline-0.1.0.tgz', cli, server);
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
  expect(Object.keys(files)).toEqual(expect.arrayContaining([...named, 'devtools/panel.html']));
});

test('the sharding example runs each scenario on exactly one shard', async ({ cli, server }) => {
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
});
