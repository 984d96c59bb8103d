import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { heapOf, workerHeap } from '../support/memory.ts';
import { alternate, flood, percentile, report } from './measure.ts';

const SECONDS = 2;

/** The 95th-percentile frame while requests arrive at 200 a second, and the list is scrolled and filtered. */
async function slowFrame({ page, panel }) {
  const arriving = page.evaluate(async (count) => {
    const [started, calls] = [performance.now(), []];
    while (calls.length < count) {
      while (calls.length < Math.min(count, (performance.now() - started) / 5))
        calls.push(fetch('/live').then((response) => response.text()));
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    return (await Promise.all(calls)).length;
  }, 200 * SECONDS);
  const frames = await panel.frame.evaluate(async (ms) => {
    const [table, filter] = ['.table', '[aria-label=Filter]'].map((selector) =>
      document.querySelector(selector),
    );
    const lengths = [];
    for (let last = await new Promise(requestAnimationFrame), end = last + ms; last < end; ) {
      table.scrollTop = (table.scrollTop + 120) % (table.scrollHeight - table.clientHeight || 1);
      if (lengths.length % 15 === 0)
        Object.assign(filter, {
          value: ['n=1', 'n=', '200 -x', ''][(lengths.length / 15) % 4],
        }).dispatchEvent(new Event('input'));
      const now = await new Promise(requestAnimationFrame);
      lengths.push(now - last);
      last = now;
    }
    return lengths;
  }, 1000 * SECONDS);
  expect(await arriving).toBe(200 * SECONDS);
  await panel.fill('Filter', '');
  return percentile(frames, 0.95);
}

test('the panel with 50,000 rows', async ({ newTab, chrome, server }) => {
  const [large, small] = [await newTab(), await newTab()];
  for (const tab of [large, small]) await tab.openPanel();
  // DevTools' own Network panel is no part of Faultline, and at this size would starve everything else.
  for (const { panel } of [large, small]) {
    await panel.devtools.evaluate(
      `import('./core/sdk/sdk.js').then(({ TargetManager }) => TargetManager.TargetManager.instance().primaryPageTarget().networkAgent().invoke_disable())`,
    );
  }
  for (let batch = 0; batch < 50; batch++) {
    await flood(large.page, '/api/todos', 1000);
    server.seen.length = 0;
  }
  await large.panel.sees('.summary', '50,000 requests');
  const megabytes = [await heapOf(large.panel.frame.client), await workerHeap(chrome)].map(
    (bytes) => bytes / 1e6,
  );
  report(
    `memory of panel (${megabytes[0].toFixed(0)}) and worker (${megabytes[1].toFixed(0)})`,
    megabytes[0] + megabytes[1],
    200,
    1,
    'MB',
  );

  const refilled = async () => {
    await small.panel.click('Clear');
    await flood(small.page, '/api/todos', 500);
    await small.panel.sees('.summary', '500 requests');
    return slowFrame(small);
  };
  report(
    '95th-percentile frame at 50,000 rows, against 500',
    ...(await alternate([() => slowFrame(large), refilled], 5)),
    1.2,
  );
  await large.panel.sees('.summary', '2,400 older ones dropped');
});
