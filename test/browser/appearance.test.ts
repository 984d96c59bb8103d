import { expect } from 'vitest';
import { expectAccessible } from '../support/accessibility.ts';
import { HOLD, on, postJson, respond, test } from '../support/fixtures.ts';
import { LOOKS, showAs, showAsUsual } from '../support/looks.ts';

test.for(LOOKS)('the Requests tab is accessible and fits: %s', async (look, { tab, panel }) => {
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

  const check = await showAs(panel, look);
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
  await showAsUsual(panel);
});

test('the popup is accessible', async ({ newTab }) => {
  const tab = await newTab();
  await (await tab.openPanel()).arm(
    on('/api/held', HOLD),
    on('/api/broken', respond(503), { enabled: false }),
  );
  await tab.closePanel();
  await tab.start('/api/held');
  const popup = await tab.openPopup();
  await popup.holds('GET /api/held');
  await expectAccessible(popup.frame);
  if (process.env.SCREENSHOTS) await popup.frame.screenshot({ path: `${process.env.SCREENSHOTS}/popup.png` });
  expect(await popup.rules()).toHaveLength(2);
  await popup.close();
});
