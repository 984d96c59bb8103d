import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import * as build from '../../src/scenario/index.ts';
import { parseScenario } from '../../src/scenario/parse-scenario.ts';
import { Run } from '../../src/scenario/run.ts';
import { toFlow } from '../../src/session/formats/recorder-flow.ts';
import { call, OPEN, scenarioOf } from '../support/apps.ts';
import { CASE_SCENARIOS, RUNNER_CASES } from '../support/cases.ts';
import { MemoryDriver } from '../support/memory-driver.ts';

const HOUR = 3_600_000;
const arm = (id, type) => ({ type: 'arm', id, match: { path: '/a' }, action: { type } });
const HOLD_A_CALL = [
  arm('h', 'hold'),
  call('Lab', 'fetch', ['/a'], { await: false }),
  { type: 'waitForHeld', rule: 'h' },
];

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Gives "passed", the error, or "waiting" if an hour is not enough. */
async function outcomeOf(playing) {
  const outcome = playing.then(() => 'passed', String);
  await vi.advanceTimersByTimeAsync(HOUR);
  return Promise.race([outcome, 'waiting']);
}

test.for(RUNNER_CASES)('$scenario.name', async ({ scenario, error }) => {
  const run = new Run(scenario, new MemoryDriver(), { library: CASE_SCENARIOS });
  expect(await outcomeOf(run.playThrough())).toMatch(error ?? /^passed$/);
});

test('a run stays at a step, and goes on from there without starting again', async () => {
  const driver = new MemoryDriver();
  const run = new Run(scenarioOf('a', [OPEN], HOLD_A_CALL, [{ type: 'release', rule: 'h' }]), driver);
  const ended = [];
  await run.playThrough('step2', ({ name }) => ended.push(name));
  expect([run.done, driver.pipeline.held.list().length]).toEqual([2, 1]);
  await outcomeOf(run.playThrough(undefined, ({ name }) => ended.push(name)));
  expect([ended, driver.history]).toEqual([
    ['step1', 'step2', 'step3'],
    ['load https://app.example/ under 0 rules', '/a 200'],
  ]);
});

test('a scenario that opens no page loads the current one once, after its first rules', async () => {
  const driver = new MemoryDriver();
  await new Run(
    scenarioOf('a', [arm('b', 'block'), call('Lab', 'fetch', ['/a'])], [call('Lab', 'echo')]),
    driver,
  ).playThrough();
  expect(driver.history).toEqual(['load https://app.example/ under 1 rules', '/a blockedbyclient']);
});

test.for([
  ['release', '/a 200'],
  ['abort', '/a aborted'],
])('ending a run with "%s" undoes its rules, and only once', async ([held, last]) => {
  const driver = new MemoryDriver();
  const run = new Run(scenarioOf('a', [OPEN, ...HOLD_A_CALL]), driver);
  await run.playThrough();
  await outcomeOf(run.end(held));
  expect([driver.overlay, driver.history.at(-1)]).toEqual([undefined, last]);
  await new Run(scenarioOf('next', [arm('b', 'block')]), driver).playThrough();
  await run.end(held);
  expect(driver.overlay.rules).toHaveLength(1);
});

test('the time that a person takes to allow something does not count', async () => {
  const permit = () => new Promise((resolve) => setTimeout(resolve, 60_000));
  const run = new Run(scenarioOf('a', [{ ...OPEN, timeout: 10 }]), new MemoryDriver(), { permit });
  expect(await outcomeOf(run.playThrough())).toBe('passed');
});

describe.for([0, Infinity])('a timeout of %d is no limit', (timeout) => {
  const wait = { type: 'waitForSignal', name: 'late' };

  test.for([
    ['a command', scenarioOf('a', [OPEN, { ...wait, timeout }])],
    ['a scenario', { ...scenarioOf('a', [OPEN, wait]), timeout }],
    [
      'the builder',
      build.scenario('a', '', build.step('a', '', { act: [OPEN, build.within(timeout, wait)] })),
    ],
  ])('for %s', async ([, scenario]) => {
    const driver = new MemoryDriver();
    const playing = new Run(parseScenario(scenario), driver).playThrough();
    expect(await outcomeOf(playing)).toBe('waiting');
    driver.app.receive(JSON.stringify({ kind: 'signal', component: 'Lab', name: 'late' }));
    expect(await outcomeOf(playing)).toBe('passed');
  });

  test('and becomes the longest that Recorder takes', () => {
    const { steps } = toFlow(
      scenarioOf('a', [{ type: 'hover', selectors: ['a'], timeout }]),
      undefined,
      new Set(),
    );
    expect(steps[0].timeout).toBe(30_000);
  });
});

test('a navigation with an empty body is no plain visit', () => {
  const { steps } = toFlow(scenarioOf('a', [OPEN, { ...OPEN, body: '' }]), 'https://app.example', new Set());
  expect(steps.map(({ type }) => type)).toEqual(['navigate', 'customStep']);
});
