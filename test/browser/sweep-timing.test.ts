import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { VERDICTS } from '../../src/sweep/judge/results.ts';
import { scenarioOfResult } from '../../src/sweep/plan/fault-scenario.ts';
import { serveTimingCase, TIMING_CASES } from '../apps/timing-cases.ts';
import { serveTimingPage, TIMING_PAGES } from '../apps/timing-pages.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { sweepInProcess } from '../support/sweep.ts';

// SWEEP_RUNS=10 is the check that verdicts are steady. It takes too long for every change.
const repeats = Number(process.env.SWEEP_RUNS ?? 1) - 1;

async function worstResult(browserUrl, scenario, server, fault, [verdict, sentence]) {
  server.seen.length = 0;
  const all = await sweepInProcess(browserUrl, scenario, server.origin, { faults: [fault] });
  const [worst] = all
    .map(({ result }) => result)
    .sort((one, other) => VERDICTS.indexOf(one.verdict) - VERDICTS.indexOf(other.verdict));
  expect([worst.verdict, worst.evidence, worst.warnings]).toEqual([
    verdict,
    expect.stringContaining(sentence),
    undefined,
  ]);
  if (fault === 'double-submit')
    expect(server.seen.filter(({ method }) => method === 'POST')).toHaveLength(1);
  if (worst.flaw) {
    expect(worst.timeline.faulted.filter(({ isMarked }) => isMarked)).toHaveLength(1);
    expect(Object.values(worst.pictures).map(({ jpeg }) => jpeg.slice(0, 4))).toEqual(['/9j/', '/9j/']);
  }
  return worst;
}

async function playFinding(browserUrl, scenario, server, result, ...checks) {
  const [shown, warnings] = [scenarioOfResult(scenario, result), []];
  shown.steps.at(-1).do.push(...checks);
  await play(shown, { browserUrl, baseUrl: server.origin, onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([]);
}

test.for(Object.keys(TIMING_CASES))('%s', { repeats }, async (name, { server, runningBrowser }) => {
  const [, fault, , verdict, sentence, left] = TIMING_CASES[name];
  const where = [await runningBrowser(), await serveTimingCase(server, name), server];
  const result = await worstResult(...where, fault, [verdict, sentence]);
  if (left)
    await playFinding(...where, result, {
      type: 'expect',
      expression: 'document.body.innerHTML',
      toContain: left,
    });
});

test.for(Object.keys(TIMING_PAGES))('%s', { repeats }, async (name, { server, runningBrowser }) => {
  const [, fault, actions, ...expected] = TIMING_PAGES[name];
  serveTimingPage(server, name);
  const where = [await runningBrowser(), scenarioOf('page', [OPEN, ...actions]), server];
  const result = await worstResult(...where, fault, expected);
  if (!result.flaw || fault === 'reorder') return;
  // It fails if its `cut` finds nothing to cut.
  await playFinding(...where, result);
  if (fault === 'double-submit') expect(server.calls('/order')).toHaveLength(1 + 2);
});
