import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { holdMany, releaseInReverse, soak } from '../support/soak.ts';
import { soakConnections } from '../support/soak-connections.ts';

test('under random rules, a reload and a kill, each request settles once and the counts agree', async ({
  tab,
  server,
}) => {
  const mishaps = ['reload', 'kill', undefined];
  expect(
    await soak(tab, server, { seed: Number(process.env.SEED ?? 1), perRound: 100, mishaps }),
  ).toHaveLength(mishaps.length);
});

test('30 held requests are released in reverse order', ({ tab, server }) =>
  releaseInReverse(tab, server, 30));

test('the strip shows more held requests on request, and releases all', async ({ tab, panel }) => {
  await holdMany(tab, 120);
  expect(await panel.held()).toHaveLength(120);
  await panel.click('Release all');
  expect(await tab.page.evaluate('all')).toEqual(Array(120).fill(200));
});

test('under random rules, messages keep their order and the counts agree', async ({ tab, server }) => {
  const options = { seed: Number(process.env.SEED ?? 1), rounds: 2, perRound: 300 };
  expect(await soakConnections(tab, server, options)).toHaveLength(2);
});
