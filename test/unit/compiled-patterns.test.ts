import fc from 'fast-check';
import { RE2JS } from 're2js';
import { expect, test } from 'vitest';
import { blockConditions } from '../../src/extension/worker/chrome/block-condition.ts';
import { fetchPatterns } from '../../src/network/cdp/fetch-patterns.ts';
import { Matcher } from '../../src/rules/matcher.ts';
import { RuleSet } from '../../src/rules/rule-set.ts';
import { rule } from '../support/rules.ts';

const ORIGINS = [
  'https://app.example',
  'https://app.example:8443',
  'http://api.app.example',
  'https://xn--bcher-kva.example',
];
const WORDS = [
  'a',
  'A',
  'api',
  'app.example',
  'é',
  '%c3%a9',
  'a b',
  'a+b',
  '7',
  '(x)',
  '|',
  '^',
  '\\',
  '{',
  "'",
  ':id',
  '*',
  '.',
];
/** For each type of request, what declarativeNetRequest and Fetch call it. */
const TYPES = {
  document: ['sub_frame', 'Document'],
  script: ['script', 'Script'],
  fetch: ['xmlhttprequest', 'XHR'],
  xhr: ['xmlhttprequest', 'XHR'],
  eventsource: ['xmlhttprequest', 'XHR'],
  ping: ['ping', 'Ping'],
  manifest: ['other', 'Manifest'],
};
const METHODS = ['GET', 'POST', 'OPTIONS', 'PURGE'];

const word = fc.constantFrom(...WORDS);
const sometimes = (arbitrary, freq = 2) => fc.option(arbitrary, { nil: undefined, freq });
const rarely = (arbitrary) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);

/** A request, and a match made from damaged parts of it, so that near misses are as common as hits. */
const cases = fc
  .record({
    origin: fc.constantFrom(...ORIGINS),
    segments: fc.array(word, { maxLength: 3 }),
    query: sometimes(word),
    fragment: sometimes(word),
    method: fc.constantFrom(...METHODS),
    type: fc.constantFrom(...Object.keys(TYPES)),
  })
  .chain(({ origin, segments, query, fragment, method, type }) => {
    const typed = `${origin}/${segments.join('/')}${query ? `?q=${query}` : ''}${fragment ? `#${fragment}` : ''}`;
    const blurred = (text) =>
      fc.oneof(
        { weight: 3, arbitrary: fc.constant(text) },
        fc.constantFrom('*', ':id', text.toUpperCase()),
        word,
      );
    const excerpt = fc
      .tuple(fc.nat(typed.length - 1), fc.integer({ min: 1, max: 30 }))
      .map(([from, length]) => typed.slice(from, from + length));
    const urlCondition = fc.oneof(
      fc.record({
        url: fc
          .array(excerpt.chain(blurred), { minLength: 1, maxLength: 2 })
          .map((parts) => parts.join('*'))
          .filter((text) => text.trim()),
      }),
      fc.record({ path: fc.tuple(...segments.map(blurred)).map((parts) => `/${parts.join('/')}`) }),
      fc.record({
        regex: fc.constantFrom(
          'a$',
          '^https',
          '/\\d',
          'API|api',
          '(?i)%C3',
          'app\\.examplez?',
          'exampl[a-e]/x*a',
          'https{0,1}://\\w+',
          '\\x61pp.ex',
          'example[]a:/]',
        ),
      }),
      fc.constant({}),
    );
    const others = fc.record({
      origin: rarely(fc.subarray(ORIGINS, { minLength: 1 })),
      methods: rarely(fc.subarray(METHODS, { minLength: 1 })),
      types: rarely(fc.subarray(Object.keys(TYPES), { minLength: 1 })),
    });
    return fc.tuple(urlCondition, others).map(([one, other]) => ({
      rule: rule({ ...one, ...other }),
      request: { url: new URL(typed).href, method, type, headers: [] },
    }));
  });

function chromeBlocks(
  { regexFilter, resourceTypes, requestMethods, excludedRequestMethods },
  { url, method, type },
) {
  const name = method === 'PURGE' ? 'other' : method.toLowerCase();
  return (
    RE2JS.compile(regexFilter).test(url) &&
    resourceTypes.includes(TYPES[type][0]) &&
    (requestMethods?.includes(name) ?? true) &&
    !excludedRequestMethods?.includes(name)
  );
}

function chromePauses({ urlPattern, resourceType }, { url, type }) {
  const source = urlPattern.replace(
    /\\?./g,
    (unit) => ({ '*': '.*', '?': '.?' })[unit] ?? `\\u{${unit.at(-1).codePointAt(0).toString(16)}}`,
  );
  return new RegExp(`^${source}$`, 'u').test(url) && (!resourceType || resourceType === TYPES[type][1]);
}

test('a declarativeNetRequest rule blocks exactly what the matcher accepts', () => {
  const outcomes = { true: 0, false: 0 };
  fc.assert(
    fc.property(cases, ({ rule, request }) => {
      const conditions = blockConditions(rule);
      fc.pre(conditions.length > 0);
      const accepted = new Matcher(rule.match).matches(request);
      outcomes[accepted]++;
      expect(conditions.some((condition) => chromeBlocks(condition, request))).toBe(accepted);
    }),
    { numRuns: 3000 },
  );
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(600);
});

test('the Fetch patterns pause everything that the matcher accepts', () => {
  fc.assert(
    fc.property(cases, ({ rule, request }) => {
      fc.pre(new Matcher(rule.match).matches(request));
      expect(fetchPatterns(rule.match).some((pattern) => chromePauses(pattern, request))).toBe(true);
    }),
    { numRuns: 2000 },
  );
});

test('the Fetch patterns are narrow', () => {
  expect(
    fetchPatterns(rule({ origin: 'https://a.test', path: '/todos/:id/tags', types: ['fetch', 'xhr'] }).match),
  ).toEqual([{ urlPattern: 'https://a.test/todos/*/tags*', resourceType: 'XHR' }]);
});

test.for([
  [{ graphql: 'A' }],
  [{ operation: 'A' }],
  [{ body: 'a' }],
  [{ query: { a: '1' } }],
  [{ headers: { a: '1' } }],
  [{}, { times: 1 }],
])('%j %j is left to the debugger', ([match, when]) => {
  expect(blockConditions(rule(match, { type: 'block' }, { when }))).toEqual([]);
});

test('the index never keeps a request from a rule that matches it', () => {
  fc.assert(
    fc.property(fc.array(cases, { minLength: 1, maxLength: 12 }), (all) => {
      const rules = all.map((each) => each.rule);
      const set = new RuleSet();
      set.replace(rules);
      for (const { request } of all)
        expect(set.matching(request)).toEqual(
          rules.filter(({ match }) => new Matcher(match).matches(request)),
        );
    }),
  );
});
