import { expect, test } from 'vitest';
import { describeMatch } from '../../src/rules/describe.ts';
import { operationNames } from '../../src/rules/endpoints/graphql.ts';
import { Matcher } from '../../src/rules/matcher.ts';
import { request, rule } from '../support/rules.ts';

const matches = (match, ...args) => new Matcher(rule(match).match).matches(request(...args));

test.for([
  [{ url: '/a.b' }, '/a.b', '/axb'],
  [{ url: 'b*z' }, '/b/c?z', '/z/b/'],
  [{ url: '  https://APP.Example/Todos\n' }, '/Todos?x', '/todos'],
  [{ url: 'App.Example' }, '/', 'https://other.test/app.example'],
  [{ url: '*.Example/x' }, '/x', '/X'],
  [{ url: 'bücher.example' }, 'https://bücher.example/', 'https://bucher.example/'],
  [{ url: 'q=crème brûlée' }, '/?q=cr%c3%a8me+br%C3%BBl%C3%A9e', '/?q=creme+brulee'],
  [{ url: 'caf%C3%A9' }, '/café', '/cafe'],
  [{ url: 'f={"a"}' }, '/?f=%7B%22a%22%7D', '/?f={a}'],
  [{ url: '/todos' }, '/todos#x', '/#/todos'],
  [{ url: '#/todos' }, '/#/todos', '/todos'],
  [{ path: 'api/todos' }, '/api/todos?x=1#y', '/v2/api/todos'],
  [{ path: '/a/:id' }, '/a/1', '/a/'],
  [{ path: '/a/:id.json' }, '/a/1.json', '/a/1/2.json'],
  [{ path: '/a:batch' }, '/a:batch', '/a:other'],
  [{ path: '*.png' }, '/a/b.png', '/a?b.png'],
  [{ path: '*/todos' }, '/todos', '/mytodos'],
  [{ path: '*example*' }, '/an/example', '/'],
  [{ path: '/a b' }, '/a%20b', '/a+b'],
  [{ origin: 'HTTPS://App.Example:443/' }, '/', 'https://app.example.org/'],
  [{ origin: ['https://a.test', 'https://b.test'] }, 'https://b.test/', 'https://b.test:8/'],
  [{ query: { tag: 'b' } }, '/?tag=a&tag=b', '/?tag=ab'],
  [{ query: { tag: ['a', 'b'] } }, '/?tag=b&tag=c&tag=a', '/?tag=a&tags=b'],
])('%j accepts %s and not %s', ([match, hit, miss]) => {
  expect([matches(match, hit), matches(match, miss)]).toEqual([true, false]);
});

test('an empty match accepts everything, and all given conditions must hold', () => {
  expect(matches({}, '/')).toBe(true);
  expect(matches({ path: '/a', methods: 'put' }, '/a', { method: 'PUT' })).toBe(true);
  expect(matches({ path: '/a', methods: 'put' }, '/a')).toBe(false);
});

test('a body matches as text, as a decoded form, or as a subset of JSON', () => {
  const form = [{ name: 'Content-Type', value: 'application/x-www-form-urlencoded' }];
  expect(matches({ body: 'name=Zoë B' }, '/', { body: 'name=Zo%C3%AB+B', headers: form })).toBe(true);
  const body = '{"items":[{"id":1,"n":2},{"id":2}],"note":null}';
  expect(matches({ body: { items: [{ id: 2 }], note: null } }, '/', { body })).toBe(true);
  expect(matches({ body: { missing: null } }, '/', { body })).toBe(false);
  expect(matches({ body: { items: [] } }, '/', { body: 'not JSON' })).toBe(false);
});

test('patterns that would make a backtracking engine hang are answered', () => {
  const url = `/${'a'.repeat(5000)}!`;
  expect([matches({ regex: '(a+)+$' }, url), matches({ path: `/${'*a'.repeat(30)}` }, url)]).toEqual([
    false,
    false,
  ]);
});

test.for([
  [{ query: 'mutation Save($a: Int) { a }' }, ['Save']],
  [{ query: 'fragment F on T { a }\nquery\n  Load @live { ...F }' }, ['Load']],
  [{ query: 'query A { a } query B { b }', operationName: 'B' }, ['B']],
  [{ query: '{ search(text: "} query Fake {") }' }, []],
  [{ operationName: 'Persisted', extensions: {} }, ['Persisted']],
  [{ query: 'query about cats' }, []],
])('%j runs the operations %j', ([body, names]) => {
  expect(operationNames(request('/', { body: JSON.stringify(body) }))).toEqual(names);
});

const FORM = 'application/x-www-form-urlencoded';
const multipart = (fields) =>
  `${Object.entries(fields)
    .map(([name, value]) => `--Ab=1\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`)
    .join('')}--Ab=1--\r\n`;
const MULTIPART = 'Multipart/Form-Data; Boundary="Ab=1"';

test.for([
  [FORM, 'query=query+Cart+%7B+a+%7D', ['Cart']],
  [`${FORM.toUpperCase()} ; charset=UTF-8`, 'operationName=Cart&extensions=%7B%7D', ['Cart']],
  [FORM, '{"operationName":"Cart"}', ['Cart']],
  [FORM, 'query=Cart', []],
  ['text/plain', 'operationName=Cart', []],
  ['Application/GraphQL ; charset=utf-8', 'query Cart { a }', ['Cart']],
  [MULTIPART, multipart({ query: 'query Cart {\r\n\r\n a }' }), ['Cart']],
  [
    'multipart/form-data',
    multipart({ query: 'query A { a } query Cart { b }', operationName: 'Cart' }),
    ['Cart'],
  ],
  [MULTIPART, multipart({ operations: '{"query":"mutation Cart { a }"}', map: '{}' }), ['Cart']],
  [MULTIPART, multipart({ operations: '[{"operationName":"A"},{"operationName":"Cart"}]' }), ['A', 'Cart']],
  [MULTIPART, multipart({ 'file"; filename="query': 'query Cart { a }' }), []],
])('a body of the type %s, %j, runs the operations %j', ([value, body, names]) => {
  expect(operationNames(request('/', { body, headers: [{ name: 'content-type', value }] }))).toEqual(names);
});

test('a list in a query has a sentence and explains a miss, and must not be empty', () => {
  const { match } = rule({ query: { tag: ['a', 'b'] } });
  expect(describeMatch(match)).toBe('every request with ?tag=a and ?tag=b');
  expect(new Matcher(match).explainMiss(request('/?tag=a'))).toEqual(['query: tag is "a", not "a" and "b"']);
  expect(() => rule({ query: { tag: [] } })).toThrow('match.query.tag: must not be an empty list');
});
