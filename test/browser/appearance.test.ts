import { expect } from 'vitest';
import { expectAccessible } from '../support/accessibility.ts';
import { scenarioOf } from '../support/apps.ts';
import { HOLD, on, postJson, respond, test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';
import { harEntry, harOf } from '../support/sessions.ts';

test('the Requests tab is accessible and fits', async ({ tab, panel }) => {
  await panel.arm(
    on('/api/held', HOLD),
    on('/api/broken', respond(503, { json: { error: 'later' } }), { when: { times: 1 } }),
    on('/api/todos/7', { type: 'corrupt', mode: 'null-fields' }),
    { match: { url: 'tracker.js' }, action: { type: 'block' } },
  );
  await tab.fetch('/graphql', postJson({ query: 'query LoadUser { me }' }));
  for (const url of ['/tracker.js', '/api/broken', '/api/todos/7']) await tab.fetch(url);
  await tab.start('/api/held', { method: 'PUT' });
  await panel.holds('PUT /api/held');
  await panel.inspect('/api/todos/7', 'Faults');
  await panel.sees('.page', 'Did not fire');

  const check = (name) => checkLooks(panel, name);
  await check('details');
  await panel.click('Request actions');
  await check('menu');
  await panel.click('Mock with this response');
  await panel.sees('.cm-content', 'null');
  await check('rule-form');
  await panel.click('Cancel');
  await panel.click('Close details');
  await check('requests');
  await panel.click('Conditions');
  await panel.sees('dialog', 'Offline');
  await check('conditions');
});

test('the empty views and the editors of requests are accessible and fit', async ({ tab, panel, server }) => {
  // The worker keeps the tab's last sweep.
  await tab.startAfresh();
  await tab.page.goto(server.origin);
  for (const view of ['Scenarios', 'Sweep']) {
    await panel.click(view);
    await panel.sees('.empty', view === 'Sweep' ? 'A sweep tries' : 'No scenarios yet');
    await checkLooks(panel, `empty-${view}`);
  }
  await panel.click('Requests');
  await panel.arm(on('/api/held', HOLD));
  await tab.start('/api/held', postJson({ title: 'Milk' }));
  await panel.click('Edit');
  await panel.sees('.cm-content', 'Milk');
  await checkLooks(panel, 'edit-held');
  await panel.submit('Release');
  await panel.lists({ url: '/api/held', status: '200' });
  await panel.inspect('/api/held', 'Timing');
  await checkLooks(panel, 'timing');
  await panel.click('Headers');
  await panel.click('Delete all rules');
  await panel.sees('.toast', 'Undo');
  await checkLooks(panel, 'headers-and-toast');
});

test('a session’s timeline, its export, a replay and a question are accessible and fit', async ({
  panel,
  otherServer,
}) => {
  await panel.import(
    harOf(
      harEntry('GET', '/api/me?token=abcdefgh12345678', 200, '{"name":"Ann"}'),
      harEntry('PUT', '/api/me', 500),
    ),
    'bug.har',
  );
  await panel.dismissToast();
  await panel.click('Replay');
  await panel.click('Timeline');
  await panel.sees('.timeline', '/api/me');
  await panel.click((await panel.texts('.timeline button'))[0]);
  await panel.sees('.session .page', 'Ann');
  await checkLooks(panel, 'timeline');
  await panel.click('Export', { within: '.session' });
  await panel.find('Save');
  await checkLooks(panel, 'export');
  await panel.click('Cancel');
  await panel.click('Stop replay');

  await panel.import(
    JSON.stringify(scenarioOf('away', [{ type: 'navigate', url: otherServer.crossSite }])),
    'away.json',
  );
  await panel.dismissToast();
  await panel.click('step1');
  await panel.sees('.question', 'navigate to');
  await checkLooks(panel, 'question');
  await panel.click('Don’t allow');
});

test('the popup is accessible and fits, light and dark', async ({ tab, panel, demo }) => {
  await tab.page.goto(demo.url);
  await panel.arm(on('/api/held', HOLD), on('/api/broken', respond(503), { enabled: false }));
  await panel.click('Scenarios');
  await panel.jump('auth/login-error', 'submitting');
  const popup = await tab.openPopup();
  await popup.holds('POST /api/login');
  expect(await popup.rules()).toHaveLength(2);
  for (const value of ['light', 'dark']) {
    await popup.frame.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
    if (process.env.SCREENSHOTS)
      await popup.frame.screenshot({ path: `${process.env.SCREENSHOTS}/popup-${value}.png` });
    await expectAccessible(popup.frame);
  }
  expect(await popup.frame.$eval('.run [role=status]', (line) => line.scrollWidth - line.clientWidth)).toBe(
    0,
  );
  await popup.close();
});
