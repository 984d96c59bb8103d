import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { readRule } from '../../src/node/rule-input.ts';
import { block, hold } from '../../src/scenario/index.ts';

const action = { type: 'hold' };

test.for([
  [{ match: /api\/todos$/, action }, 'api\\/todos$'],
  [{ match: /todos/gi, action }, '(?i)todos'],
  [{ match: runInNewContext('/todos/'), action }, 'todos'],
  [hold(/todos/), 'todos'],
])('a regular expression is a match on the URL, and not on every request (%#)', ([input, regex]) => {
  expect(readRule(input).match).toEqual({ regex });
});

test.for([
  [() => ({ match: new URL('http://app.test/a'), action }), /^A match is .* of the type URL$/],
  [() => ({ match: (url) => url.includes('a'), action }), /^A match is .* of the type Function$/],
  [() => block(new URL('http://app.test/a')), /^A match is .* of the type URL$/],
  [() => ({ match: /a(?=b)/, action }), 'match.regex: is not a valid RE2 expression'],
  [() => ({ match: { query: new URLSearchParams('a=1') }, action }), /^match.query: .* URLSearchParams$/],
  [() => ({ match: { headers: new Map([['a', '1']]) }, action }), /^match.headers: .* Map$/],
  [
    () => ({ match: '/a', action: { type: 'respond', headers: new Headers({ a: '1' }) } }),
    /^action.headers: .* Headers$/,
  ],
  [() => ({ match: { body: /milk/ }, action }), /^match.body: /],
])('an object whose content is not in its fields is refused (%#)', ([make, message]) => {
  expect(() => readRule(make())).toThrow(message);
});
