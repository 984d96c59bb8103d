import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { VERDICTS } from '../../src/sweep/judge/results.ts';
import { scenarioOfResult } from '../../src/sweep/plan/fault-scenario.ts';
import { serveTimingCase, TIMING_CASES } from '../apps/timing-cases.ts';
import { test } from '../support/fixtures.ts';
import { sweepInProcess } from '../support/sweep.ts';

// SWEEP_RUNS=10 is the check that verdicts are steady. It takes too long for every change.
const repeats = Number(process.env.SWEEP_RUNS ?? 1) - 1;

test.for(Object.keys(TIMING_CASES))('%s', { repeats }, async (name, { server, runningBrowser }) => {
  const [, fault, , verdict, sentence, left] = TIMING_CASES[name];
  server.seen.length = 0;
  const [scenario, browserUrl] = [await serveTimingCase(server, name), await runningBrowser()];
  const all = await sweepInProcess(browserUrl, scenario, server.origin, { faults: [fault] });
  const [worst] = all
    .map(({ result }) => result)
    .sort((one, other) => VERDICTS.indexOf(one.verdict) - VERDICTS.indexOf(other.verdict));
  expect([worst.verdict, worst.evidence, worst.warnings]).toEqual([
    verdict,
    expect.stringContaining(sentence),
    undefined,
  ]);
  if (fault === 'double-submit') expect(server.calls('/api/orders')).toHaveLength(1);
  if (!left) return;

  expect(
    [worst.timeline.clean, worst.timeline.faulted].map(
      (events) => events.filter(({ isMarked }) => isMarked).length,
    ),
  ).toEqual([fault === 'reorder' ? 1 : 0, 1]);
  expect(Object.values(worst.pictures).map(({ jpeg }) => jpeg.slice(0, 4))).toEqual(['/9j/', '/9j/']);
  const shown = scenarioOfResult(scenario, worst);
  shown.steps.at(-1).do.push({ type: 'expect', expression: 'document.body.innerHTML', toContain: left });
  const warnings = [];
  await play(shown, { browserUrl, baseUrl: server.origin, onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([]);
});
