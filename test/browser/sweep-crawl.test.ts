import { expect } from 'vitest';
import { sweep } from '../../src/node/index.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { forbiddenIn, serveCrawledSite, VISITED } from '../support/crawled-site.ts';
import { test } from '../support/fixtures.ts';
import { serveScript } from '../support/sweep.ts';

const SLOW = { timeout: 600_000 };

test('one command on a URL follows the links that are safe, and sweeps each endpoint where it was first seen', async ({
  cli,
  server,
  otherServer,
}) => {
  serveCrawledSite(server, otherServer);
  const { code, stdout, stderr } = await cli.run(
    'sweep',
    '--base-url',
    server.origin,
    '--crawl',
    '10',
    '--faults',
    'offline',
    '--json',
    '--out',
    'out',
  );
  const { pages, results, findings } = JSON.parse(stdout);
  expect([code, forbiddenIn(server, otherServer)]).toEqual([1, []]);
  expect(results.map(({ path, page, verdict }) => [path, page, verdict])).toEqual([
    ['/api/me', undefined, 'changed'],
    ['/api/orders/:id', '/orders/1', 'silent'],
    ['/api/team', '/about#/team', 'unchanged'],
  ]);
  expect(pages.flatMap(({ address, note }) => (note ? `${address} ${note}` : []))).toEqual([
    '/logout signs out',
    '/orders/1/delete deletes',
    '/away leaves the site, and was stopped',
    '/tidy deletes, and was stopped',
    '/orders/3/drop-it deletes',
  ]);
  expect(stderr).toMatch(/Will visit \/about\n.*Will visit \/orders\/1\n.*It calls 3 endpoints/s);
  expect(findings[0].scenario.steps[0].do).toEqual([{ type: 'navigate', url: '/orders/1' }]);
  expect(cli.read('out/index.html')).toContain('under offline, on <code>/orders/1</code>');
});

test('after a scenario, a crawl is signed in and does not sign in again', async ({
  server,
  runningBrowser,
}) => {
  server.file('/api/login', '{}', { 'Set-Cookie': 'sid=1; HttpOnly; Path=/' });
  serveScript(
    server,
    "go.onclick = () => fetch('/api/login', { method: 'POST' }).then(() => { localStorage.name = 'ann'; out.innerHTML = '<a href=/mail>Mail</a>' })",
    '<button id="go">In</button><p id="out"></p>',
  );
  server.file(
    '/mail',
    "<link rel=icon href=data:,><h1>Mail</h1><script>fetch('/api/mail/' + localStorage.name)</script>",
  );
  const scenario = scenarioOf('sign in', [OPEN, { type: 'click', selectors: ['button'] }]);
  const { findings } = await sweep(scenario, {
    browserUrl: await runningBrowser(),
    baseUrl: server.origin,
    crawl: 2,
    faults: ['offline'],
    include: ['mail'],
  });
  expect([
    server.calls('/api/login').length,
    server.calls('/api/mail/ann').map(({ headers }) => headers.cookie),
  ]).toEqual([1, ['sid=1']]);
  expect(findings[0].scenario.steps.map((step) => step.do[0].type)).toEqual([
    'include',
    'navigate',
    'waitForRequest',
  ]);
});

test('the panel crawls, and shows a finding on its own page', async ({ tab, panel, server, otherServer }) => {
  serveCrawledSite(server, otherServer);
  await panel.click('Sweep', { within: '.tabs' });
  await panel.choose('What to sweep', 'Reload this page');
  await panel.fill('Crawl', '10');
  await panel.click('Find endpoints');
  await expect
    .poll(() => panel.texts('.choices fieldset:first-child label'), SLOW)
    .toEqual(['GET /api/me', 'GET /api/orders/:id', 'GET /api/team']);
  expect((await panel.texts('.crawled li')).filter((line) => !line.startsWith('Skipped'))).toEqual(
    VISITED.map((address) => `Visited ${address}`),
  );
  for (const choice of [
    'GET /api/me',
    'status-500',
    'status-401',
    'malformed-json',
    'null-fields',
    'empty-arrays',
    'reorder',
  ])
    await panel.click(choice);
  await panel.click('Sweep', { within: '.choices' });
  await expect.poll(() => panel.texts('.verdicts td'), SLOW).toEqual(['silent', 'unchanged']);
  await expect.poll(() => panel.text('.sweeping'), SLOW).toBe('');
  await panel.click('Show in the tab', { within: '.results li', having: 'silent' });
  expect([await panel.atRest(), tab.page.url(), forbiddenIn(server, otherServer)]).toEqual([
    'at under offline',
    `${server.origin}/orders/1`,
    [],
  ]);
  // It gives the tab its own storage back with a reload.
  await Promise.all([tab.page.waitForNavigation(), panel.click('Stop')]);
  await panel.fill('Crawl', '1');
});
