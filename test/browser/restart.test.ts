import { expect } from 'vitest';
import { call, OPEN, openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { HOLD, on, test } from '../support/fixtures.ts';
import { startRecording, stopRecording } from '../support/sessions.ts';

const STARTED = { type: 'waitForSignal', name: 'started' };
const DELAY = { type: 'delay', ms: 1 };
const visit = (url) => ({ type: 'navigate', url });
const SCENARIOS = Object.entries({
  plain: [OPEN],
  elsewhere: [visit('/next?a=1#b')],
  twice: [OPEN, STARTED, visit('/next')],
  holding: [
    { type: 'arm', id: 'h', ...on('/a', HOLD) },
    OPEN,
    call('App', 'fetch', ['/a'], { await: false }),
    { type: 'waitForHeld', rule: 'h' },
  ],
  'slow script': [{ type: 'arm', ...on('/app.js', DELAY) }, OPEN],
  'slow document': [{ type: 'arm', ...on('/next', DELAY) }, visit('/next')],
  'awaited document': [OPEN, { type: 'waitForResponse', match: { path: '/' } }],
  cookie: [{ type: 'conditions', cookies: [{ name: 'plan', value: 'free' }] }, OPEN],
  posted: [{ ...OPEN, method: 'POST' }],
  declined: [visit('/next?declined')],
  broken: [visit('/next?broken')],
}).map(([name, commands]) => scenarioOf(name, [...commands, STARTED]));

/** Gives a function that jumps, and says whether that restarted the app or loaded it. */
async function open({ page, panel }, server) {
  await serveApp(server, 'restartable.ts', { scenarios: SCENARIOS });
  await page.reload();
  await panel.click('Scenarios');
  const jump = async (name) => {
    await page.evaluate('restarts.length = 0; window.isSamePage = true');
    expect(await panel.jump(name, 'step1')).toBe('at step1');
    return (await page.evaluate('window.isSamePage')) ? 'restarted' : 'loaded';
  };
  expect(await jump('plain')).toBe('loaded');
  // Word of that load can come after the jump is over, and then counts as a reload by the user.
  await expect.poll(() => jump('plain')).toBe('restarted');
  return jump;
}

test('a jump restarts the app at its address, and leaves the list only what it did', async ({
  tab,
  panel,
  server,
}) => {
  const jump = await open(tab, server);
  expect(await jump('holding')).toBe('restarted');
  await panel.holds('GET /a');
  await panel.click('Stop');
  await panel.sees('.timeline', 'App "fetched"');

  expect(await jump('elsewhere')).toBe('restarted');
  expect(await tab.page.evaluate('[restarts, location.href]')).toEqual([
    ['/next?a=1#b'],
    `${server.origin}/next?a=1#b`,
  ]);
  await expect.poll(() => panel.texts('.timeline li .clip')).toEqual(['GET / 200', 'App "started"']);
});

test('a jump that needs the load gets it, and so does the next if the load was not an ordinary one', async ({
  tab,
  server,
}) => {
  const jump = await open(tab, server);
  for (const name of [
    'twice',
    'slow script',
    'slow document',
    'awaited document',
    'cookie',
    'posted',
    'declined',
  ]) {
    expect(await jump(name), name).toBe('loaded');
    if (['slow script', 'cookie', 'posted'].includes(name))
      expect(await jump('plain'), `after ${name}`).toBe('loaded');
    await expect.poll(() => jump('plain')).toBe('restarted');
  }
});

test('a jump loads the page while a request is under way, after a link, and in a recording', async ({
  tab,
  panel,
  server,
}) => {
  const jump = await open(tab, server);
  server.route('/unanswered', () => {});
  await tab.start('/unanswered');
  await panel.sees('.timeline', '/unanswered pending');
  expect(await jump('plain')).toBe('loaded');

  await panel.click('Stop');
  await expect.poll(() => panel.text('.run')).toBe('');
  await openLink(tab.page, `${server.origin}/?scenario=holding`);
  expect(await jump('plain')).toBe('loaded');

  await startRecording(tab, panel);
  expect([await jump('plain'), await jump('plain')]).toEqual(['loaded', 'loaded']);
  await stopRecording(panel);
});

test('a hook that throws fails the step, and the next jump loads the page', async ({
  tab,
  panel,
  server,
}) => {
  const jump = await open(tab, server);
  expect(await panel.jump('broken', 'step1')).toBe(
    'failed at step1: the app’s restart hook threw: out of order',
  );
  expect(await jump('plain')).toBe('loaded');
});
