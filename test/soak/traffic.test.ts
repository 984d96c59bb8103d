import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { releaseInReverse, soak } from '../support/soak.ts';
import { soakConnections } from '../support/soak-connections.ts';

test('20,000 requests under random rules, reloads and kills', async ({ newTab, server }) => {
  const tab = await newTab();
  await tab.openPanel();
  // A kill empties the heap, so the later rounds have none. A reload cuts its round in half.
  const mishaps = Array.from({ length: 22 }, (_, round) =>
    round % 6 === 2 ? 'reload' : round < 10 && round % 3 === 1 ? 'kill' : undefined,
  );
  const heaps = await soak(tab, server, { seed: Number(process.env.SEED ?? 1), perRound: 1000, mishaps });
  process.stdout.write(
    `\nSOAK the worker's heap after each round, in MB: ${heaps.map((bytes) => (bytes / 1e6).toFixed(1)).join(' ')}\n`,
  );
  expect(heaps.at(-1)).toBeLessThan(heaps.at(-10) * 1.15);
});

test('1,000 requests held at once are released in reverse order', ({ tab, server }) =>
  releaseInReverse(tab, server, 1000));

test('300,000 messages on lasting connections, beside 1,000 that are cut', async ({ newTab, server }) => {
  const tab = await newTab();
  await tab.openPanel();
  const heaps = await soakConnections(tab, server, {
    seed: Number(process.env.SEED ?? 1),
    rounds: 20,
    perRound: 5000,
  });
  for (const side of ['worker', 'page']) {
    const sizes = heaps.map((heap) => heap[side]);
    process.stdout.write(
      `\nSOAK with connections, the ${side}'s heap in MB: ${sizes.map((bytes) => (bytes / 1e6).toFixed(1)).join(' ')}\n`,
    );
    expect(sizes.at(-1)).toBeLessThan(sizes.at(-10) * 1.15);
  }
});
