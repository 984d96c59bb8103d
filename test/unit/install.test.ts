import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';

/** A project with one dependency, which only the loopback server has. It refuses while `registry.refusals` lasts. */
function setUp(cli, server) {
  mkdirSync(cli.path('tiny'));
  cli.write('tiny/package.json', { name: 'tiny', version: '1.0.0' });
  execFileSync('npm', ['pack', './tiny'], { cwd: cli.folder, stdio: 'pipe' });
  const tarball = cli.read('tiny-1.0.0.tgz', null);
  const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
  const dist = { integrity, tarball: `${server.origin}/tiny.tgz` };

  const registry = { refusals: 0 };
  server.file('/tiny.tgz', tarball);
  server.route('/tiny', (response) =>
    registry.refusals-- > 0
      ? response.writeHead(503).end()
      : response
          .writeHead(200, { 'Content-Type': 'application/json' })
          .end(
            JSON.stringify({ name: 'tiny', versions: { '1.0.0': { name: 'tiny', version: '1.0.0', dist } } }),
          ),
  );

  const dependencies = { tiny: '1.0.0' };
  cpSync('scripts/install.js', cli.path('install.js'));
  cli.write('package.json', { type: 'module', dependencies, scripts: { setup: 'node install.js' } });
  cli.write('package-lock.json', {
    lockfileVersion: 3,
    packages: { '': { dependencies }, 'node_modules/tiny': { version: '1.0.0', integrity } },
  });
  for (const name of Object.keys(cli.env)) if (/^npm_|_proxy$/i.test(name)) delete cli.env[name];
  Object.assign(cli.env, {
    npm_config_registry: server.origin,
    npm_config_cache: cli.path('cache'),
    npm_config_fetch_retries: '0',
    npm_config_update_notifier: 'false',
  });
  return registry;
}

const install = (cli) => cli.exec('npm', 'run', '-s', 'setup');

test('installing outlasts a refusal, and needs no registry the next time', async ({ cli, server }) => {
  const registry = setUp(cli, server);
  registry.refusals = 1;
  expect(await install(cli)).toMatchObject({ code: 0 });

  rmSync(cli.path('node_modules'), { recursive: true });
  server.seen.length = 0;
  expect(await install(cli)).toMatchObject({ code: 0 });
  expect([existsSync(cli.path('node_modules/tiny')), server.seen]).toEqual([true, []]);
});

test('an install that fails says why, also under "npm run -s"', async ({ cli, server }) => {
  setUp(cli, server).refusals = Infinity;
  expect(await install(cli)).toMatchObject({ code: 1, stderr: expect.stringContaining('503') });
});
