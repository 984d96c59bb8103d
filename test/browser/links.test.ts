import { expect } from 'vitest';
import { call, OPEN, openLink, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { LOG_IN, PAGELESS, serveRoutedApp, shows } from '../support/routed-app.ts';
import { TESTS_ALL } from '../support/sample.ts';

const NEVER = { type: 'waitForSignal', name: 'never', timeout: 0 };
const load = (url) => call('App', 'load', [url]);

const serve = (server) =>
  serveRoutedApp(server, [
    PAGELESS,
    scenarioOf('in', [OPEN, LOG_IN, shows('Ann at /')]),
    scenarioOf('waits', [OPEN, LOG_IN, NEVER]),
    scenarioOf('loads', [OPEN, load('/next'), NEVER]),
    scenarioOf('loads-last', [OPEN, load('/moved')]),
    scenarioOf('loads-link', [OPEN, load('/next?scenario=loads-link'), NEVER]),
    scenarioOf('reloads', [OPEN, call('App', 'reload'), NEVER]),
    scenarioOf('leaves', [OPEN, load(`${server.crossSite}/elsewhere`), NEVER]),
  ]);

/** Waits for `data-faultline`, the app's text and the address. */
const settlesAt = (page, ...expected) =>
  expect
    .poll(() =>
      page
        .evaluate(() => [
          document.documentElement.dataset.faultline ?? 'none',
          document.querySelector('output').value,
          location.pathname + location.search,
        ])
        .catch(String),
    )
    .toEqual(expected);

test.for([
  ['with the Navigation API', ''],
  ...(TESTS_ALL ? [['without it', 'delete window.navigation']] : []),
])('a link survives the app’s navigation and a reload, %s', async ([, script], { page, server }) => {
  await serve(server);
  await page.evaluateOnNewDocument(script);
  expect(await openLink(page, `${server.origin}/old?scenario=in`)).toBe('ready');
  await page.evaluate('go("/next?q=a%20b")');
  await settlesAt(page, 'ready', 'Ann at /next', '/next?q=a%20b&scenario=in');
  expect(await page.evaluate('history.state')).toEqual({ own: true });
  await page.reload();
  await settlesAt(page, 'ready', 'Ann at /', '/?scenario=in');

  expect(await openLink(page, `${server.origin}/start?scenario=pageless`)).toBe('ready');
  await page.reload();
  await settlesAt(page, 'ready', 'Ann at /next', '/next?scenario=pageless');
  expect(server.calls('/start')).toHaveLength(2);

  await page.goto(`${server.origin}/?scenario=waits`);
  await settlesAt(page, 'none', 'Ann at /', '/');
  await page.reload();
  await settlesAt(page, 'none', 'Ann at /', '/');
});

test('an unknown step, and a page load that ends the scenario, fail the link', async ({ page, server }) => {
  await serve(server);
  server.redirect('/moved', '/next');
  for (const [address, reason] of [
    ['in.step9', 'There is no scenario step "in.step9"'],
    ['loads', 'The app loaded /next, which ended "loads"'],
    ['loads-last', 'The app loaded /next, which ended "loads-last"'],
    ['loads-link', 'The app loaded /next, which ended "loads-link"'],
    ['reloads', 'The app reloaded the page 4 times in a row'],
    ['leaves', `The app tried to leave for ${server.crossSite}, and was stopped`],
  ]) {
    expect(await openLink(page, `${server.origin}/?scenario=${address}`)).toContain(reason);
    expect(await page.$eval('output', ({ value }) => value), 'the app renders').toContain('nobody at');
  }
  expect(server.calls('/elsewhere')).toEqual([]);
});

test('a page load after the last step offers to play again, and the user can leave a link', async ({
  page,
  server,
}) => {
  await serve(server);
  await openLink(page, `${server.origin}/?scenario=in`);
  await page.evaluate('location.href = "/next"');
  await settlesAt(page, 'failed', 'nobody at /next', '/next');
  await page.click('>>> aside > a');
  await settlesAt(page, 'ready', 'Ann at /', '/?scenario=in');

  await page.click('>>> aside > button');
  await settlesAt(page, 'none', 'nobody at /', '/');
  await openLink(page, `${server.origin}/?scenario=in`);
  await page.goto(`${server.origin}/next`);
  await settlesAt(page, 'none', 'nobody at /next', '/next');
  expect(await page.evaluate('[sessionStorage.length, document.querySelector("faultline-host")]')).toEqual([
    0,
    null,
  ]);
});

test('with serverRendered, a link loads the scenario’s first page, and does not route to it', async ({
  page,
  server,
}) => {
  await serve(server);
  await page.goto(`${server.origin}/start?hydrates&scenario=in`);
  await settlesAt(page, 'ready', 'Ann at /', '/?scenario=in');
  expect(server.calls('/')).toHaveLength(1);
});

test('a frame of the overview says that a page load ended its scenario', async ({ page, server }) => {
  await serve(server);
  await page.goto(`${server.origin}/?meta=true&scenario=loads`);
  await expect
    .poll(() => page.$eval('>>> li.failed .problem', ({ textContent }) => textContent).catch(String))
    .toContain('The app loaded /next');
});
