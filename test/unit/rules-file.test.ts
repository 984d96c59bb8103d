import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeText } from '../../src/base/bytes.ts';
import { stringifyJson } from '../../src/base/json.ts';
import { parseRule } from '../../src/rules/rule.ts';
import { openFile } from '../../src/session/open-file.ts';

const SAMPLE = readFileSync('test/formats/rules.v1.json', 'utf8').replace('No ads', 'Café');
const BLOCK = { type: 'block' };
const file = (rules, more = {}) =>
  encodeText(JSON.stringify({ format: 'faultline.rules', version: 1, rules, ...more }));

test.for([
  ['UTF-8', Buffer.from(SAMPLE)],
  ['UTF-8 with a mark and CRLF', Buffer.from(`\uFEFF${SAMPLE.replaceAll('\n', '\r\n')}`)],
  ['UTF-16LE', Buffer.from(`\uFEFF${SAMPLE}`, 'utf16le')],
  ['UTF-16BE with no mark', Buffer.from(SAMPLE, 'utf16le').swap16()],
])('a version 1 file opens whole in %s', ([, bytes]) => {
  expect(openFile(bytes).rules).toEqual(JSON.parse(SAMPLE).rules);
});

test.for([
  [{ action: BLOCK }, 'match: is required'],
  [{ match: [], action: BLOCK }, 'match: must be an object, not a list'],
  [{ match: { method: 'GET' }, action: BLOCK }, 'match.method: is not a known field'],
  [{ match: { url: 7 }, action: BLOCK }, 'match.url: must be text, not 7'],
  [{ match: { methods: [] }, action: BLOCK }, 'match.methods: must not be an empty list'],
  [{ match: { types: ['ajax'] }, action: BLOCK }, /^match.types\[0\]: must be "document", .* not "ajax"$/],
  [
    { match: { origin: 'localhost:3000' }, action: BLOCK },
    'match.origin: must be an origin, such as https://api.example.com',
  ],
  [{ match: { path: '/a?b=1' }, action: BLOCK }, 'match parameters with "query"'],
  [{ match: {}, when: { probability: 50 }, action: BLOCK }, 'when.probability: must be from 0 to 1'],
  [{ match: {}, action: { type: 'explode' } }, /^action.type: must be "block", .* not "explode"$/],
  [
    { match: {}, action: { type: 'respond', status: 99 } },
    'action.status: must be a whole number from 200 to 599',
  ],
  [
    { match: {}, action: { type: 'respond', headers: { A: ['1', '2\n'] } } },
    'action.headers.A[1]: must not contain a line break',
  ],
  [
    { match: {}, action: { type: 'respond', headers: { 'A B': '1' } } },
    'action.headers.A B: is not a valid header name',
  ],
  [{ match: {}, action: { type: 'respond', body: '', json: 1 } }, 'action: takes only one of'],
  [
    { match: {}, action: { type: 'rewrite', request: { url: 'javascript:1' } } },
    'action.request.url: must be an http or https URL',
  ],
])('%j is refused with %s', ([input, message]) => {
  expect(() => parseRule(input)).toThrow(message);
});

test.for([
  ['', 'The file is empty'],
  ['<!doctype html>', 'The file is not JSON: it starts with "<!doctype html>"'],
  ['{\n "a": 1,,\n}', 'not valid JSON: property name expected at line 2, column 9'],
  ['/* one\r\n two 😀 */ { // "three\n /* four */ "a": [1,] "b": 2 }', 'comma expected at line 3, column 23'],
  ['{ "a": [,] }', 'value expected at line 1, column 9'],
  ['{ "a":, }', 'value expected at line 1, column 7'],
  ['{\n  /* "a": 1 }', 'the comment at line 2, column 3 never ends'],
  ['// Nothing yet\n', 'The file has only comments'],
  ['{ "a": 1, // and', 'The file is cut off: it ends at line 1, column 10'],
  ['GET /api/*', 'The file is not JSON: it starts with "GET /api/*"'],
  ['{\n "a": "unfini', 'The file is cut off: it ends at line 2, column 14'],
  ['{"steps":[{"type":"close"}]}', 'title: is required'],
  ['{"name":"a package"}', 'not a file that Faultline opens'],
  [Buffer.from('{\n"é":1}', 'latin1'), 'not UTF-8 or UTF-16 text (line 2, column 2)'],
  [file([], { version: 2 }), 'version: is 2, but this Faultline reads up to 1'],
  [file([1, 2].map(() => ({ id: 'a', match: {}, action: BLOCK }))), 'rules[1].id: "a" is used twice'],
])('a bad file (%#) names its cause', ([content, message]) => {
  expect(() => openFile(Buffer.from(content))).toThrow(message);
});

test('comments, trailing commas and "$schema" change nothing, in text or in a long number', () => {
  const text = `// It's for "staging", {not} production
{
  "$schema": "./node_modules/faultline/schemas/rules.json",
  "format": "faultline.rules", /* 12345678901234567890 */ "version": 1,
  "rules": [
    { "id": "a", "match": { "url": "http://a/*/b,]" }, "action": { "type": "respond", "json": [9007199254740993,/**/],},},
    // { "id": "b" },
  ], // The end
} //`;
  expect(stringifyJson(openFile(encodeText(text)).rules)).toBe(
    '[{"id":"a","enabled":true,"match":{"url":"http://a/*/b,]"},"action":{"type":"respond","json":[9007199254740993]}}]',
  );
});

test('an error lists the allowed values once', () => {
  const rules = ['explode', 'melt'].map((type) => ({ match: {}, action: { type } }));
  expect(() => openFile(file(rules))).toThrow(
    /^rules\[0\].action.type: must be "block", .* not "explode"; rules\[1\].action.type: must be one of the same values, not "melt"$/,
  );
});

test('the limits hold just under and just over', () => {
  const many = (length) => file(Array.from({ length }, () => ({ match: {}, action: BLOCK })));
  expect(openFile(many(5000)).rules).toHaveLength(5000);
  expect(() => openFile(many(5001))).toThrow('the limit is 5,000');

  // The file, its list, the rule and its action are the first four levels.
  const nested = (levels) =>
    file([
      {
        match: {},
        action: { type: 'respond', json: JSON.parse('['.repeat(levels - 4) + ']'.repeat(levels - 4)) },
      },
    ]);
  expect(openFile(nested(100)).rules).toHaveLength(1);
  expect(() => openFile(nested(101))).toThrow('limit of 100 levels');

  const padded = (bytes) => Buffer.alloc(bytes, ' ').fill(file([]), 0, file([]).length);
  expect(openFile(padded(256 * 1024 * 1024)).rules).toEqual([]);
  expect(() => openFile(padded(256 * 1024 * 1024 + 1))).toThrow('the limit is 256 MB');
});
