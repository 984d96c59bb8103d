import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import {
  expectLinksPlay,
  expectOnlyStagingHasScenarios,
  expectText,
  startToolServer,
  writeNested,
  writeRecipe,
} from '../support/framework-recipes.ts';

// The recipes of docs/frameworks.md on this checkout's packages. The soak installs them all from the registry.

/** Vite's plugins are not installed here. It compiles JSX by itself, and Vue has the compiler for its files. */
const PLUGINS = {
  react: 'export default () => [];',
  vue: `import { compileScript, parse } from 'vue/compiler-sfc';
    const compile = (code, id) => compileScript(parse(code).descriptor, { id, inlineTemplate: true }).content;
    export default () => ({ name: 'vue', transform: (code, id) => (id.endsWith('.vue') ? compile(code, id) : null) });`,
};

function setUp(cli, recipe) {
  writeRecipe(cli, recipe);
  cli.link('vite', 'react', 'react-dom', 'vue', 'msw');
  for (const [name, code] of Object.entries(PLUGINS)) {
    writeNested(cli, `node_modules/@vitejs/plugin-${name}/package.json`, {
      type: 'module',
      main: 'index.js',
    });
    cli.write(`node_modules/@vitejs/plugin-${name}/index.js`, code);
  }
}

test.for(['hooks', 'classes', 'vue'])(
  'the recipe for %s plays its scenarios',
  async (recipe, { cli, page }) => {
    setUp(cli, recipe);
    await expectLinksPlay(page, await startToolServer(cli, 'vite', '--host'));
  },
);

test('the recipe for MSW plays its scenarios, and keeps its handlers', async ({ cli, page }) => {
  setUp(cli, 'msw');
  writeNested(cli, 'public/mockServiceWorker.js', readFileSync('node_modules/msw/lib/mockServiceWorker.js'));
  const origin = await startToolServer(cli, 'vite', '--host');
  await expectLinksPlay(page, origin);
  await page.goto(origin);
  await expectText(page, 'Mocked by MSW');
});

test('the recipe for production leaves scenarios out of that build alone', async ({ cli }) => {
  setUp(cli, 'production');
  await expectOnlyStagingHasScenarios(cli);
});

test.for(['js', 'cjs'])('faultline/react is a client module as .%s', (extension) => {
  expect(readFileSync(`dist/lib/sdk/react.${extension}`, 'utf8')).toMatch(/^"use client"/);
});
