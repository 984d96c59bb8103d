import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Emitter } from '../../src/base/emitter.ts';
import { fitsWildcard } from '../../src/base/wildcard.ts';
import { blockConditions } from '../../src/extension/worker/chrome/block-condition.ts';
import { setupFor } from '../../src/extension/worker/tab/tab-setup.ts';
import { initialState, withChoices } from '../../src/extension/worker/tab/tab-state.ts';
import { FunctionCalls } from '../../src/network/functions/function-calls.ts';
import { Pipeline } from '../../src/network/pipeline.ts';
import { CopiedValue } from '../../src/page/functions/copied-value.ts';
import { LocalFunctions } from '../../src/page/functions/local-functions.ts';
import { requestOfCall } from '../../src/rules/calls.ts';
import { describeRule } from '../../src/rules/describe.ts';
import { describeRisk } from '../../src/rules/risk.ts';
import { endpoint } from '../../src/scenario/builder/faults.ts';
import { accessesOfAction } from '../../src/scenario/trust.ts';
import { faultable } from '../../src/sdk/index.ts';
import { convert } from '../../src/session/convert.ts';
import { scenarioOf } from '../support/apps.ts';
import { request, rule } from '../support/rules.ts';

const SITE = 'https://app.example';
const HOLD = { type: 'hold' };
const merge = (mergeJson) => ({ type: 'rewrite', response: { mergeJson } });

class User {
  #secret = 1;
  tags = ['a'];
  secret() {
    return this.#secret;
  }
}

/** A link's gate and pipeline, with the events of a window. */
function listen(...rules) {
  const window = new EventTarget();
  for (const name of ['addEventListener', 'dispatchEvent']) vi.stubGlobal(name, window[name].bind(window));
  vi.stubGlobal('location', { origin: SITE });
  const [pipeline, events, seen] = [new Pipeline(), new Emitter(), []];
  events.on((event) => seen.push(event));
  new LocalFunctions(pipeline, events);
  pipeline.setRules(rules);
  return { pipeline, seen };
}

/** What a function that gives `value` gives under this action. */
async function under(action, value) {
  const { pipeline } = listen(rule({ call: 'f' }, action));
  return { got: await faultable('f', async () => value)(), warnings: pipeline.warnings.list() };
}

afterEach(() => vi.unstubAllGlobals());

describe.for([
  ['nobody listens', () => {}],
  ['it is only listed', () => listen(rule({}), rule({ url: 'f' }))],
  ['a rule lets it pass', () => listen(rule({ call: 'f' }, { type: 'fail' }, { when: { skip: 99 } }))],
])('while %s, a function', ([, start]) => {
  test('has its own this, arguments, result and errors', async () => {
    start();
    const cycle = { map: new Map(), big: 1n, toJSON: vi.fn() };
    cycle.self = cycle;
    const getter = vi.fn();
    const { proxy: revoked, revoke } = Proxy.revocable({}, {});
    revoke();
    const args = [cycle, undefined, Object.defineProperty({}, 'x', { get: getter, enumerable: true })];
    const owner = {
      f: faultable('f', async function (...given) {
        return [this, ...given];
      }),
    };
    for (const given of [args, [revoked], ['x'.repeat(2 ** 21)]]) {
      const got = await owner.f(...given);
      expect([owner, ...given].map((each, index) => each === got[index])).not.toContain(false);
    }
    expect([getter.mock.calls, cycle.toJSON.mock.calls]).toEqual([[], []]);
    for (const error of [new RangeError('no'), cycle, undefined])
      await expect(faultable('f', () => Promise.reject(error))()).rejects.toBe(error);
  });
});

test('a wrapper has the function’s name, length and fields, and a bad name is refused', () => {
  const wrapped = faultable(
    'f',
    Object.assign(async function save(_a, _b) {}, { cache: 1 }),
  );
  expect([wrapped.name, wrapped.length, wrapped.cache]).toEqual(['save', 2, 1]);
  for (const args of [[' ', async () => {}], ['x'.repeat(201), async () => {}], [async () => {}], ['f']])
    expect(() => faultable(...args)).toThrow('a name of 1 to 200 characters, and then a function');
});

test('listing starts a call at once, keeps a promise’s fields, and never awaits a query builder', async () => {
  const { seen } = listen();
  const cancel = () => {};
  // biome-ignore lint/suspicious/noThenProperty: a lazy query is the subject
  const query = { then: vi.fn() };
  expect(faultable('query', () => query)()).toBe(query);
  expect(faultable('cancelable', () => Object.assign(Promise.resolve(), { cancel }))().cancel).toBe(cancel);
  await expect
    .poll(() => seen.map(({ kind, request }) => `${kind} ${request.url}`))
    .toEqual(['request call:query', 'request call:cancelable', 'response call:cancelable']);
  expect(seen[0].history.endedAt).toBeDefined();
  expect(query.then).not.toHaveBeenCalled();
});

test.for([
  [{ type: 'fail' }, { name: 'Error', message: 'f failed' }, 0],
  [{ type: 'block' }, { message: 'f failed: blocked by client' }, 0],
  [{ type: 'fail', error: 'aborted' }, { name: 'AbortError' }, 0],
  [{ type: 'fail', error: 'timedout', stage: 'response' }, { name: 'TimeoutError' }, 1],
  [{ type: 'respond', status: 500 }, { status: 500, message: 'f failed with status 500' }, 0],
  [{ type: 'respond', status: 404, body: 'Gone' }, { message: 'Gone' }, 0],
  [{ type: 'respond', status: 409, json: { error: 'Taken', code: 7 } }, { message: 'Taken', code: 7 }, 0],
])('%j rejects', async ([action, expected, runs]) => {
  listen(rule({ call: 'f' }, action));
  const fn = vi.fn(async () => 1);
  const error = await faultable('f', fn)().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Error);
  expect(error).toMatchObject(expected);
  expect(fn).toHaveBeenCalledTimes(runs);
});

test.for([
  [{ type: 'respond' }, undefined],
  [{ type: 'respond', json: null }, null],
  [{ type: 'respond', json: ['ไทย'] }, ['ไทย']],
  [{ type: 'respond', body: '' }, ''],
  [{ type: 'respond', body: '{"a":1}' }, '{"a":1}'],
  [{ type: 'rewrite', response: { body: '{"a":"é"}' } }, { a: 'é' }],
  [merge({ b: 2 }), { a: [1], b: 2 }],
  [{ type: 'corrupt', mode: 'empty-arrays' }, { a: [] }],
  [{ type: 'corrupt', mode: 'null-fields' }, { a: [null] }],
])('%j resolves to %j', async ([action, expected]) => {
  expect(await under(action, { a: [1] })).toStrictEqual({ got: expected, warnings: [] });
});

test('a change leaves the rest of a result as the app’s own values', async () => {
  const rest = {
    at: new Date(0),
    id: 2n ** 70n,
    user: new User(),
    none: undefined,
    nan: Number.NaN,
    [Symbol('mark')]: 1,
  };
  const { got, warnings } = await under(merge({ plan: 'free' }), { plan: 'pro', ...rest });
  expect([got, warnings]).toStrictEqual([{ plan: 'free', ...rest }, []]);
  expect(got.user.secret()).toBe(1);
  expect(await under({ type: 'corrupt', mode: 'empty-arrays' }, [new User()])).toEqual({
    got: [],
    warnings: [],
  });
});

test.for([
  [merge({ tags: [] }), new User(), 'an instance of User'],
  [{ type: 'corrupt', mode: 'empty-arrays' }, { user: new User() }, 'an instance of User'],
  [{ type: 'corrupt', mode: 'empty-arrays' }, new Set([1]), 'an instance of Set'],
  [merge({ a: 1 }), undefined, 'it is not JSON'],
  [merge({ a: 1 }), ['x'.repeat(2 ** 20)], 'the limit is 1024 KB'],
])('%j leaves alone what it cannot change, and says so (%#)', async ([action, value, reason]) => {
  const { got, warnings } = await under(action, value);
  expect(got).toBe(value);
  expect(warnings).toEqual([expect.stringMatching(`^f\\(\\): The result was left alone: .*${reason}`)]);
});

test('an error is held like a result, and no rewrite hides it', async () => {
  const { pipeline } = listen(
    rule({ call: 'f' }, { type: 'rewrite', response: { body: '1' } }),
    rule({ call: 'f' }, { ...HOLD, stage: 'response' }),
  );
  const error = new Error('no');
  const call = faultable('f', () => Promise.reject(error))();
  const { id } = await pipeline.held.added.next();
  expect(() => pipeline.held.release(id, { type: 'throttle', latencyMs: 1 })).toThrow(
    'cannot act on a function',
  );
  pipeline.held.release(id);
  await expect(call).rejects.toBe(error);
  expect(pipeline.warnings.list()).toEqual([expect.stringContaining('the function threw Error: no')]);
});

test('a rule can pick calls by their arguments, and change them', async () => {
  const { pipeline } = listen(
    rule(
      { call: 'db.*', body: { id: 7 } },
      { type: 'rewrite', request: { body: '[{"id":8},"[Function]"]' } },
    ),
  );
  const save = faultable('db.save', async (...args) => args);
  expect([await save({ id: 7 }, listen), await save({ id: 1 })]).toEqual([[{ id: 8 }, listen], [{ id: 1 }]]);
  await save({ id: 7, text: 'x'.repeat(2 ** 20) });
  expect(pipeline.warnings.list()).toEqual([expect.stringContaining('the arguments could not be compared')]);
});

test('a copy of JSON is exact, any copy turns back into its value, and a moved date stays a date', () => {
  fc.assert(
    fc.property(
      fc.jsonValue(),
      fc.anything({ withBigInt: true, withDate: true, withMap: true }),
      (json, any) => {
        expect(new CopiedValue(json, 1e6).copy).toEqual({ json: JSON.stringify(json) });
        const list = [any];
        const copied = new CopiedValue(list, 1e6);
        expect(copied.restore(JSON.parse(copied.copy.json))).toBe(list);
      },
    ),
  );
  const rows = [{ at: new Date(1) }, { at: new Date(2) }];
  const copied = new CopiedValue(rows, 1e6);
  expect(copied.restore(JSON.parse(copied.copy.json).slice(1))).toEqual([rows[1]]);
  expect(new CopiedValue(new Array(2 ** 31), 1e6).copy).toEqual({
    problem: expect.stringContaining('limit'),
  });
});

test('a wildcard fits as the same regular expression does', () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  fc.assert(
    fc.property(text('ab*'), text('ab'), (pattern, name) => {
      expect(fitsWildcard(pattern, name)).toBe(new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(name));
    }),
  );
});

test.for([
  [{ path: '/a' }, HOLD, 'match.call: names a function'],
  [{ message: {} }, HOLD, 'match.call: names a function'],
  [{ call: ' ' }, HOLD, 'match.call: must not be empty'],
  [{}, { type: 'throttle', latencyMs: 1 }, 'use "delay"'],
  [{}, { type: 'close' }, '"close" cannot act on a function'],
  [{}, { type: 'corrupt', mode: 'truncate' }, 'use "null-fields" or "empty-arrays"'],
  [{}, { type: 'respond', headers: { A: '1' } }, 'only with "json", "body" and "status"'],
  [{}, { type: 'respond', status: 302 }, 'cannot redirect'],
  [{}, { type: 'rewrite', request: { url: '/b' } }, 'only through "request.body"'],
  [{}, { type: 'rewrite', request: { body: '{}' } }, 'a JSON list'],
  [{}, { type: 'rewrite', response: { body: 'oops' } }, 'the result as JSON'],
])('a rule for a function with %j and %j is refused', ([match, action, message]) => {
  expect(() => rule({ call: 'f', ...match }, action)).toThrow(message);
});

test('rules for functions and for requests never meet, and the first kind leaves the network alone', () => {
  const [forCalls, forRequests] = [rule({ call: '*' }), rule({})];
  const pipeline = new Pipeline();
  pipeline.setRules([forCalls, forRequests, rule({ regex: 'call' })]);
  expect(pipeline.rules.matching(requestOfCall('f', SITE))).toEqual([forCalls]);
  expect(pipeline.rules.matching(request('/f'))).toEqual([forRequests]);
  expect(blockConditions(forCalls)).toEqual([]);
  const state = initialState(SITE);
  expect(
    setupFor({ ...state, ...withChoices(state, { armedSite: SITE }) }, () => [forCalls], new Set()),
  ).toMatchObject({
    needsDebugger: true,
    pausesNavigation: false,
  });
});

test('a forged report gets no row, speaks only for its own origin, and never leaves a call hanging', () => {
  const [pipeline, sent, rows, problems] = [new Pipeline(), [], [], []];
  const calls = new FunctionCalls({
    ...{ pipeline, origin: SITE, isAsleep: () => false },
    send: (command) => sent.push(command),
    onProblem: (problem) => problems.push(problem),
    addRow: (call) => rows.push(call) && { tracer: pipeline.tracerFor(call) },
  });
  const called = (id, more) =>
    calls.receive({ kind: 'called', id, name: 'f', args: {}, isWaiting: false, ...more });
  for (const junk of [null, 'x', { kind: 'finished', id: 9, outcome: { threw: 'x' } }]) calls.receive(junk);
  called(1, { name: 'x'.repeat(201) });
  called(2, { args: { json: 5 } });
  expect([rows, sent]).toEqual([[], [1, 2].map((id) => ({ kind: 'run', id }))]);
  for (let id = 0; id <= 10_000; id++) called(id, { caller: 'https://bank.example' });
  expect([rows.length, rows[0].caller, problems]).toEqual([
    10_000,
    SITE,
    [expect.stringContaining('10,000')],
  ]);
});

test('trust goes by the origin that made the call, and by who chooses the arguments', () => {
  const foreign = requestOfCall('f', 'https://bank.example');
  expect(accessesOfAction(merge({}), foreign, SITE)).toEqual([
    { url: 'https://bank.example', to: 'rewrite the traffic of' },
  ]);
  const risks = [
    { type: 'rewrite', request: { body: '[]' } },
    { type: 'respond', body: 'a (b)' },
  ].map((action) => describeRisk(rule({ call: 'f' }, action), SITE));
  expect(risks).toEqual(['it chooses the arguments of a function', undefined]);
});

test('a rule for a function has its own words, and a name in brackets is no path', () => {
  expect([
    describeRule(
      rule({ call: 'db.save', body: { id: 1 } }, { ...HOLD, stage: 'response' }, { when: { times: 1 } }),
    ),
    describeRule(rule({ call: '*' }, { type: 'respond', status: 500 })),
  ]).toEqual([
    'Hold the result of db.save() with {"id":1} in its arguments, next call only',
    'Make every function throw with status 500',
  ]);
  expect(['todos/list()', '*()', '/Count()', 'GET /Count()'].map(endpoint)).toEqual([
    { call: 'todos/list' },
    { call: '*' },
    { path: '/Count()' },
    { path: '/Count()', methods: ['GET'] },
  ]);
});

test('an exported Playwright test leaves functions out, and says so', () => {
  const match = { call: 'f' };
  const scenario = scenarioOf('s', [
    { type: 'arm', match, action: { type: 'block' } },
    { type: 'waitForResponse', match },
  ]);
  const { pieces, omissions } = convert({ kind: 'scenario', scenario }, 'playwright');
  expect([...pieces].join('')).not.toMatch(/abort|page\.waitForResponse/);
  expect(omissions).toEqual([
    expect.stringContaining('faultable'),
    expect.stringContaining('waitForResponse'),
  ]);
});
