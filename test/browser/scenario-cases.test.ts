import { describe, expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { openLink, serveApp } from '../support/apps.ts';
import { addCaseRoutes, CASE_SCENARIOS, CASES } from '../support/cases.ts';
import { test } from '../support/fixtures.ts';

describe.for(CASES)('$scenario.name', ({ scenario, error, needs }) => {
  const { name, steps } = scenario;
  const last = steps.at(-1).name;
  const serve = (server) => {
    addCaseRoutes(server);
    return serveApp(server, 'lab.ts', { scenarios: CASE_SCENARIOS });
  };

  test('in the extension', async ({ tab, panel, server }) => {
    await serve(server);
    await tab.page.reload();
    await panel.click('Scenarios');
    expect(await panel.jump(name, last)).toMatch(error ?? new RegExp(`^at ${last}$`));
  });

  test('in Node', async ({ chrome, server }) => {
    await serve(server);
    const context = await chrome.browser.createBrowserContext();
    const outcome = await play(scenario, {
      page: await context.newPage(),
      baseUrl: server.origin,
      scenarios: CASE_SCENARIOS,
    }).then(() => 'passed', String);
    await context.close();
    expect(outcome).toMatch(error ?? /^passed$/);
  });

  test('in the page host', async ({ newTab, server }) => {
    await serve(server);
    const outcome = await openLink(
      (await newTab('about:blank')).page,
      `${server.origin}/?scenario=${name}.${last}`,
    );
    if (needs) expect(outcome).toMatch(new RegExp(`uses ${needs}.*needs the Faultline extension`));
    else expect(outcome).toMatch(error ?? /^ready$/);
  });
});
