import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { until } from '../../src/base/until.ts';
import { Pipeline } from '../../src/network/pipeline.ts';
import { FAULTS, refusalOf } from '../../src/rules/action.ts';
import { toHeaders } from '../../src/rules/headers.ts';
import { answerTodos, MemoryExchange } from '../support/memory-exchange.ts';
import { request, rule } from '../support/rules.ts';
import { TODOS } from '../support/server.ts';

const TEXT = JSON.stringify(TODOS);
const [BLOCK, HOLD, FAIL] = [{ type: 'block' }, { type: 'hold' }, { type: 'fail' }];
const [HOLD_RESPONSE, LOSE] = [HOLD, FAIL].map((action) => ({ ...action, stage: 'response' }));
const [DELAY, THROTTLE] = [
  { type: 'delay', ms: 1 },
  { type: 'throttle', latencyMs: 5 },
];
const respond = (status, more) => ({ type: 'respond', status, ...more });
const rewrite = (changes) => ({ type: 'rewrite', ...changes });
const corrupt = (mode) => ({ type: 'corrupt', mode });

afterEach(() => vi.useRealTimers());

function pipelineWith(...rules) {
  const pipeline = new Pipeline();
  pipeline.setRules(rules.map((each) => (each.match ? each : rule({}, each))));
  return pipeline;
}

/** Starts a request. `done` gives the exchange with its trace and the tags of its row. */
function send(pipeline, call = request('/a'), serve = answerTodos) {
  const exchange = new MemoryExchange(call, serve);
  const onTrace = (trace) => Object.assign(exchange, { trace, tags: trace.effects.map(({ tag }) => tag) });
  return {
    exchange,
    done: pipeline.run(exchange, pipeline.tracerFor(exchange.request, { onTrace })).then(() => exchange),
  };
}

const through = (...rules) => send(pipelineWith(...rules)).done;
const nextHeld = ({ held }) => until(() => held.list()[0], held.changed, new AbortController().signal);

test('a request that no rule matches goes on as it is, unread', async () => {
  const { request, sent, wasRead, outcome, trace } = await through(rule({ path: '/b' }));
  expect([sent, wasRead, outcome, trace]).toEqual([[{ request }], false, answerTodos(), undefined]);
});

test.for([
  [BLOCK, { error: 'blockedbyclient' }, 0],
  [FAIL, { error: 'failed' }, 0],
  [{ ...FAIL, error: 'timedout' }, { error: 'timedout' }, 0],
  [LOSE, { error: 'failed' }, 1],
  [respond(419, { body: 'สวัสดี' }), { status: 419, text: 'สวัสดี', headers: { 'Content-Length': '18' } }, 0],
  [
    respond(undefined, { json: [1] }),
    { status: 200, text: '[1]', headers: { 'Content-Type': 'application/json' } },
    0,
  ],
  ...[204, 205, 304].map((status) => [respond(status, { json: 1 }), { status, text: '' }, 0]),
  [DELAY, { text: TEXT }, 1],
  [rewrite({ response: { status: 202, body: 'new' } }), { status: 202, text: 'new' }, 1],
  [rewrite({ response: { mergeJson: { todos: null } } }), { text: '{"todos":null,"total":1}' }, 1],
  [corrupt('truncate'), { text: TEXT.slice(0, TEXT.length / 2) }, 1],
  [corrupt('empty'), { status: 200, text: '' }, 1],
  [corrupt('malformed-json'), { text: `${TEXT.slice(0, -1)},` }, 1],
  [corrupt('null-fields'), { text: '{"todos":[{"id":null,"title":null,"tags":[null]}],"total":null}' }, 1],
  [corrupt('empty-arrays'), { text: '{"todos":[],"total":1}' }, 1],
  [
    corrupt('html-error-page'),
    {
      text: expect.stringContaining('<h1>502 Bad Gateway</h1>'),
      headers: { 'Content-Type': 'text/html; charset=utf-8' },
    },
    1,
  ],
])('%j gives the page its outcome', async ([action, outcome, serverCalls]) => {
  expect(await through(action)).toMatchObject({
    outcome,
    sent: { length: serverCalls },
    tags: { length: 1 },
  });
});

describe('rules compose in the order of the phases, not of the list', () => {
  test.for([
    [[respond(500), DELAY, BLOCK], ['Block'], { error: 'blockedbyclient' }],
    [[respond(500), DELAY, DELAY], ['Delay', 'Delay', 'Mock 500'], { status: 500 }],
    [[respond(404), FAIL, respond(500)], ['Mock 404'], { status: 404 }],
    [[corrupt('empty'), THROTTLE, FAIL], ['Fail'], { error: 'failed' }],
    [[corrupt('empty'), THROTTLE, LOSE], ['Fail', 'Throttle'], { error: 'failed' }],
    [[THROTTLE, respond(201)], ['Mock 201'], { status: 201 }],
    [
      [
        corrupt('null-fields'),
        rewrite({ response: { mergeJson: { b: 2 } } }),
        respond(201, { json: { a: 1 } }),
      ],
      ['Mock 201', 'Rewrite', 'Corrupt'],
      { status: 201, text: '{"a":null,"b":null}' },
    ],
    [
      [
        rewrite({ response: { status: 202 } }),
        rewrite({ request: { method: 'PUT' }, response: { status: 203 } }),
      ],
      ['Rewrite', 'Rewrite'],
      { status: 202 },
    ],
  ])('%j', async ([actions, tags, outcome]) => {
    expect(await through(...actions)).toMatchObject({ tags, outcome });
  });

  test('and only the first throttle counts', async () => {
    expect((await through(THROTTLE, { ...THROTTLE, latencyMs: 9 })).sent).toMatchObject([
      { throttling: { latencyMs: 5 } },
    ]);
  });
});

test('rewrites of a request add up, and the trace has what was sent', async () => {
  const { sent, trace } = await through(
    rewrite({ request: { url: 'https://other.example', headers: { A: '1', B: '1' } } }),
    rewrite({ request: { method: 'PUT', body: 'new', headers: { B: null } } }),
  );
  const request = {
    url: 'https://other.example/a',
    method: 'PUT',
    body: 'new',
    headers: [{ name: 'A', value: '1' }],
  };
  expect([sent, trace.sent]).toMatchObject([[{ request }], request]);
});

test('a change of the head leaves the body unread, and one of the body keeps both for proof', async () => {
  expect(await through(rewrite({ response: { headers: { A: '1' } } }))).toMatchObject({
    wasRead: false,
    outcome: { text: TEXT, headers: { A: '1' } },
  });
  const { received, delivered } = (await through(corrupt('empty'))).trace;
  expect([received.body.length, delivered.body.length]).toEqual([TEXT.length, 0]);
});

test.for([
  [{ status: 200, headers: {}, text: 'plain' }, 'it is not JSON'],
  [{ status: 302, headers: { Location: '/b' }, text: '' }, 'a redirect has none'],
])('a body that cannot be changed is left alone, with a warning (%#)', async ([answer, reason]) => {
  const { outcome, trace } = await send(pipelineWith(corrupt('null-fields')), undefined, () => answer).done;
  expect([outcome, trace.warnings]).toEqual([answer, [`The body was left alone: ${reason}.`]]);
});

describe('a held request', () => {
  test.for([
    [HOLD, undefined, { text: TEXT }, 1, []],
    [HOLD, BLOCK, { error: 'blockedbyclient' }, 0, ['Fail']],
    [HOLD, LOSE, { error: 'failed' }, 1, ['Fail']],
    [HOLD, respond(500), { status: 500 }, 0, ['Mock 500']],
    [HOLD, DELAY, { text: TEXT }, 1, ['Delay']],
    [HOLD, corrupt('empty'), { text: '' }, 1, ['Corrupt']],
    [
      HOLD,
      rewrite({ request: { method: 'PUT' }, response: { status: 202 } }),
      { status: 202 },
      1,
      ['Rewrite'],
    ],
    [HOLD_RESPONSE, undefined, { text: TEXT }, 1, []],
    [HOLD_RESPONSE, BLOCK, { error: 'blockedbyclient' }, 1, ['Fail']],
    [HOLD_RESPONSE, FAIL, { error: 'failed' }, 1, ['Fail']],
    [HOLD_RESPONSE, respond(500), { status: 500 }, 1, ['Mock 500']],
    [HOLD_RESPONSE, corrupt('empty'), { text: '' }, 1, ['Corrupt']],
    [HOLD_RESPONSE, rewrite({ response: { body: 'new' } }), { text: 'new' }, 1, ['Rewrite']],
  ])('under %j, released with %j', async ([hold, chosen, outcome, serverCalls, tags]) => {
    const pipeline = pipelineWith(hold);
    const { exchange, done } = send(pipeline);
    const { id, stage } = await nextHeld(pipeline);
    expect([stage, exchange.outcome, exchange.sent.length]).toEqual(
      hold.stage ? ['response', undefined, 1] : ['request', undefined, 0],
    );
    pipeline.held.release(id, chosen);
    expect(await done).toMatchObject({ outcome, sent: { length: serverCalls }, tags: ['Hold', ...tags] });
  });

  test('can be held again, at its response', async () => {
    const pipeline = pipelineWith(HOLD);
    send(pipeline);
    pipeline.held.release((await nextHeld(pipeline)).id, HOLD);
    expect((await nextHeld(pipeline)).stage).toBe('response');
  });

  test('gets the outcome that was chosen rather than a rule’s, and else the rules of that moment', async () => {
    const hold = rule({}, HOLD);
    const statuses = [];
    for (const chosen of [respond(418), undefined]) {
      const pipeline = pipelineWith(hold);
      const { done } = send(pipeline);
      const { id } = await nextHeld(pipeline);
      pipeline.setRules([hold, rule({}, respond(500))]);
      pipeline.held.release(id, chosen);
      statuses.push((await done).outcome.status);
    }
    expect(statuses).toEqual([418, 500]);
  });

  test('that the page gives up on leaves the list, unsent', async () => {
    const pipeline = pipelineWith(HOLD);
    const { exchange, done } = send(pipeline);
    await nextHeld(pipeline);
    exchange.abort.abort(new Error('gone'));
    await expect(done).rejects.toThrow('gone');
    expect([pipeline.held.list(), exchange.sent]).toEqual([[], []]);
  });
});

test.for([HOLD, { type: 'delay', ms: 2 ** 32 }])('taking away %j ends its wait', async (action) => {
  vi.useFakeTimers();
  const pipeline = pipelineWith(action);
  const { exchange, done } = send(pipeline);
  await vi.advanceTimersByTimeAsync(2 ** 31);
  expect(exchange.outcome).toBeUndefined();
  pipeline.setRules([]);
  expect((await done).outcome.status).toBe(200);
});

test('a delay’s jitter stays within its bounds, varies, and repeats with its seed', async () => {
  vi.useFakeTimers();
  const waits = async () => {
    const pipeline = pipelineWith(
      rule({}, { type: 'delay', ms: 1000, jitterMs: 200 }, { when: { seed: 3 } }),
    );
    const started = Date.now();
    const all = Array.from({ length: 20 }, () => send(pipeline).done.then(() => Date.now() - started));
    await vi.advanceTimersByTimeAsync(1200);
    return Promise.all(all);
  };
  const first = await waits();
  expect([first.filter((ms) => ms < 800), new Set(first).size > 10, await waits()]).toEqual([
    [],
    true,
    first,
  ]);
});

test('a schedule counts the calls that reach its rule, and says why one passed', async () => {
  const scheduled = rule({}, respond(500), { when: { skip: 2, times: 1 } });
  const pipeline = pipelineWith(scheduled);
  const calls = [];
  while (calls.length < 4) calls.push(await send(pipeline).done);
  expect(calls.map(({ outcome, trace }) => trace.passed[scheduled.id] ?? outcome.status)).toEqual([
    'skip: this was call 1, and the first 2 pass',
    'skip: this was call 2, and the first 2 pass',
    500,
    'times: it had already fired 1 of 1',
  ]);
});

test('a rule that the host forbids is neither applied nor counted, and the row says so', async () => {
  const pipeline = Object.assign(pipelineWith(BLOCK), { forbids: () => true });
  const { outcome, trace } = await send(pipeline).done;
  expect([outcome.status, pipeline.rules.counters(), trace.warnings]).toEqual([
    200,
    {},
    [expect.stringContaining('was not applied')],
  ]);
});

test.for([
  [respond(500), 204],
  [FAIL, 204],
  [rewrite({ request: { url: '/b' } }), 204],
  [rewrite({ response: { cors: true } }), 204],
  ...[BLOCK, HOLD, LOSE, DELAY, THROTTLE, corrupt('empty'), rewrite({ response: { status: 202 } })].map(
    (action) => [action, 200],
  ),
])('under %j a preflight gets %i, and is never counted', async ([action, status]) => {
  const pipeline = pipelineWith(action);
  const headers = toHeaders({ Origin: 'https://page.example', 'Access-Control-Request-Method': 'PUT' });
  const { outcome } = await send(pipeline, request('/a', { method: 'OPTIONS', headers })).done;
  expect([outcome.status, pipeline.rules.counters()]).toEqual([status, {}]);
});

test('under any rules and releases, a request settles once and reaches the server at most once', async () => {
  const actions = [
    BLOCK,
    HOLD,
    HOLD_RESPONSE,
    FAIL,
    LOSE,
    respond(500),
    { type: 'delay', ms: 0 },
    THROTTLE,
    corrupt('truncate'),
    rewrite({ request: { url: '/b' }, response: { status: 202 } }),
  ];
  expect(new Set(actions.map(({ type }) => type))).toEqual(
    new Set(Object.keys(FAULTS).filter((type) => !refusalOf({ type }, 'request'))),
  );
  const action = fc.constantFrom(...actions);
  await fc.assert(
    fc.asyncProperty(
      fc.array(action, { maxLength: 6 }),
      fc.option(action, { nil: undefined }),
      fc.boolean(),
      async (armed, chosen, isServerUp) => {
        const pipeline = pipelineWith(...armed);
        pipeline.held.added.on(({ id }) => queueMicrotask(() => pipeline.held.release(id, chosen)));
        const { outcome, sent } = await send(pipeline, undefined, () => isServerUp && answerTodos()).done;
        expect([outcome !== undefined, sent.length <= 1, pipeline.held.list()]).toEqual([true, true, []]);
      },
    ),
  );
});
