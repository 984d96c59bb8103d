import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { Document } from '../apps/hydrated/App.ts';
import { openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { on, respond, test } from '../support/fixtures.ts';
import { route, shows } from '../support/routed-app.ts';

const FAULT = { type: 'arm', ...on('/api/first', respond(503)) };
const visit = (url) => ({ type: 'navigate', url });
const SCENARIOS = [
  scenarioOf('here', [FAULT, visit('/'), shows('/ 503')]),
  scenarioOf('elsewhere', [FAULT, visit('/next'), shows('/next 503')]),
  scenarioOf('redirected', [FAULT, visit('/moved'), shows('/next 503')]),
  scenarioOf('routed', [FAULT, route('/next'), shows('/next 503')]),
];

test('ScenarioProvider keeps the server’s HTML, hydrates it cleanly, and faults the first request', async ({
  page,
  server,
}) => {
  await serveApp(server, 'hydrated/main.ts', { scenarios: SCENARIOS });
  for (const first of ['/', '/next']) {
    const html = renderToString(createElement(Document, { first, scenarios: [] }));
    expect(html).toMatch(new RegExp(`<body><output id="[^"]+">${first} waiting</output>`));
    server.file(first, `<!doctype html>${html}`);
  }
  server.redirect('/moved', '/next');
  const complaints = [];
  page.on('pageerror', ({ message }) => complaints.push(message));
  page.on(
    'console',
    (line) => /error|warn/.test(line.type()) && !line.text().includes('503') && complaints.push(line.text()),
  );
  const isHydrated = () => page.evaluate('fromServer === document.querySelector("output")');

  for (const { name } of SCENARIOS)
    expect([await openLink(page, `${server.origin}/?scenario=${name}`), await isHydrated()], name).toEqual([
      'ready',
      true,
    ]);
  await page.reload();
  await page.waitForSelector('html[data-faultline=ready]');
  expect(server.calls('/api/first')).toEqual([]);

  expect(await openLink(page, `${server.origin}/?scenario=nope`)).toContain('There is no scenario step');
  await page.goto(server.origin);
  await page.waitForFunction('document.querySelector("output").value === "/ 200"');
  expect(await isHydrated()).toBe(true);
  await play(SCENARIOS.at(-1), { page });
  expect(complaints).toEqual([]);
});
