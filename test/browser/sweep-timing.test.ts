import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import { VERDICTS } from '../../src/sweep/judge/results.ts';
import { scenarioOfResult } from '../../src/sweep/plan/fault-scenario.ts';
import { ANSWER_FAULT_NAMES } from '../../src/sweep/plan/faults.ts';
import { serveTimingCase, TIMING_CASES } from '../apps/timing-cases.ts';
import { serveTimingPage, TIMING_PAGES } from '../apps/timing-pages.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';
import { sampleOf, TESTS_ALL } from '../support/sample.ts';
import { serveScript, sweepInProcess, sweepPage, verdictsOf } from '../support/sweep.ts';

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

const APPS = sampleOf(TIMING_CASES, [
  'a search box that copies from TanStack Query',
  'one that reads from it',
  'tabs that share a pane',
  'an optimistic toggle that trusts each answer',
  'one that asks anew',
  'one that ignores a stale answer',
  'the same by Enter',
  'one that queues the second order',
  'one with a new key for each click',
  'one with one key',
]);

const PAGES = sampleOf(TIMING_PAGES, [
  'two calls of one load that write one element',
  'two whose first begins first, and ends last by itself',
  'two that no clean run has in order, with no race, beside an age',
  'the same noise, with no race',
  'one that goes back to what it said before it was opened',
  'an answer on a socket that says when it is lost',
  'a search that waits a second before it asks',
  'a form that the browser submits',
]);

test.for(APPS)('%s', { repeats }, async (name, { server, runningBrowser }) => {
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

test.for(PAGES)('%s', { repeats }, async (name, { server, runningBrowser }) => {
  const [, fault, actions, ...expected] = TIMING_PAGES[name];
  serveTimingPage(server, name);
  const where = [await runningBrowser(), scenarioOf('page', [OPEN, ...actions]), server];
  const result = await worstResult(...where, fault, expected);
  if (!result.flaw || fault === 'reorder') return;
  // It fails if its `cut` finds nothing to cut.
  await playFinding(...where, result);
  if (fault === 'double-submit') expect(server.calls('/order')).toHaveLength(1 + 2);
});

test('a scenario with 30 requests stays within the budget, finds its race, and says what it left untried', async ({
  cli,
  server,
}) => {
  serveScript(
    server,
    `for (let tile = 0; tile < 28; tile++) fetch('/api/tile' + tile + '-x');
    for (const q of 'ab') fetch('/api/find?q=' + q).then(() => { out.textContent = q })`,
  );
  const { code, stdout, stderr } = await sweepPage(
    cli,
    server,
    '--faults',
    'reorder',
    '--reorder-budget',
    '3',
    '--out',
    'out',
  );
  const { results, untried } = JSON.parse(stdout);
  expect([code, server.calls('/api/find').length]).toEqual([1, 2]);
  // Two clean runs, and for each order one, and at most three that confirm it.
  expect(server.calls('/').length).toBeLessThanOrEqual(2 + 3 * 4);
  expect(results.filter(({ flaw }) => flaw)).toMatchObject([{ path: '/api/find', verdict: 'race' }]);
  expect(untried.length).toBeGreaterThanOrEqual(26);
  expect(stderr).toContain(`The budget of reorder is 3 orders, which leaves ${untried.length} untried`);
  expect(cli.read('out/index.html')).toContain('<li class="response"><b>GET /api/find?q=a is answered</b>');
});

test('a live sweep says that it will send a write twice, and does', async ({ cli, server }) => {
  cli.write('pay.json', await serveTimingCase(server, 'a checkout button'));
  const { stdout, stderr } = await sweepPage(
    cli,
    server,
    'pay.json',
    '--faults',
    'double-submit,cut',
    '--live',
  );
  expect(stderr).toMatch(/nothing for cut to try.*To be sent twice on purpose: POST \/api\/orders/s);
  expect([verdictsOf(stdout), server.calls('/api/orders').length]).toEqual([
    ['POST /api/orders double-submit repeated'],
    2 + 2,
  ]);
});

const FINDINGS = [
  ['tabs that share a pane', '/api/sent'],
  ['a checkout button', '/api/orders'],
  ['a chat that takes a cut for the end', '/api/chat'],
];

test.for(TESTS_ALL ? FINDINGS : FINDINGS.slice(0, 1))(
  'in the panel, a click on the finding puts the tab there: %s',
  async ([name, endpoint], { tab, panel, server }) => {
    const [[app, fault, , verdict, , left], slow] = [TIMING_CASES[name], { timeout: 600_000 }];
    await panel.import(JSON.stringify(await serveTimingCase(server, name)), 'app.json');
    await panel.click('Sweep', { within: '.tabs' });
    await panel.choose('What to sweep', app);
    await panel.click('Find endpoints');
    await expect.poll(() => panel.text('.choices'), slow).toContain(endpoint);
    for (const other of ANSWER_FAULT_NAMES) await panel.click(other);
    await panel.click('Sweep', { within: '.choices' });
    await expect
      .poll(async () => [await panel.texts('.verdicts .flaw'), await panel.text('.sweeping')], slow)
      .toEqual([[verdict], '']);
    expect(await panel.texts('.orders > :last-child .marked')).toHaveLength(1);
    if (fault === 'reorder') await checkLooks(panel, 'race');
    const calls = server.seen.filter(({ path }) => path.startsWith('/api/')).length;
    await panel.click(await panel.text('section > .results .evidence'));
    expect([await panel.atRest(), await tab.page.content()]).toEqual([
      `at under ${fault}`,
      expect.stringContaining(left),
    ]);
    expect(server.seen.filter(({ path }) => path.startsWith('/api/'))).toHaveLength(calls);
    // It gives the tab its own storage back with a reload.
    await Promise.all([tab.page.waitForNavigation(), panel.click('Stop')]);
  },
);
