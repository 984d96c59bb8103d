import { describe, expect, test } from 'vitest';
import { nameOf } from '../../src/rules/endpoints/endpoint.ts';
import { chooseEndpoints } from '../../src/sweep/plan/choose-endpoints.ts';
import { findEndpoints } from '../../src/sweep/plan/find-endpoints.ts';
import { cleanRun, harEntry } from '../support/sessions.ts';

const TYPED = cleanRun({ points: [{ snapshot: { nodes: [{ kind: 'field', text: 'Hi there' }] } }] });
const found = (...entries) => findEndpoints({ entries, site: 'https://recorded.invalid' }, TYPED);
const answer = (url, type, text = '', headers = {}) =>
  harEntry('GET', url, 200, text, {
    response: {
      headers: Object.entries({ 'Content-Type': type, ...headers }).map(([name, value]) => ({ name, value })),
    },
  });
const json = (url, value, headers = {}) => answer(url, 'application/json', JSON.stringify(value), headers);
const post = (url, body, value) =>
  harEntry('POST', url, 200, JSON.stringify(value), {
    request: { postData: { text: JSON.stringify(body) } },
  });
const FROM_DISK = { 'Last-Modified': 'Thu, 01 Jan 2026 00:00:00 GMT' };

test.for([
  ['/views/main.html', 'text/html', {}, 'static file'],
  ['/types/util.d.ts', 'video/mp2t', {}, 'static file'],
  ['/icons/star.svg', 'image/svg+xml', {}, 'static file'],
  ['/chunk?v=2', 'text/javascript', {}, 'static file'],
  ['/keymap.json', 'application/json', FROM_DISK, 'static file'],
  ['/assets/i18n/de.json', 'application/json', {}, 'static file'],
  ['/socket.io/?EIO=4&transport=polling', 'text/plain', {}, 'transport'],
  ['/chat/123/abcdefgh/xhr_streaming', 'text/plain', {}, 'transport'],
  ['/updates', 'text/event-stream', {}, 'transport'],
  ['/topics.json', 'application/json', {}, undefined],
  ['/api/topics.json', 'application/json', FROM_DISK, undefined],
  ['/packages/chart.js', 'application/json', {}, undefined],
  ['/fragments/cart', 'text/html', {}, undefined],
])('%s, of the type %s with %j, is left out as: %s', ([url, type, headers, reason]) => {
  expect(found(answer(url, type, '', headers))[0].leftOut).toBe(reason);
});

test.for([
  [answer('/a', 'text/html', '<p>Hi</p>'), 'malformed-json null-fields empty-arrays'],
  [harEntry('DELETE', '/a', 204), 'malformed-json null-fields empty-arrays'],
  [harEntry('GET', '/a', 401, '{"errors":["who?"]}'), 'malformed-json null-fields empty-arrays'],
  [json('/a', []), 'null-fields empty-arrays'],
  [json('/a', { name: 'Ann', tags: [] }), 'empty-arrays'],
  [answer('/a', 'text/plain', '{ "tags": [1] }'), ''],
])('the faults that cannot change answer %# are skipped', ([entry, skipped]) => {
  expect(found(entry)[0].skipped.join(' ')).toBe(`${skipped} reorder double-submit cut`.trim());
});

const EMPTY_LISTS = { type: 'corrupt', mode: 'empty-arrays' };
const zeroing = (mergeJson) => ({ type: 'rewrite', response: { mergeJson } });

test.for([
  [
    json('/a', { items: [1], meta: { totalCount: 9, page: 1 } }),
    'read',
    [EMPTY_LISTS, zeroing({ meta: { totalCount: 0 } })],
  ],
  [json('/a', { unread: 3, id: 7 }), 'read', [zeroing({ unread: 0 })]],
  [json('/a', { name: 'Ann' }), 'read', []],
  [answer('/a', 'text/plain', 'A readme'), 'read', [{ type: 'corrupt', mode: 'empty' }]],
  [post('/graphql', { query: 'query A { a }' }, { data: { a: [1] } }), 'read', [EMPTY_LISTS]],
  [post('/graphql', { query: 'mutation A { a }' }, { data: { count: 1 } }), 'write', []],
  [post('/comments', { text: 'Hi there' }, { id: 1 }), 'edit', []],
  [post('/track', { text: 'Hi there' }, { id: 1 }), 'write', []],
  [post('/search', { text: 'Hi there' }, [1]), 'write', [EMPTY_LISTS]],
  [harEntry('PUT', '/a', 200, '[1]'), 'edit', []],
])('call %# has its purpose, and its true empty answer', ([entry, purpose, emptying]) => {
  expect(found(entry)[0]).toMatchObject({ purpose, emptying });
});

describe('choosing endpoints', () => {
  const ENDPOINTS = found(
    ...['/api/todos', '/api/todos/7', '/me'].map((path) => json(path, {})),
    post('/api/todos', {}, {}),
    post('/graphql', { query: 'query Cart { a }' }, {}),
    answer('/view.html', 'text/html'),
  );
  const chosen = (choice) =>
    chooseEndpoints(ENDPOINTS, choice).chosen.map(({ endpoint }) => nameOf(endpoint));

  test.for([
    ['/api/todos', ['GET /api/todos', 'POST /api/todos']],
    ['post /api/todos', ['POST /api/todos']],
    ['/api/todos/7', ['GET /api/todos/:id']],
    ['GET /api/*', ['GET /api/todos', 'GET /api/todos/:id']],
    ['todos/', ['GET /api/todos/:id']],
    ['Cart', ['POST /graphql Cart']],
    ['*.html', ['GET /view.html']],
  ])('"%s" includes %j', ([pattern, names]) => {
    expect(chosen({ include: [pattern] })).toEqual(names);
  });

  test('an exclusion wins, and a static file stays out until it is included', () => {
    expect(chosen({ exclude: ['/api/*'] })).toEqual(['GET /me', 'POST /graphql Cart']);
    expect(chosen({ include: ['*'], exclude: ['/api/*', 'POST *'] })).toEqual(['GET /me', 'GET /view.html']);
  });

  test('a pattern that matches nothing is never passed over', () => {
    expect(() => chosen({ include: ['/tods('] })).toThrow(
      '"/tods(" matches no endpoint. There are: GET /api/todos, ',
    );
    expect(chooseEndpoints(ENDPOINTS, { exclude: ['/tods'] }).notices).toEqual([
      expect.stringContaining('"/tods"'),
    ]);
  });
});

test.for([
  [[], true],
  [{ items: [], total: 0, meta: { page: 1 } }, true],
  [{ items: [1] }, false],
  [{ themes: [], header: { title: 'Shop' } }, false],
])('whether %j is an empty list', ([value, isEmpty]) => {
  expect(found(json('/a', value))[0].isEmptyAnyway).toBe(isEmpty);
});
