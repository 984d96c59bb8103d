import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { openLink, serveApp } from '../support/apps.ts';
import { addCaseRoutes, HOST_CASES } from '../support/cases.ts';
import { test } from '../support/fixtures.ts';

// Each host goes through the cases in one page. `runner.test.ts` has those that no host can change.

function serve(server) {
  addCaseRoutes(server);
  return serveApp(server, 'lab.ts', { scenarios: HOST_CASES.map(({ scenario }) => scenario) });
}

test('the extension gives each case its outcome', async ({ tab, panel, server }) => {
  await serve(server);
  await tab.page.reload();
  await panel.click('Scenarios');
  for (const { scenario, error } of HOST_CASES) {
    const last = scenario.steps.at(-1).name;
    expect
      .soft(await panel.jump(scenario.name, last), scenario.name)
      .toMatch(error ?? new RegExp(`^at ${last}$`));
  }
});

test('Node gives each case its outcome', async ({ page, server }) => {
  await serve(server);
  const options = { page, baseUrl: server.origin };
  for (const { scenario, error } of HOST_CASES)
    expect
      .soft(await play(scenario, options).then(() => 'passed', String), scenario.name)
      .toMatch(error ?? /^passed$/);
});

test('the page host gives each case its outcome, or names what it lacks', async ({ page, server }) => {
  await serve(server);
  for (const { scenario, error, needs } of HOST_CASES) {
    const outcome = await openLink(page, `${server.origin}/?scenario=${scenario.name}`);
    const refusal = needs && new RegExp(`uses ${needs}.*needs the Faultline extension`);
    expect.soft(outcome, scenario.name).toMatch(refusal ?? error ?? /^ready$/);
  }
});
