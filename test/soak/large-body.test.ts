import { expect } from 'vitest';
import { on, test } from '../support/fixtures.ts';

test('a body of just the 32 MB limit is changed', async ({ tab, panel, server }) => {
  const limit = 32 * 1024 * 1024;
  await panel.arm(on('/huge', { type: 'corrupt', mode: 'truncate' }));
  server.file('/huge', Buffer.alloc(limit, 'x'));
  expect(await tab.page.evaluate(async () => (await (await fetch('/huge')).bytes()).length)).toBe(limit / 2);
});
