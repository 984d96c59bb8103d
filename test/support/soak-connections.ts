import fc from 'fast-check';
import { expect } from 'vitest';
import { onMessages, serveConnections } from './connections.ts';
import { HOLD } from './fixtures.ts';
import { workerHeap } from './memory.ts';

const KINDS = ['socket', 'source', 'lines'];
const ROUND_MS = 120_000;
const ACTIONS = [
  { type: 'block' },
  HOLD,
  { type: 'delay', ms: 10, jitterMs: 10 },
  { type: 'rewrite', response: { mergeJson: { edited: true } } },
];

/** Runs in the page. It opens connections that last, and notes whether the numbers on each only ever go up. */
function listen(kinds) {
  window.lanes = kinds.map((kind) => {
    const lane = { last: -1, count: 0, isInOrder: true };
    const take = (text) => {
      const { n } = JSON.parse(text);
      Object.assign(lane, { last: n, count: lane.count + 1, isInOrder: lane.isInOrder && n > lane.last });
    };
    const url = `${location.origin}/lasting/${kind}`;
    if (kind !== 'lines')
      Object.assign(kind === 'socket' ? new WebSocket(url) : new EventSource(url), {
        onmessage: ({ data }) => take(data),
      });
    else
      fetch(url).then(async ({ body }) => {
        let rest = '';
        for await (const text of body.pipeThrough(new TextDecoderStream())) {
          const lines = (rest + text).split('\n');
          rest = lines.pop();
          lines.forEach(take);
        }
      });
    return lane;
  });
}

/** Runs in the page. Each of these connections is cut by a rule. */
async function churn(count) {
  for (let index = 0; index < count; index++) {
    await new Promise((onclose) =>
      Object.assign(new WebSocket(`${location.origin}/brief/socket`), { onclose }),
    );
    await fetch('/brief/lines')
      .then((response) => response.text())
      .catch(() => {});
  }
}

/**
 * Rounds of messages on three lasting connections under random rules, beside brief ones that are cut. The list is never
 * cleared. Gives the worker's heap and the page's after each round.
 */
export async function soakConnections({ page, panel, chrome }, server, { seed, rounds, perRound }) {
  const lasting = KINDS.map((kind) => serveConnections(server, `/lasting/${kind}`, kind));
  for (const kind of ['socket', 'lines'])
    serveConnections(server, `/brief/${kind}`, kind, (end) => end.say('{}'));
  const actions = fc.sample(fc.shuffledSubarray(ACTIONS, { minLength: ACTIONS.length }), {
    seed,
    numRuns: 1,
  })[0];
  await panel.arm(
    onMessages('/brief/*', { type: 'fail' }),
    ...actions.map((action, index) =>
      onMessages(
        '/lasting/*',
        action,
        { body: 'fair game' },
        { when: { probability: 0.02, seed: seed + index } },
      ),
    ),
  );
  await page.evaluate(listen, KINDS);
  const ends = await Promise.all(lasting.map((each) => each.nth(0)));
  const session = await page.createCDPSession();
  const heaps = [];
  for (let round = 0, next = 0; round < rounds; round++) {
    const messages = Array.from({ length: perRound }, (_, index) =>
      JSON.stringify({ n: next++, text: index < perRound - 1 ? 'fair game' : 'last' }),
    );
    for (const end of ends) end.say(...messages);
    await page.evaluate(churn, Math.ceil(perRound / 200));
    const releaseAndLook = async () => {
      await panel.frame.evaluate(() => document.querySelector('.held header button')?.click());
      return page.evaluate(() => lanes.map(({ last, isInOrder }) => [last, isInOrder]));
    };
    await expect.poll(releaseAndLook, { timeout: ROUND_MS }).toEqual(KINDS.map(() => [next - 1, true]));
    await session.send('HeapProfiler.collectGarbage');
    heaps.push({
      worker: await workerHeap(chrome),
      page: (await session.send('Runtime.getHeapUsage')).usedSize,
    });
  }
  await session.detach();
  const missing = await page.evaluate(
    (sent) => lanes.reduce((sum, { count }) => sum + sent - count, 0),
    rounds * perRound,
  );
  await expect
    .poll(
      async () => (await panel.texts('.rule')).find((text) => text.startsWith('Drop')).replaceAll(',', ''),
      { message: 'the page lacks just those that the rule counted' },
    )
    .toContain(`${missing} hit`);
  return heaps;
}
