import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { OPEN, openLink, scenarioOf } from '../support/apps.ts';
import { on, test } from '../support/fixtures.ts';
import { PAGELESS, ROUTE_CASES, route, serveRoutedApp, shows } from '../support/routed-app.ts';

const NO_HOOK = scenarioOf('no-hook', [{ type: 'navigate', url: '/no-hook' }, route('/next')]);
const AT_ONCE = scenarioOf('at-once', [route('/next'), shows('nobody at /next')]);
const CASES = [...ROUTE_CASES, { scenario: NO_HOOK, error: '"route" needs the app’s navigate hook' }];
const serve = (server) =>
  serveRoutedApp(server, [...CASES.map(({ scenario }) => scenario), PAGELESS, AT_ONCE]);

test('"route" moves within the app in the panel', async ({ tab, panel, server }) => {
  await serve(server);
  await tab.page.reload();
  await panel.click('Scenarios');
  for (const { scenario, error } of CASES)
    expect
      .soft(await panel.jump(scenario.name, scenario.steps.at(-1).name), scenario.name)
      .toMatch(error ?? /^at step\d$/);
});

test('"route" moves within the app in Node and by link', async ({ page, server }) => {
  await serve(server);
  for (const { scenario, error } of [{ scenario: AT_ONCE }, ...CASES]) {
    const played = await play(scenario, { page, baseUrl: server.origin }).then(() => 'ready', String);
    const start = scenario === NO_HOOK ? '/no-hook' : '/';
    const linked = await openLink(page, `${server.origin}${start}?scenario=${scenario.name}`);
    for (const outcome of [played, linked]) expect.soft(outcome, scenario.name).toMatch(error ?? /^ready$/);
  }
});

test('"route" warns if the app stays where it was, unless it was to', async ({ page, server }) => {
  await serve(server);
  const warnings = [];
  await play(scenarioOf('stays', [OPEN, route('/next'), route('/next'), route('/guarded')]), {
    page,
    baseUrl: server.origin,
    onWarning: (warning) => warnings.push(warning),
  });
  expect(warnings).toEqual([
    `The app’s router was asked for /guarded, but the address stayed ${server.origin}/next.`,
  ]);
});

test('a link’s "navigate" waits for a router that returns at once', async ({ page, server }) => {
  const rules = [on('/api/lazy', { type: 'delay', ms: 200 })];
  const noted = {
    type: 'expect',
    expression: 'window.seen ??= location.pathname',
    toBe: '/lazy',
    timeout: 500,
  };
  await serveRoutedApp(server, [{ ...scenarioOf('lazy', [OPEN, { ...OPEN, url: '/lazy' }, noted]), rules }]);
  expect(await openLink(page, `${server.origin}/?scenario=lazy`)).toBe('ready');
});

test('a scenario that opens no page starts at the same address, until the user opens another', async ({
  tab,
  panel,
  server,
}) => {
  const stop = async () => {
    await panel.click('Stop');
    await expect.poll(() => panel.text('.run')).toBe('');
  };
  await serve(server);
  await tab.page.goto(`${server.origin}/start`);
  await panel.click('Scenarios');
  expect(await panel.jump('keeps-memory', 'step1')).toBe('at step1');
  expect(await panel.jump('pageless', 'step2')).toBe('at step2');
  expect(await panel.jump('pageless', 'step2')).toBe('at step2');
  await stop();
  expect(await panel.jump('pageless', 'step2')).toBe('at step2');
  expect(server.calls('/next')).toEqual([]);

  expect(await panel.jump('at-once', 'step1')).toBe('at step1');
  await stop();
  await tab.page.goto(`${server.origin}/no-hook`);
  expect(await panel.jump('at-once', 'step1')).toContain('needs the app’s navigate hook');
});

test('in Node, such a scenario starts at the same address when it is played again', async ({
  page,
  server,
}) => {
  await serve(server);
  await page.goto(`${server.origin}/start`);
  await play(PAGELESS, { page });
  await play(PAGELESS, { page });
  expect([server.calls('/start').length, server.calls('/next').length]).toEqual([3, 0]);
});
