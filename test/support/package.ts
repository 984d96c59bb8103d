import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { PLAIN_BROWSER_PATH } from './plain-browser.ts';
import { expectRecipesPass, expectWorkflowPasses } from './recipes.ts';

const CONSUMER = `
  import { register, startScenarios } from 'faultline/app';
  import { useScenarioComponent as useVueComponent } from 'faultline/vue';
  import { test } from 'faultline/playwright';
  import { attach, play } from 'faultline/node';
  import { useScenarioComponent as usePreactComponent } from 'faultline/preact';
  import { scenarioComponent, scenarioMethod, useScenarioComponent } from 'faultline/react';
  import { component, hold, scenario, step } from 'faultline/scenario';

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
  useVueComponent('D', { two: () => 2 }).methods.two().toFixed();
  test('slow', ({ faultline }) => faultline.arm(hold('GET /a')).then(() => {}));
  export async function check(page: Parameters<typeof attach>[0]): Promise<string> {
    await play(slow, { page });
    const faultline = await attach(page);
    // @ts-expect-error
    await faultline.arm({ match: {}, action: { type: 'explode' } });
    return (await faultline.waitForHeld()).url;
  }`;

/** Packs the last build into the folder, and gives the tarball's path. */
export function pack(folder) {
  const args = ['pack', '--silent', '--ignore-scripts', '--pack-destination', folder];
  return path.join(folder, execFileSync('npm', args, { encoding: 'utf8' }).trim());
}

function expectSmall(cli) {
  const packages = Object.keys(JSON.parse(cli.read('node_modules/.package-lock.json')).packages);
  expect(packages.length, packages.join()).toBeLessThanOrEqual(10);
  const sizes = readdirSync(cli.path('node_modules'), { recursive: true }).map(
    (name) => lstatSync(cli.path(`node_modules/${name}`)).size,
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(20e6);
}

/** Installs the package into a new project, where the recipes must work and the types must check. */
export async function expectInstalls(address, cli, server) {
  cli.write('package.json', { private: true, type: 'module' });
  const installed = await cli.exec('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', address);
  expect(installed.code, installed.stderr).toBe(0);
  expect(existsSync(cli.path('node_modules/faultline/dist/extension/manifest.json'))).toBe(true);
  expectSmall(cli);

  cli.env.CHROME_PATH = PLAIN_BROWSER_PATH;
  await expectRecipesPass(cli, server);
  await expectWorkflowPasses(cli, server);

  // The flag makes Node refuse to require an ES module, as Jest does.
  const load = `for (const entry of ['app', 'scenario', 'node']) {
    require('faultline/' + entry);
    import('faultline/' + entry);
  }`;
  expect(await cli.exec(process.execPath, '--no-experimental-require-module', '-e', load)).toMatchObject({
    code: 0,
    stderr: '',
  });

  cli.linkOthers('@types/node', '@types/react', '@playwright/test', 'vue');
  cli.write('tsconfig.json', {
    compilerOptions: { strict: true, noEmit: true, module: 'node16', target: 'es2022', types: ['node'] },
    files: ['consumer.mts', 'consumer.cts'].map((name) => cli.write(name, CONSUMER)),
  });
  expect(await cli.exec(process.execPath, path.resolve('node_modules/typescript/bin/tsc'))).toMatchObject({
    code: 0,
    stdout: '',
  });
}
