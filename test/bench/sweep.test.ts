import { expect } from 'vitest';
import { BrowserSource } from '../../src/node/browser-source.ts';
import { createRunInBrowser } from '../../src/node/page-run.ts';
import { planSweep } from '../../src/node/plan-sweep.ts';
import { readPublished } from '../../src/node/published.ts';
import { SweepRun } from '../../src/node/sweep-run.ts';
import { SWEEP_PAGES } from '../apps/sweep-pages.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { alternate, report } from './measure.ts';

const { signal } = new AbortController();

/**
 * Each side has a browser of its own, and a fresh context for each run. A faulted run is timed from the result before it to its own, and so without the
 * endpoint's control run, which the first fault has had made if one is needed.
 */
async function compare(
  work,
  [source, plainSource],
  scenario,
  baseUrl,
  { include, verdict, isPublished = false },
) {
  const target = { ...(await (await planSweep({ scenario }, { baseUrl }))(source)), isPublished };
  const settings = { faults: ['offline', 'status-500'], failOn: [], include };
  const run = await SweepRun.discover(source, target, settings, signal);
  const faulted = async () => {
    const times = [];
    const verdicts = [];
    await run.play((result) => times.push(performance.now()) + verdicts.push(result.verdict), signal);
    expect(verdicts.at(-1)).toBe(verdict);
    return times[1] - times[0];
  };
  const plain = async () => {
    const started = performance.now();
    const handle = await createRunInBrowser(plainSource, scenario, { baseUrl, isPublished });
    await handle.run.playThrough().finally(handle.close);
    return performance.now() - started;
  };
  report(`${work}, against a plain play`, ...(await alternate([faulted, plain], 9)), 1.5);
}

const withBrowser = test.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern
  sources: async ({}, use) => {
    const sources = [await BrowserSource.open({}), await BrowserSource.open({})];
    await use(sources);
    for (const source of sources) await source.close();
  },
});

withBrowser.for([
  ['a spinner beside a tip that the server chose', 'stuck'],
  ['an error half a second late', 'changed'],
])('a faulted run of %s', async ([name, verdict], { server, sources }) => {
  const { html } = SWEEP_PAGES[name];
  server.file('/', typeof html === 'string' ? html : html(0));
  const scenario = scenarioOf('list', [OPEN, { type: 'waitForElement', selectors: ['#out p'] }]);
  await compare(`a faulted run of one small page that ends ${verdict}`, sources, scenario, server.origin, {
    verdict,
  });
});

withBrowser('a faulted run of the demo, at the last call of its scenario', async ({ demo, sources }) => {
  const scenario = (await readPublished(sources[0], demo.url)).find(({ name }) => name === 'auth/login');
  const choices = { include: ['GET /api/todos'], verdict: 'changed', isPublished: true };
  await compare('a faulted run of the demo’s auth/login', sources, scenario, demo.url, choices);
});
