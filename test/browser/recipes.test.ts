import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { serveRecipeApp, writeRecipes } from '../support/recipes.ts';

// That the recipes pass on a sound app is tested where the package is installed, in package.test.ts.
test('each recipe fails on an app that has the bug it is for', async ({ cli, server }) => {
  serveRecipeApp(server, { isFlawed: true });
  const files = writeRecipes(cli);
  const { stdout } = await cli.run('run', ...files, '--base-url', server.origin, '--workers', '4', '--json');
  expect(JSON.parse(stdout).results.map(({ failure }) => failure?.reason)).toEqual(
    ['Loading', 'Could not load', 'avocado', 'The answer is incomplete'].map((text) =>
      expect.stringContaining(text),
    ),
  );
});
