import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { startRecording } from '../support/sessions.ts';
import { flood, report } from './measure.ts';

const LONG = { timeout: 300_000, interval: 50 };

test('recording, exporting and importing', async ({ tab, panel, server }) => {
  server.route('/data', (response, { url }) =>
    response
      .writeHead(200, { 'Content-Type': 'application/json' })
      .end(JSON.stringify({ url, text: 'word '.repeat(2000) })),
  );
  const roundTrip = async (count) => {
    await panel.click('Sessions');
    const started = performance.now();
    await startRecording(tab, panel);
    for (let sent = 0; sent < count; sent += 1000) await flood(tab.page, '/data', 1000);
    await panel.click('Stop recording');
    const selected = () => panel.text('.session-list [aria-current=true]');
    await expect.poll(selected, LONG).toContain(`${(count + 1).toLocaleString('en')} requests`);
    await panel.find('Record');
    await expect.poll(() => panel.text('.session .scenario'), LONG).toContain('open');

    const watch = await panel.frame.evaluateHandle(() => {
      const seen = { longest: 0, progress: new Set(), last: performance.now() };
      seen.timer = setInterval(() => {
        [seen.longest, seen.last] = [
          Math.max(seen.longest, performance.now() - seen.last),
          performance.now(),
        ];
        seen.progress.add(
          document.querySelector('dialog [role=status], .toast[aria-busy=true]')?.textContent,
        );
      }, 20);
      return seen;
    });
    await panel.click('Export', { within: '.session' });
    await expect.poll(() => panel.text('dialog [role=status]'), LONG).toMatch(/MB$/);
    const file = await panel.download(() => panel.submit('Save'), null);
    await panel.import(file, 'large.har', LONG);
    const ms = performance.now() - started;

    expect(await panel.text('.toast')).toBe(
      `Imported ${(count + 1).toLocaleString('en')} requests from large.har`,
    );
    expect(file.length).toBeGreaterThan(count * 10_000);
    const { longest, progress } = await watch.evaluate(
      ({ longest, progress, timer }) => clearInterval(timer) ?? { longest, progress: progress.size },
    );
    expect(progress).toBeGreaterThan(2);
    return { ms, longest };
  };
  const [before, large, after] = [await roundTrip(1000), await roundTrip(10_000), await roundTrip(1000)];
  report(
    `10,000 requests against 1,000 (longest pause of the panel: ${large.longest.toFixed(0)} ms)`,
    large.ms / 1000,
    (before.ms + after.ms) / 2000,
    12,
    's',
  );
});
