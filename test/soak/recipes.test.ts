import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { OPEN, openLink, scenarioOf } from '../support/apps.ts';
import { Cli } from '../support/cli.ts';
import { test as base, on, respond } from '../support/fixtures.ts';
import {
  expectLinksPlay,
  expectOnlyStagingHasScenarios,
  expectText,
  installRecipe,
  readScripts,
  SCENARIO_CODE,
  startTool,
  startToolServer,
  writeNested,
} from '../support/framework-recipes.ts';
import { pack } from '../support/package.ts';
import { route } from '../support/routed-app.ts';

// Each recipe of docs/frameworks.md in a fresh project. PACKAGE_ADDRESS, such as a git URL, takes the tarball's place.
const test = base.extend({
  address: [
    // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern
    async ({}, use) => {
      const scratch = new Cli();
      await use(process.env.PACKAGE_ADDRESS ?? pack(scratch.folder));
      scratch.remove();
    },
    { scope: 'file' },
  ],
});

const edit = (cli, file, from, to) => {
  expect(cli.read(file)).toContain(from);
  cli.write(file, cli.read(file).replace(from, to));
};

async function expectCommandPasses(cli, origin, count = 2) {
  const flags = ['--base-url', origin, '--browser-url', await cli.runningBrowser()];
  expect(await cli.exec('npx', '--no', 'faultline', 'run', ...flags)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`${count} passed`),
  });
}

const HOT_UPDATES = {
  hooks: {
    keeping: ['src/TodoList.tsx', '<ul>', '<ul id="kept">'],
    remounting: ['src/TodoList.tsx', '  async function load', '  useState(0);\n  async function load'],
  },
  classes: { remounting: ['src/TodoList.tsx', '<li key', '<li id="new" key'] },
  vue: {
    keeping: ['src/TodoList.vue', '<ul ', '<ul id="kept" '],
    remounting: ['src/TodoList.vue', 'onMounted(load)', 'onMounted(() => load())'],
  },
};

async function expectStays(panel, state) {
  // Nothing is to happen, so there is nothing to wait for.
  await sleep(1500);
  expect(await panel.atRest(), await panel.text('.scenario .undone')).toBe(state);
}

/** An edit that keeps the state leaves the run at its step. One that remounts is noticed, and then returned from. */
async function expectHotUpdatesNoticed({ page, panel }, cli, origin, { keeping, remounting }) {
  await page.goto(origin);
  await panel.click('Scenarios');
  expect(await panel.jump('todos/retry', 'loaded')).toBe('at loaded');
  await page.evaluate('window.isSamePage = true');
  if (keeping) {
    edit(cli, ...keeping);
    await page.waitForSelector('#kept');
    await expectStays(panel, 'at loaded');
  }
  const [file, before, after] = remounting;
  edit(cli, file, before, after);
  await panel.sees('.scenario .undone', 'The app was remounted');
  expect(await page.evaluate('window.isSamePage')).toBe(true);

  await panel.click('Return to this step after each reload');
  edit(cli, file, after, before);
  await expect.poll(() => panel.atRest()).toBe('at loaded');
  await expectText(page, 'Milk');
  await panel.click('Return to this step after each reload');
}

test.for(['hooks', 'classes', 'vue'])('%s', async (recipe, { cli, address, page, tab }) => {
  await installRecipe(cli, recipe, address);
  expect(await startTool(cli, 'vite', 'build').done).toMatchObject({ code: 0 });
  expect(SCENARIO_CODE.filter((words) => readScripts(cli, 'dist').includes(words))).toEqual([]);
  const origin = await startToolServer(cli, 'vite', '--host');
  await expectLinksPlay(page, origin);
  await expectCommandPasses(cli, origin);
  await expectHotUpdatesNoticed(tab, cli, origin, HOT_UPDATES[recipe]);
});

test('MSW', async ({ cli, address, page }) => {
  await installRecipe(cli, 'msw', address);
  const origin = await startToolServer(cli, 'vite', '--host');
  await expectLinksPlay(page, origin);
  await expectCommandPasses(cli, origin);
  await page.goto(origin);
  await expectText(page, 'Mocked by MSW');
});

test('keeping scenarios out of production', async ({ cli, address, page }) => {
  await installRecipe(cli, 'production', address);
  await expectOnlyStagingHasScenarios(cli);
  await expectLinksPlay(page, await startToolServer(cli, 'vite', 'preview', '--host'));
});

test.for(['jest', 'jest with classes'])('%s', async (recipe, { cli, address }) => {
  await installRecipe(cli, recipe, address);
  expect(await cli.exec('npx', '--no', 'jest')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/Tests: +1 passed/),
  });
});

/** It starts on a page of its own, which only the server renders, and comes back through the router. */
const ACROSS_PAGES = scenarioOf(
  'across',
  [
    { type: 'arm', ...on('/api/todos', respond(200, { json: ['Tea'] })) },
    { ...OPEN, url: '/about' },
    { type: 'expect', element: 'p', toBe: 'About' },
  ],
  [route('/'), { type: 'expect', element: 'li', toBe: 'Tea' }],
);

const ONWARD = scenarioOf('onward', [OPEN, { type: 'waitForSignal', name: 'failed' }, route('/contact')]);

test.for(['--turbopack', '--webpack'])('Next.js with %s', async (bundler, { cli, address, page, tab }) => {
  await installRecipe(cli, 'next', address);
  const built = await startTool(cli, 'next', 'build', bundler).done;
  expect(built.code, built.stdout + built.stderr).toBe(0);
  const scripts = readScripts(cli, '.next/static');
  expect(
    ['Could not load the list', 'The list takes its time'].map((words) => scripts.includes(words)),
  ).toEqual([true, false]);

  for (const name of ['About', 'Contact'])
    writeNested(
      cli,
      `src/app/${name.toLowerCase()}/page.tsx`,
      `export default function Page() { return <p>${name}</p>; }`,
    );
  edit(
    cli,
    'src/scenarios.ts',
    'export default [',
    `export default [${JSON.stringify(ACROSS_PAGES)}, ${JSON.stringify(ONWARD)},`,
  );
  const origin = await startToolServer(cli, 'next', 'dev', bundler, '--hostname');
  expect(await (await fetch(`${origin}/?scenario=todos/retry`)).text()).toContain('<p>Loading</p>');
  const complaints = [];
  page.on('pageerror', ({ message }) => complaints.push(message));
  page.on('console', (line) => line.type() === 'error' && complaints.push(line.text()));
  await expectLinksPlay(page, origin);
  expect(await openLink(page, `${origin}/?scenario=across`)).toBe('ready');
  await page.reload();
  await page.waitForSelector('html[data-faultline=ready] li');
  expect(complaints.filter((text) => !text.startsWith('Failed to load resource'))).toEqual([]);
  // While a second tab is open, Next.js may really reload the page after an update.
  await page.goto('about:blank');

  // Compiling a page when it is first asked for is a hot update too, but what replaces the old page is the route.
  await tab.page.goto(origin);
  await tab.panel.click('Scenarios');
  expect(await tab.panel.jump('onward', 'step1')).toBe('at step1');
  // Not waited for, since "at step1" has to mean that the app is there.
  expect(await tab.page.evaluate('location.pathname')).toBe('/contact');
  await expectText(tab.page, 'Contact');
  await expectStays(tab.panel, 'at step1');

  await expectCommandPasses(cli, origin, 4);
  await expectHotUpdatesNoticed(tab, cli, origin, HOT_UPDATES.hooks);
});
