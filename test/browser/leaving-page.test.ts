import { expect } from 'vitest';
import { HOLD, on, test } from '../support/fixtures.ts';

test.for(['request', 'response'])(
  'what a page sends while it is being replaced does not stay held (%s stage)',
  async (stage, { tab: { page, panel } }) => {
    await panel.arm(on('/late/*', { ...HOLD, stage }));
    for (let round = 0; round < 4; round++) {
      await page.evaluate(() => {
        let count = 0;
        const send = () => fetch(`/late/${count++}`, { method: 'POST' }).catch(() => {});
        send();
        addEventListener('beforeunload', () => setInterval(send, 2));
        addEventListener('pagehide', send);
      });
      await expect.poll(() => panel.held()).toEqual(['POST /late/0']);
      await page.reload();
      await panel.holds();
    }
  },
);
