import { setTimeout } from 'node:timers/promises';
import { expect } from 'vitest';
import { HOLD, on, respond, test } from '../support/fixtures.ts';

test('a hold lasts ten minutes in a hidden tab, with DevTools closed and no driver on the worker', async ({
  newTab,
  server,
}) => {
  const tab = await newTab();
  await (await tab.openPanel()).arm(on('/held', HOLD), on('/broken', respond(500)));
  await tab.closePanel();
  const call = await tab.start('/held');
  await tab.inWorker(({ windowId }) => chrome.tabs.create({ windowId, url: 'about:blank' }));
  await expect.poll(() => tab.page.evaluate('document.visibilityState')).toBe('hidden');

  // The passing of time is the subject here.
  await setTimeout(10 * 60_000);

  expect([await call.isSettled(), server.calls('/held'), await tab.status('/broken')]).toEqual([
    false,
    [],
    500,
  ]);
  const popup = await tab.openPopup();
  await popup.sees('.held .age', '10 min');
  await popup.click('Release');
  expect(await call.outcome()).toMatchObject({ status: 200 });
});
