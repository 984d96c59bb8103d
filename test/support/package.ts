import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { OPEN, scenarioOf } from './apps.ts';
import { on, respond } from './fixtures.ts';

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

/** Installs the package into a new project, where the command must play a fault and the types must check. */
export async function expectInstalls(address, cli, server) {
  cli.write('package.json', { private: true, type: 'module' });
  const installed = await cli.exec('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', address);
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
    await cli.exec(
      'npx',
      '--no',
      'faultline',
      'run',
      'a.json',
      '--base-url',
      server.origin,
      '--browser-url',
      await cli.runningBrowser(),
    ),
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
}
