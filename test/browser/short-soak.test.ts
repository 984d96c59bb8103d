import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { releaseInReverse, soak } from '../support/soak.ts';

test('under random rules, a reload and a kill, each request settles once and the counts agree', async ({
  newTab,
  server,
}) => {
  const tab = await newTab();
  await tab.openPanel();
  const mishaps = [undefined, 'reload', 'kill', undefined];
  expect(
    await soak(tab, server, { seed: Number(process.env.SEED ?? 1), perRound: 150, mishaps }),
  ).toHaveLength(mishaps.length);
});

test('120 held requests are released in reverse order', ({ tab, server }) =>
  releaseInReverse(tab, server, 120));
