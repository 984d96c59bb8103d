import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withoutCredentials } from '../../src/rules/credentials.ts';
import { describeRule } from '../../src/rules/describe.ts';
import { foldIds } from '../../src/rules/endpoints/id-folder.ts';
import { applyEdit, merge } from '../../src/rules/list-edit.ts';
import { describeRisk } from '../../src/rules/risk.ts';
import { rule } from '../support/rules.ts';

const SITE = 'https://app.example';

test('undoing any edit gives the list back', () => {
  const ids = fc.shuffledSubarray([...'abcdef']);
  const put = ids.chain((list) =>
    fc.tuple(
      ...list.map((id) =>
        fc.record({
          rule: fc.constant({ id, edited: true }),
          index: fc.option(fc.nat(6), { nil: undefined }),
        }),
      ),
    ),
  );
  fc.assert(
    fc.property(ids, put, ids, (before, put, remove) => {
      const original = before.map((id) => ({ id }));
      const { rules, undo } = applyEdit(original, { put, remove });
      expect(applyEdit(rules, undo).rules).toEqual(original);
    }),
  );
});

test('an import overwrites nothing and makes no twins', () => {
  const mine = [rule({ path: '/a' }, undefined, { id: 'x' })];
  const theirs = [rule({ path: '/b' }, undefined, { id: 'x' }), rule({ path: '/a' })];
  const { rules } = applyEdit(mine, merge(mine, theirs));
  expect(rules.map(({ match }) => match.path)).toEqual(['/a', '/b']);
  expect(new Set(rules.map(({ id }) => id)).size).toBe(2);
});

test.for([
  [
    rule({ path: '/api/todos/:id', methods: ['PUT'], origin: SITE }, { type: 'hold' }),
    'Hold PUT /api/todos/:id',
  ],
  [rule({}), 'Block every request'],
  [
    rule({ origin: 'https://ads.test', types: ['script'] }),
    'Block every request on https://ads.test (script)',
  ],
  [rule({ url: 'cdn' }, { type: 'fail', error: 'timedout' }), 'Fail URLs containing cdn as timed out'],
  [
    rule({ graphql: 'Save' }, { type: 'respond', status: 503 }, { when: { skip: 1, times: 2 } }),
    'Answer Save with 503, after 1 call, 2 times',
  ],
  [
    rule({ methods: ['POST'] }, { type: 'delay', ms: 1500 }, { when: { probability: 0.07 } }),
    'Delay every POST request by 1.5 s, 7% of the time',
  ],
])('a rule reads as a sentence (%#)', ([input, sentence]) => {
  expect(describeRule(input, SITE)).toBe(sentence);
});

test('only segments that look like ids are folded', () => {
  expect(
    foldIds(
      '/v2/users/42/550e8400-e29b-41d4-a716-446655440000/507f1f77bcf86cd799439011/01ARZ3NDEKTSV4RRFFQ69G5FAV',
    ),
  ).toBe('/v2/users/:id/:id/:id/:id');
  expect(foldIds('/oauth2-callback/deadbeef/notifications')).toBe('/oauth2-callback/deadbeef/notifications');
});

describe('the risk of an imported rule', () => {
  const respond = (fields) => ({ type: 'respond', ...fields });
  test.for([
    [{ type: 'rewrite', request: { url: '//elsewhere.test/x' } }, 'elsewhere.test'],
    [{ type: 'rewrite', request: { url: 'http://127.0.0.1.elsewhere.test' } }, 'elsewhere.test'],
    [respond({ status: 307, headers: { location: 'https://elsewhere.test' } }), 'elsewhere.test'],
    [respond({ headers: { Refresh: '0; url=https://elsewhere.test' } }), 'elsewhere.test'],
    [respond({ body: '<h1>Hello</h1>' }), 'HTML or script'],
    [respond({ base64: btoa('run()'), headers: { 'Content-Type': 'text/plain' } }), 'HTML or script'],
    [{ type: 'rewrite', response: { body: '"<script>run()</script>"' } }, 'HTML or script'],
    [{ type: 'rewrite', response: { headers: { 'Content-Type': 'text/html' } } }, 'HTML or script'],
  ])('%j is named', ([action, words]) => {
    expect(describeRisk(rule({}, action), SITE)).toContain(words);
  });

  test.for([
    { type: 'rewrite', request: { url: 'http://localhost:4000' } },
    { type: 'rewrite', request: { url: '/v2/todos' } },
    respond({ json: { html: '<b>(hi)</b>' } }),
    respond({ body: 'Try again later' }),
    respond({ base64: btoa('<(='), headers: { 'Content-Type': 'image/png' } }),
  ])('%j has none', (action) => {
    expect(describeRisk(rule({}, action), SITE)).toBeUndefined();
  });
});

test('a rule that matched on a credential is exported without it, and switched off', () => {
  const { rule: exported, removed } = withoutCredentials(
    rule({ headers: { 'X-Api-Key': 'k', Accept: 'a' } }),
  );
  expect([exported.match.headers, exported.enabled, removed]).toEqual([
    { Accept: 'a' },
    false,
    ['X-Api-Key'],
  ]);
});
