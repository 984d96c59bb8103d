import fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { handoverFor } from '../../src/network/cdp/head-changes.ts';
import { GateMessageSchema } from '../../src/network/gate/message-schema.ts';
import { needsNetwork } from '../../src/network/gate/needs-network.ts';
import { deliveryOf } from '../../src/network/gate/script-view.ts';
import { SentCalls } from '../../src/network/gate/sent-calls.ts';
import { explainNearest } from '../../src/network/log/nearest-request.ts';
import { Pipeline } from '../../src/network/pipeline.ts';
import { Warnings } from '../../src/network/warnings.ts';
import { toHeaders } from '../../src/rules/headers.ts';
import { MemoryExchange } from '../support/memory-exchange.ts';
import { request, rule } from '../support/rules.ts';

const OWN = new URL(request('/').url).origin;
const call = (url, options = {}) => ({
  ...{ request: request(url), origin: OWN, mode: 'cors', credentials: 'same-origin', redirect: 'follow' },
  ...options,
});
const head = (headers, status = 200) => ({ status, headers: toHeaders(headers) });

describe('a gate is given no more than script could see', () => {
  test('never a cookie, and of another origin’s response only what CORS allows', () => {
    const options = fc.record({
      mode: fc.constantFrom('cors', 'no-cors', 'same-origin'),
      credentials: fc.constantFrom('include', 'omit', 'same-origin'),
    });
    const allowed = fc.constantFrom(null, '*', OWN, 'https://third.example');
    fc.assert(
      fc.property(options, allowed, (chosen, origin) => {
        const headers = {
          'Set-Cookie': 'id=secret',
          'X-Key': 'secret',
          'Access-Control-Allow-Origin': origin,
        };
        const delivery = deliveryOf(head(headers), new Uint8Array(1), call('https://api.example/a', chosen));
        const isAllowed =
          chosen.mode === 'cors' && chosen.credentials !== 'include' && ['*', OWN].includes(origin);
        expect([delivery.kind === 'response', JSON.stringify(delivery).includes('secret')]).toEqual([
          isAllowed,
          false,
        ]);
      }),
    );
  });

  test.for([
    ['/a', { request: { headers: { 'X-Beta': '1' } } }, true, false],
    ['/a', { request: { headers: { Cookie: 'a=1' } } }, true, true],
    ['/a', { request: { url: 'https://api.example' } }, true, true],
    ['https://api.example/a', { request: { headers: { Authorization: 'secret' } } }, true, true],
    ['https://api.example/a', { response: { body: 'secret' } }, true, false],
    ['https://api.example/a', { response: { body: 'secret' } }, false, true],
  ])(
    'whether a rewrite of %s with %j, in the site’s frame or not (%s), is left to the network',
    ([url, changes, isSite, isLeft]) => {
      expect(needsNetwork(rule({}, { type: 'rewrite', ...changes }), call(url), isSite)).toBe(isLeft);
    },
  );

  test.for([
    [{}, true],
    [{ type: 'document' }, false],
    [{ url: 'file:///a' }, false],
    [{ headers: [{ name: 'a', value: 'b\r\nc: d' }] }, false],
  ])('whether a call with %j is believed', ([changes, isBelieved]) => {
    const { mode, credentials, redirect } = call('/a');
    const forged = { ...request('/a'), type: 'fetch', ...changes };
    const message = { kind: 'call', id: 1, request: forged, options: { mode, credentials, redirect } };
    expect(v.is(GateMessageSchema, message)).toBe(isBelieved);
  });
});

test('a call that was sent on spares one request of the page’s, and not a later one of the worker’s own', () => {
  const calls = new SentCalls();
  const claim = (url, byServiceWorker) => calls.claim({ request: request(url), id: url, byServiceWorker });
  const sent = calls.add(request('/a'), new Set(['rule']));
  expect([claim('/b', true), claim('/a', false), claim('/a', false), claim('/b', true)]).toEqual([
    undefined,
    sent,
    undefined,
    undefined,
  ]);
  calls.onAnswered(sent);
  expect(claim('/a', true)).toBeUndefined();
});

test.for([
  ['document', { 'X-One': '1' }, 5, 'head'],
  ['document', { 'X-Frame-Options': 'DENY' }, null, 'whole'],
  ['document', { 'Content-Security-Policy': null }, null, 'liftedPolicy'],
  ['image', { 'Content-Security-Policy': null }, 5, 'head'],
  ['xhr', { 'Content-Type': 'text/plain' }, 5, 'whole'],
  ['xhr', { 'Content-Type': 'text/plain' }, null, 'whole'],
  ['fetch', { 'Content-Type': 'text/plain' }, null, 'head'],
  ['eventsource', { 'Content-Type': 'text/plain' }, null, 'headWithOldType'],
  ['xhr', { 'Set-Cookie': 'a=1' }, 5_000_000, 'head'],
])('a %s with %j and the length %s is handed over as %s', ([type, changes, length, handover]) => {
  const before = { 'Content-Security-Policy': 'sandbox', 'Content-Length': length && String(length) };
  expect(handoverFor(type, head(before), head({ ...before, ...changes }))).toBe(handover);
});

test('the nearest request is the one most like the match, and one that matches comes first', () => {
  const seen = ['/', '/api/todos', '/api/users', '/app.js'].map((path) => ({ request: request(path) }));
  const nearest = (match, requests = seen) => explainNearest(rule(match, { type: 'block' }), requests);
  expect(nearest({ path: '/api/user' })).toContain('/api/users (path: /api/users does not fit /api/user)');
  expect(nearest({ path: '/api/todos', methods: 'PUT' })).toContain(
    '/api/todos (methods: it is GET, not PUT)',
  );
  expect(nearest({ path: '/' })).toContain(`${OWN}/ (it matches, but`);
  expect(nearest({}, [])).toBe('No request was seen.');
});

test('a header that could not be kept is refused, and one that Chrome will not act on is named', async () => {
  const mock = (headers) => rule({}, { type: 'respond', headers });
  expect(() => mock({ constructor: 'a' })).toThrow('action.headers: cannot have the name "constructor"');
  const pipeline = new Pipeline();
  pipeline.setRules([mock({ 'Clear-Site-Data': '"*"', 'Content-Length': '9' })]);
  const exchange = new MemoryExchange(request('/a'));
  await pipeline.run(exchange);
  expect(exchange.outcome.headers).toMatchObject({ 'Clear-Site-Data': '"*"', 'Content-Length': '9' });
  expect(pipeline.warnings.list()).toEqual([
    expect.stringContaining('Clear-Site-Data'),
    expect.stringContaining('Content-Length'),
  ]);
});

test('warnings are kept once each, up to a limit that is then named', () => {
  const warnings = new Warnings();
  for (let count = 0; count < 500; count++) warnings.add(`warning ${count >> 1}`);
  expect(warnings.list().slice(199)).toEqual(['warning 199', 'Only the first 200 warnings are kept.']);
});
