import fc from 'fast-check';
import { expect } from 'vitest';
import { HOLD, on, respond } from './fixtures.ts';
import { workerHeap } from './memory.ts';

const ACTIONS = [
  { type: 'block' },
  HOLD,
  { type: 'hold', stage: 'response' },
  { type: 'fail' },
  { type: 'fail', error: 'connectionreset', stage: 'response' },
  respond(418),
  { type: 'delay', ms: 20, jitterMs: 20 },
  { type: 'throttle', latencyMs: 5 },
  { type: 'rewrite', request: { headers: { 'X-Soak': '1' } }, response: { mergeJson: { a: 1 } } },
  { type: 'corrupt', mode: 'null-fields' },
];
const WHENS = [undefined, { probability: 0.5 }, { skip: 5, times: 50 }];
const LANES = [...'abcdefghijkl'];
const ROUND_MS = 60_000;

/** Runs in the page. A fifth of the calls are aborted soon after they start, and the rest are "firm". */
function startTraffic(round, count, lanes) {
  window.outcomes = [];
  let next = 0;
  const work = async () => {
    while (next < count) {
      const index = next++;
      const kind = index % 5 === 0 ? 'loose' : 'firm';
      // In letters, so that a filter on a status cannot find it in an id.
      const url = `/lane/${lanes[(index * 7) % lanes.length]}/${kind}-${`${round}-${index}`.replace(/\d/g, (digit) => 'qwzxjkvypb'[digit])}`;
      const signal = kind === 'loose' ? AbortSignal.timeout(index % 40) : undefined;
      const status = await fetch(url, { method: 'POST', signal })
        .then((response) => response.text().then(() => response.status))
        .catch(() => 'error');
      window.outcomes.push({ url, kind, status });
    }
  };
  for (let worker = 0; worker < 40; worker++) work();
}

/** Runs in the panel. */
function meddle(draw) {
  const pick = (selector) => {
    const all = document.querySelectorAll(selector);
    all[draw % all.length]?.click();
  };
  if (draw % 5 === 0) pick('.rule .switch');
  pick(draw % 3 === 0 ? '.held li button:nth-of-type(-n + 2)' : '.held header button');
}

/**
 * Rounds of traffic under random rules, while rules are switched and held requests released, failed and aborted.
 * A round's `mishap` is "reload", "kill" or nothing. Gives the worker's heap after each round.
 */
export async function soak({ page, panel, chrome }, server, { seed, perRound, mishaps }) {
  const draws = fc.sample(fc.nat(9999), { seed, numRuns: 10_000, unbiased: true });
  let drawn = 0;
  const draw = () => draws[drawn++ % draws.length];
  const rules = [...ACTIONS, ...ACTIONS].map((action) =>
    on(`/lane/${LANES[draw() % LANES.length]}/*`, action, { when: WHENS[draw() % WHENS.length] }),
  );
  await panel.arm(...rules);
  const shownCount = async () => Number((await panel.text('.summary')).replaceAll(',', '').split(' ')[0]);
  const listed = async (filter, expected) => {
    await panel.fill('Filter', filter);
    await expect.poll(shownCount, { message: filter }).toBe(expected);
  };

  const heaps = [];
  for (const [round, mishap] of mishaps.entries()) {
    server.seen.length = 0;
    await page.evaluate(startTraffic, round, perRound, LANES);
    const meddleUntil = (count) =>
      expect
        .poll(() => panel.frame.evaluate(meddle, draw()).then(() => page.evaluate('outcomes.length')), {
          timeout: ROUND_MS,
        })
        .toBeGreaterThanOrEqual(count);
    await meddleUntil(perRound / 2);
    if (mishap === 'kill') await chrome.killWorker();
    await (mishap === 'reload' ? page.reload() : meddleUntil(perRound));
    if (mishap === 'kill') await panel.sees('.notice', 'Chrome restarted Faultline');
    await panel.holds();

    const atServer = server.seen.map(({ url }) => url).filter((url) => url.startsWith('/lane/'));
    expect(new Set(atServer).size, 'no request reached the server twice').toBe(atServer.length);
    if (mishap !== 'reload') {
      const outcomes = await page.evaluate('outcomes');
      expect(new Set(outcomes.map(({ url }) => url)).size, 'each request settled once').toBe(perRound);
      const firm = outcomes.filter(({ kind }) => kind === 'firm');
      const having = (wanted) => firm.filter(({ status }) => status === wanted);
      expect(having(200).filter(({ url }) => !atServer.includes(url))).toEqual([]);
      expect(having(418).filter(({ url }) => atServer.includes(url))).toEqual([]);
      if (mishap !== 'kill') {
        await listed('firm', firm.length);
        await listed('firm ERR_', having('error').length);
        await listed('firm -ERR_ status:200', having(200).length);
        await listed('firm -ERR_ status:418', having(418).length);
      }
    }
    await panel.fill('Filter', '');
    if (mishap === 'kill') await panel.click('Dismiss', { within: '.notices' });
    // The old page's held requests leave the strip at once, but Clear spares them until they are known to be gone.
    if (mishap === 'reload') await expect.poll(() => panel.click('Clear').then(shownCount)).toBe(0);
    else await panel.click('Clear');
    await listed('', 0);
    heaps.push(await workerHeap(chrome));
  }
  return heaps;
}

/** Holds many requests at once, and has the strip show them all. `window.all` gives their statuses. */
export async function holdMany({ page, panel }, count) {
  await panel.arm(on('/held/*', HOLD));
  await page.evaluate((count) => {
    window.all = Promise.all(
      Array.from({ length: count }, (_, index) => fetch(`/held/${index}`).then(({ status }) => status)),
    );
  }, count);
  await expect
    .poll(() => panel.text('.held header strong'), { timeout: ROUND_MS })
    .toBe(`${count.toLocaleString('en')} requests held`);
  while (await panel.text('.held .show-more'))
    await panel.frame.$eval('.held .show-more button', (button) => button.click());
}

/** Releases many held requests from the strip, the newest first. */
export async function releaseInReverse({ page, panel }, server, count) {
  await holdMany({ page, panel }, count);
  const order = (await panel.held()).map((line) => line.replace('GET ', '')).reverse();
  server.seen.length = 0;
  for (const [index, path] of order.entries()) {
    await panel.frame.$eval(`.held li:has([title$="${path}"]) button`, (button) => button.click());
    await expect.poll(() => server.seen.length, { interval: 1 }).toBe(index + 1);
  }
  expect(server.seen.map(({ path }) => path)).toEqual(order);
  expect(await page.evaluate('all')).toEqual(Array(count).fill(200));
}
