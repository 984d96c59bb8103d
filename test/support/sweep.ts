import { BrowserSource } from '../../src/node/browser-source.ts';
import { planSweep } from '../../src/node/plan-sweep.ts';
import { SweepRun } from '../../src/node/sweep-run.ts';
import { FAILING } from '../../src/sweep/judge/results.ts';

/** Sweeps in this process. Gives each result with all that its verdict rests on. */
export async function sweepInProcess(browserUrl, scenario, baseUrl, settings) {
  const { signal } = new AbortController();
  const source = await BrowserSource.open({ browserUrl });
  try {
    const target = await (await planSweep({ scenario }, { baseUrl }))(source);
    const run = await SweepRun.discover(source, target, { failOn: FAILING, ...settings }, signal);
    const all = [];
    await run.play((result, evidence) => all.push({ result, evidence }), signal);
    return all;
  } finally {
    await source.close();
  }
}

export const SAVED_EVIDENCE = 'test/snapshots';

export const evidenceFileOf = (name) => `${SAVED_EVIDENCE}/${name.replace(/\W+/g, '-')}.json`;

/** Without pictures, and with the test server's port left out. */
export function serializeEvidence(evidence) {
  const text = JSON.stringify(evidence, (key, value) => (key === 'jpeg' ? '' : value));
  return `${text.replace(/127\.0\.0\.1:\d+/g, 'localhost')}\n`;
}
