import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Run } from '../../src/scenario/run.ts';
import { CleanRuns } from '../../src/sweep/observe/clean-runs.ts';
import { pageScenario } from '../../src/sweep/plan/fault-scenario.ts';
import { SWEEP_FAULT_NAMES } from '../../src/sweep/plan/faults.ts';
import { sweep } from '../../src/sweep/run/sweep.ts';
import { MemoryDriver } from '../support/memory-driver.ts';
import { answerTodos, MemoryExchange } from '../support/memory-exchange.ts';
import { request } from '../support/rules.ts';
import { harEntry } from '../support/sessions.ts';

const SITE = 'https://recorded.invalid';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** A page that shows its first todo. It has a message for a bad status, and nothing for any other fault. */
class ListPage extends MemoryDriver {
  text = '';
  port = { listen: () => () => {} };
  page = {
    evaluate: async () => (this.text ? [{ place: 'p', text: this.text, isContent: true, isMain: true }] : []),
    screenshot: async () => 'picture',
    isClosed: () => false,
    browser: () => ({ connected: true }),
  };

  constructor(serve) {
    super();
    this.serve = serve;
  }

  async navigate() {
    this.text = 'Loading';
    const exchange = new MemoryExchange(request(`${SITE}/todos`), this.serve);
    void this.pipeline.run(exchange).then(() => {
      const { status, text } = exchange.outcome;
      if (status > 200) this.text = `Error ${status}`;
      else if (text?.endsWith('}')) this.text = JSON.parse(text).todos[0]?.title ?? '';
    });
  }
}

/** `beforeRun` gets the number of each run, of which the clean one is the first. */
async function sweepList({ live = false, beforeRun = () => {} } = {}) {
  const serve = vi.fn(answerTodos);
  const cancel = new AbortController();
  const counts = { created: 0, closed: 0, reported: 0 };
  const createRun = async (scenario, { replay, ...options }) => {
    beforeRun(++counts.created, cancel);
    const driver = new ListPage(serve);
    driver.pipeline.upstream = replay;
    const run = new Run(scenario, driver, options);
    return { run, driver, close: () => run.end('abort').then(() => counts.closed++) };
  };
  const discovery = {
    scenario: pageScenario('/'),
    recording: { site: SITE, entries: [harEntry('GET', '/todos', 200, answerTodos().text)] },
    clean: new CleanRuns(),
  };
  const plan = {
    endpoints: [{ method: 'GET', path: '/todos' }],
    faults: SWEEP_FAULT_NAMES,
    live,
    onRun: () => counts.reported++,
  };
  const verdicts = sweep(createRun, discovery, plan, cancel.signal).then(
    (results) => results.map(({ verdict }) => verdict),
    String,
  );
  await vi.advanceTimersByTimeAsync(60_000);
  return { verdicts: await verdicts, serverCalls: serve.mock.calls.length, ...counts };
}

const VERDICTS = ['changed', 'changed', 'stuck', 'stuck', 'blank', 'blank'];
const failAt = (number) => (count) => {
  if (count === number) throw new Error('no page');
};

test('each fault gets a run, after one clean and one held run, and none reaches the server', async () => {
  expect(await sweepList()).toEqual({
    verdicts: VERDICTS,
    serverCalls: 0,
    created: 8,
    closed: 8,
    reported: 7,
  });
});

test('a live sweep sends each run to the server, but for the faults that answer in its place', async () => {
  expect(await sweepList({ live: true })).toMatchObject({ verdicts: VERDICTS, serverCalls: 5 });
});

test.for([
  ['a fault’s run', 4, VERDICTS.with(1, 'inconclusive')],
  ['the held run', 2, VERDICTS.map(() => 'inconclusive')],
  ['the clean run', 1, 'Error: The clean run failed. no page'],
])('when %s throws, the sweep says what it could not see', async ([, number, verdicts]) => {
  expect((await sweepList({ beforeRun: failAt(number) })).verdicts).toEqual(verdicts);
});

test('a canceled sweep starts no more runs, and closes the one that it was in', async () => {
  const beforeRun = (count, cancel) => count === 4 && cancel.abort(new Error('canceled'));
  expect(await sweepList({ beforeRun })).toMatchObject({
    verdicts: 'Error: canceled',
    created: 4,
    closed: 4,
    reported: 2,
  });
});
