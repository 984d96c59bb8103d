import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { parseScenario } from '../../src/scenario/parse-scenario.ts';
import { judgeRace } from '../../src/sweep/judge/race.ts';
import { isSameWrite, judgeRepeat } from '../../src/sweep/judge/repeat.ts';
import { spendBudget } from '../../src/sweep/plan/budget.ts';
import { labelOf, matchOfCall } from '../../src/sweep/plan/calls.ts';
import { describeGaps } from '../../src/sweep/plan/estimate.ts';
import { findEndpoints } from '../../src/sweep/plan/find-endpoints.ts';
import { applyScript } from '../../src/sweep/plan/script.ts';
import { call, OPEN, scenarioOf } from '../support/apps.ts';
import { cleanRun, harEntry } from '../support/sessions.ts';

const SITE = 'https://recorded.invalid';
const CLICK = { type: 'click', selectors: ['button'] };
const request = (line, body = undefined, headers = {}) => ({
  ...{ method: line.split(' ')[0], url: SITE + line.split(' ')[1], type: 'fetch', body },
  headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
});

/** Each list has the calls of one click, which are all sent before the first is answered. */
function endpointsOf(...actions) {
  let clock = 0;
  const calls = actions.flatMap((lines, index) =>
    lines
      .map((line) => ({
        request: request(line, line.split(' ')[2]),
        load: 1,
        sentAfter: index + 1,
        sentAt: clock++,
      }))
      .map((sent) => ({ ...sent, answer: { after: index + 1, at: clock++ } })),
  );
  const entries = calls.map(({ request: { method, url } }) =>
    harEntry(method, url.slice(SITE.length), 200, '1'),
  );
  return findEndpoints(
    { entries, site: SITE },
    cleanRun({ calls, actions: actions.map(() => ({ command: CLICK })) }),
  );
}
const ordersOf = (...actions) => spendBudget(endpointsOf(...actions), Infinity).tried;

describe('the orders to try', () => {
  test('are those of one action and of the next that asks, with one endpoint first', () => {
    expect(
      ordersOf(['GET /me', 'GET /find?q=a'], [], ['GET /find?q=b'], ['GET /cart']).map(
        ({ name, from, to }) => `${name} ${from}-${to}`,
      ),
    ).toEqual([
      'GET /find?q=a after GET /find?q=b 1-3',
      'GET /me after GET /find?q=a 1-1',
      'GET /me after GET /find?q=b 1-3',
      'GET /find?q=b after GET /cart 3-4',
    ]);
  });

  test('hold only the first of two like calls that follow a write each', () => {
    const [refetch] = ordersOf(['POST /add "a"', 'GET /list'], ['POST /add "b"', 'GET /list']).filter(
      ({ name }) => name.startsWith('GET'),
    );
    expect(refetch).toMatchObject({
      hold: { when: { skip: 0, times: 1 } },
      rivals: [{ isProof: false }, { isProof: true }],
    });
  });

  test('leave out analytics, and a call that is only made twice', () => {
    expect(ordersOf(['GET /a', 'GET /a', 'POST /api/track'])).toEqual([]);
  });

  test('hold by count where the rival has the same address', () => {
    const holds = ordersOf(['POST /find "a"', 'POST /find "a"', 'POST /find "b"'], ['POST /find "c"']).map(
      ({ hold, to }) => [hold.when, to],
    );
    expect(holds).toEqual([
      [{ skip: 0, times: 2 }, 1],
      [{ skip: 0, times: 2 }, 2],
      [{ skip: 2, times: 1 }, 2],
    ]);
  });

  test('of a busy endpoint leave room for the others', () => {
    const tiles = Array.from({ length: 28 }, (_, index) => `GET /tiles/${index}`);
    const { tried, untried } = spendBudget(endpointsOf(tiles, ['GET /find?q=a'], ['GET /find?q=b']), 20);
    expect([tried.length, untried.length, tried[1].name]).toEqual([
      20,
      36,
      'GET /find?q=a after GET /find?q=b',
    ]);
  });

  test('are each either tried or named as untried', () => {
    const lines = fc.array(fc.constantFrom('GET /a', 'GET /b?x=1', 'GET /b?x=2', 'PUT /c'), { maxLength: 5 });
    fc.assert(
      fc.property(
        fc.array(lines, { maxLength: 4 }),
        fc.integer({ min: 1, max: 6 }),
        (actions, reorderBudget) => {
          const endpoints = endpointsOf(...actions);
          const total = endpoints.flatMap(({ overlaps }) => overlaps).length;
          const said = describeGaps(endpoints, { faults: ['reorder'], reorderBudget }).join();
          expect(spendBudget(endpoints, reorderBudget).tried).toHaveLength(Math.min(total, reorderBudget));
          expect(Number(/leaves (\d+) untried/.exec(said)?.[1] ?? 0)).toBe(
            Math.max(0, total - reorderBudget),
          );
          expect(said.includes('nothing for reorder')).toBe(total === 0);
        },
      ),
    );
  });
});

test('only a write that a click or a key has sent is submitted twice', () => {
  const found = endpointsOf(['POST /orders', 'POST /api/search', 'POST /api/track', 'GET /a', 'DELETE /b']);
  expect(found.filter(({ submits }) => submits.length > 0).map(({ endpoint }) => nameOf(endpoint))).toEqual([
    'POST /orders',
    'DELETE /b',
  ]);
});

test('a call is named and matched without what is fresh or secret', () => {
  const sent = request('GET /find?q=a&_=1767225600000&access_token=abc&tag=x&tag=y');
  expect([labelOf(sent), matchOfCall(sent, { method: 'GET', path: '/find' })]).toEqual([
    'GET /find?q=a&tag=x&tag=y',
    { path: '/find', methods: ['GET'], query: { q: 'a', tag: ['x', 'y'] } },
  ]);
});

test('a quick user waits for nothing from the held action on, in an included scenario too', () => {
  const [wait, arm, held] = [
    { type: 'waitForIdle' },
    { type: 'set', as: 'a', value: 1 },
    { type: 'waitForHeld', rule: 'r' },
  ];
  const inner = scenarioOf('inner', [CLICK, wait, call('A', 'b'), wait, CLICK]);
  const scenario = scenarioOf('outer', [OPEN, wait, { type: 'include', scenario: inner }], [wait]);
  const { steps } = parseScenario(
    applyScript(
      scenario,
      { from: 2, actions: 3, before: [arm], after: [held], last: [wait] },
      { name: 'end' },
    ),
  );
  expect(steps.map((step) => step.do.length)).toEqual([3, 1]);
  expect(steps[0].do[2].scenario.steps[0].do).toEqual([
    arm,
    CLICK,
    held,
    call('A', 'b', [], { await: false }),
  ]);
});

const [ID, OTHER_ID] = ['0b8f6c1e-2a3d-4e5f-8a9b-0c1d2e3f4a5b', '7c6d5e4f-3a2b-4c1d-9e8f-7a6b5c4d3e2f'];

test.for([
  ['no key', [{}], [{}], 'repeated'],
  ['times that differ', [{ at: 1767225600000 }], [{ at: 1767225600700 }], 'repeated'],
  [
    'a token against forgery',
    [{ _csrf: ID }, { 'X-CSRF-Token': ID }],
    [{ _csrf: ID }, { 'X-CSRF-Token': ID }],
    'repeated',
  ],
  ['the id of the cart', [{ cartId: ID }], [{ cartId: ID }], 'repeated'],
  ['an id that is not random', [{ id: 7 }], [{ id: 7 }], 'repeated'],
  ['keys that count up', [{ idempotencyKey: 'k1' }], [{ idempotencyKey: 'k2' }], 'repeated'],
  [
    'a key that is undefined',
    [{}, { 'Idempotency-Key': 'undefined' }],
    [{}, { 'Idempotency-Key': 'undefined' }],
    'repeated',
  ],
  [
    'new keys beside one id',
    [{ id: ID }, { 'Idempotency-Key': ID }],
    [{ id: ID }, { 'Idempotency-Key': OTHER_ID }],
    'repeated',
  ],
  [
    'one key in a header',
    [{}, { 'X-Idempotency-Key': 'k1' }],
    [{}, { 'X-Idempotency-Key': 'k1' }],
    'changed',
  ],
  [
    'one key deep in the body',
    [{ input: { clientMutationId: ID } }],
    [{ input: { clientMutationId: ID } }],
    'changed',
  ],
  ['one id of the page’s making', [{ id: ID }], [{ id: ID }], 'changed'],
  ['other content', [{ done: true }], [{ done: false }], 'unchanged'],
])('a second write with %s', ([, one, other, verdict]) => {
  const [first, second] = [one, other].map(([body, headers]) =>
    request('POST /orders', JSON.stringify(body), headers),
  );
  expect(judgeRepeat(first, isSameWrite(first, second) ? second : undefined, 'click').verdict).toBe(verdict);
});

describe('a race', () => {
  /** A text that starts with a word and a colon is at that place. */
  const look = (texts) => ({
    nodes: ['Shop', ...texts].map((each, index) => {
      const [, place = 'p', text] = /^(?:(\w+):)?(.*)$/.exec(each);
      return { kind: 'text', text, place, box: [0, 20 * index, 90, 20] };
    }),
  });
  const run = (final, settled = final, waiting = ['New']) => ({
    ...{ waiting: look(waiting), exceptions: [] },
    ...{ settled: { snapshot: look(settled) }, final: { snapshot: look(final) } },
  });
  function verdictOf(reordered, ordered = [['New']], clean = ['New']) {
    const evidence = { name: 'a after b', isStale: true, clean: [{ snapshot: look(clean) }], reordered };
    const { verdict, wants } = judgeRace({
      ...evidence,
      ordered: { looks: ordered.map(look), final: {}, exceptions: [] },
    });
    return wants ?? verdict;
  }
  const twice = (...looks) => [run(...looks), run(...looks)];

  test.for([
    ['is never told from one run', [[run(['Old'])]], 'second'],
    ['is what both runs show', [twice(['Old'])], 'race'],
    ['is not what only one shows', [[run(['Old']), run(['New'])]], 'changed'],
    [
      'is not a number that only one shows',
      [[run(['Page 1']), run(['Page 2'])], [['Page 2']], ['Page 2']],
      'changed',
    ],
    [
      'is not a time that the page measures, though the runs in order agree on it',
      [[run(['in 3044 ms']), run(['in 4751 ms'])], [['in 14 ms']], ['in 14 ms']],
      'unchanged',
    ],
    ['is one that a poll mends later', [twice(['New'], ['Old'])], 'race'],
    ['is not a notice that comes late and leaves', [[run(['New'], ['New', 'Saved'])]], 'unchanged'],
    ['is not what time alone brings', [[run(['New', 'Offer'])], [['New'], ['New', 'Offer']]], 'unchanged'],
    [
      'is not an age that goes by the clock',
      [[run(['New', '38 min ago'])], [['New', '39 min ago']], ['New', '37 min ago']],
      'unchanged',
    ],
    [
      'is not a tip that comes where others did',
      [[run(['New', 'aside:Rest'])], [['New'], ['New', 'aside:Walk']]],
      'unchanged',
    ],
    [
      'is not what an ignored answer leaves out',
      [twice(['New'], ['New'], ['New']), [['New', 'Seen old']], ['New', 'Seen old']],
      'changed',
    ],
    [
      'is a wait that an ignored answer leaves behind',
      [twice(['New', 'Loading…'], ['New', 'Loading…'], ['New', 'Loading…'])],
      'race',
    ],
  ])('%s', ([, runs, verdict]) => {
    expect(verdictOf(...runs)).toBe(verdict);
  });
});
