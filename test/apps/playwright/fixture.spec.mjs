// Run by Playwright Test, from test/browser/playwright.test.ts, which checks the report of those that are meant to fail.
import { expect, test } from 'faultline/playwright';
import {
  block,
  capture,
  component,
  conditions,
  expectElement,
  hold,
  include,
  navigate,
  scenario,
  step,
  waitForHeld,
} from 'faultline/scenario';

const statusOf = (page, url, init) =>
  page.evaluate(
    ([url, init]) =>
      fetch(url, init).then(
        ({ status }) => status,
        () => 'failed',
      ),
    [url, init],
  );
const respond = (status) => ({ type: 'respond', status });
const pathsOf = (requests) => requests.map(({ url }) => new URL(url).pathname);

test('rules reach each kind of popup from its first request', async ({
  page,
  context,
  browser,
  faultline,
}) => {
  await page.goto('/');
  await faultline.arm('/mocked', { type: 'respond', body: '<title>Mocked</title>' });
  await faultline.arm('/early', respond(503));
  const { CROSS_SITE } = process.env;
  const link = (href) =>
    `Object.assign(document.createElement('a'), { href: '${href}', target: '_blank' }).click()`;
  const openers = (path) => [
    `void open('${path}')`,
    `void open('${CROSS_SITE}${path}')`,
    `void open('${path}', '', 'noopener')`,
    `void (open().location = '${path}')`,
    link(path),
  ];
  for (const [path, title] of [
    ['/mocked', 'Mocked'],
    ['/popup', '503'],
  ])
    for (const opener of openers(path)) {
      const [popup] = await Promise.all([context.waitForEvent('page'), page.evaluate(opener)]);
      await expect(popup, opener).toHaveTitle(title);
      await popup.close();
    }
  const traffic = pathsOf((await faultline.traffic()).map(({ request }) => request));
  for (const path of ['/mocked', '/early']) expect(traffic.filter((each) => each === path)).toHaveLength(5);
  expect(faultline.warnings()).toEqual([]);

  const stranger = await browser.newPage();
  await stranger.goto(`${CROSS_SITE}/popup`);
  await expect(stranger).toHaveTitle('200');
  await stranger.close();
});

test('a popup and its opener each keep their held requests when the other leaves', async ({
  page,
  faultline,
}) => {
  await page.goto('/');
  await faultline.arm([hold('/early'), hold('/own')]);
  const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate('void open("/popup")')]);
  await faultline.waitForHeld('/early');
  await page.goto('/next');
  const own = statusOf(page, '/own');
  await faultline.waitForHeld('/own');
  expect(await faultline.release('/early', { with: respond(418) })).toBe(true);
  await expect(popup).toHaveTitle('418');
  await popup.reload();
  await faultline.waitForHeld('/early');
  await popup.close();
  await expect.poll(() => pathsOf(faultline.held())).toEqual(['/own']);
  await faultline.release('/own');
  expect(await own).toBe(200);
});

test('a rule acts once on a service worker that a popup shares', async ({ page, faultline }) => {
  await page.goto('/');
  await page.evaluate('navigator.serviceWorker.register("/sw.js").then(() => navigator.serviceWorker.ready)');
  const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate('void open("/popup")')]);
  await expect(popup).toHaveTitle('200');
  const id = await faultline.arm('/by-worker', { type: 'delay', ms: 1 });
  expect([await statusOf(popup, '/ask-worker'), faultline.hits(id)]).toEqual([200, 1]);
  await page.goto('about:blank');
  expect([await statusOf(popup, '/ask-worker'), faultline.hits(id)]).toEqual([200, 2]);
});

test('a scenario stays at its step, where the test takes over its rules', async ({ page, faultline }) => {
  const once = await faultline.arm('/next', { type: 'delay', ms: 1 }, { when: { times: 1 } });
  const saving = scenario(
    'saving',
    '',
    step('open', '', { act: [include('published'), navigate('/next')] }),
    step('held', '', {
      arrange: [hold('/save'), block('/ads')],
      act: component('Lab').start('fetch', '/save'),
      assert: [waitForHeld('/save'), capture('screenshot', 'while-saving')],
    }),
    step('later', '', { assert: expectElement('output').toBe('Ready') }),
  );
  for (const round of [1, 2]) {
    expect(await faultline.play(saving, { until: 'held', variables: { round } })).toEqual({ round });
    expect([faultline.held().length, faultline.hits(once)]).toEqual([1, 1]);
  }
  const held = await faultline.waitForHeld('hold /save');
  expect(held.rule).toBe('hold /save');
  await held.deliver(respond(507));
  expect((await faultline.waitForResponse('/save')).status).toBe(507);
  expect([await statusOf(page, '/ads'), faultline.hits('block /ads')]).toEqual(['failed', 1]);
  await faultline.disarm('block /ads');
  expect(await statusOf(page, '/ads')).toBe(200);
  await faultline.resume();
  await expect(faultline.resume('open')).rejects.toThrow('is past the step "open"');
  await faultline.disarm();
  expect(await statusOf(page, '/save')).toBe(200);

  await faultline.play('published.json');
  expect(await statusOf(page, '/published')).toBe(410);
});

test('a replay follows baseURL, takes rules on top, and names what it lacks', async ({ page, faultline }) => {
  await faultline.replay(new URL('other.har', import.meta.url));
  await faultline.arm('/b', respond(418));
  await page.goto('/');
  await expect(page).toHaveTitle('Recorded');
  expect([await statusOf(page, '/a'), await statusOf(page, '/b'), await statusOf(page, '/c')]).toEqual([
    201,
    418,
    'failed',
  ]);
  expect(faultline.warnings()).toEqual([expect.stringMatching(/^Not in the session: GET http.*\/c$/)]);
});

test('bad input is named', async ({ faultline }) => {
  for (const [attempt, message] of [
    [() => faultline.play('missing'), 'publishes no scenario "missing". There are: published'],
    [() => faultline.play('published', 'nope'), 'has no step "nope"'],
    [() => faultline.play('published', { step: 'a' }), 'step:'],
    [() => faultline.play('missing.json'), 'missing.json: there is no such file'],
    [() => faultline.resume(), 'Call play first'],
    [() => faultline.replay('published.json'), 'this is a scenario file'],
    [() => faultline.replay('other.har', { scope: 'some' }), 'scope:'],
    [() => faultline.arm(conditions({ offline: true })), 'Use the method setConditions'],
    [() => faultline.detach().then(() => faultline.arm(hold('/a'))), 'has been detached'],
  ])
    await expect(attempt()).rejects.toThrow(message);
});

test('fails with a write still held', async ({ page, faultline }) => {
  test.fail();
  await faultline.arm([hold('POST /write'), block('PUT /read'), { match: '/broken', action: respond(503) }]);
  await page.goto('/');
  await Promise.all([statusOf(page, '/read'), statusOf(page, '/broken')]);
  await page.evaluate('void fetch("/write", { method: "POST" })');
  await faultline.waitForHeld();
  await faultline.waitForRequest('/never', { timeout: 1 });
});

test('times out in waits', async ({ faultline }) => {
  // A wait has 5 s outside a test. One that had them here would now fail at once.
  const { setTimeout } = globalThis;
  globalThis.setTimeout = (wake, ms, ...rest) => setTimeout(wake, ms > 4900 && ms <= 5000 ? 0 : ms, ...rest);
  const never = { type: 'expect', expression: 'fetch("/asking").then(() => false)', toBe: true };
  const waits = [
    faultline.play(scenario('stuck', '', step('open', '', { assert: never }))),
    faultline.waitForResponse('GET /unanswered'),
  ];
  for (let count = 0; count < 3; count++)
    await Promise.race([...waits, faultline.waitForResponse('/asking')]);
  test.setTimeout(1);
  throw new AggregateError((await Promise.allSettled(waits)).map(({ reason }) => reason));
});
