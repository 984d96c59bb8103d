import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeText } from '../../src/base/bytes.ts';
import { containsSubset, parseJson, stringifyJson } from '../../src/base/json.ts';
import { compareNumbers } from '../../src/base/long-number.ts';
import { fromProgramValue, toJsonText, toProgramValue } from '../../src/base/program-values.ts';
import { describeRule } from '../../src/rules/describe.ts';
import { behaviourOf } from '../../src/rules/identity.ts';
import { unmetExpectation } from '../../src/scenario/expectations.ts';
import { scenario, set, step } from '../../src/scenario/index.ts';
import { convert } from '../../src/session/convert.ts';
import { openFile } from '../../src/session/open-file.ts';
import { bodyFieldsOf, compareFields } from '../../src/session/replay/request-fields.ts';
import { rule } from '../support/rules.ts';
import { harEntry, harOf } from '../support/sessions.ts';

const [ID, NEXT] = ['709101314839936238', '709101314839936239'];
const withId = (id) => parseJson(`{"id":${id}}`);
const exported = (text, format) => [...convert(openFile(encodeText(text)), format).pieces].join('');

const longNumber = fc.stringMatching(/^-?[1-9]\d{16,30}(\.\d{1,20})?$|^[1-9]e-?[4-9]\d\d$/);
const lookalike = fc.constantFrom('\0number', '\0\0number', '\0', ID, `{"\\u0000number":"${ID}"}`, '\\', '"');
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    longNumber,
    lookalike.map((text) => JSON.stringify(text)),
    fc.array(tie('json'), { maxLength: 3 }).map((items) => `[${items}]`),
    fc.tuple(lookalike, tie('json')).map(([key, item]) => `{${JSON.stringify(key)}:${item}}`),
  ),
}));

test('JSON comes back as it was, through a message and through a program, even if it looks like the marker', () => {
  fc.assert(
    fc.property(json, (text) => {
      const sent = JSON.parse(JSON.stringify(parseJson(text)));
      expect(stringifyJson(sent)).toBe(text);
      expect(stringifyJson(parseJson(stringifyJson(sent, 2)))).toBe(text);
      expect(toJsonText(toProgramValue(sent))).toBe(text);
    }),
  );
});

test.for([`[0${ID}]`, `[${ID}.]`, `{${ID}:1}`, `[${ID},]`, `["${ID}]`])(
  '%s stays invalid, and its error has no marker',
  (text) => {
    expect(() => parseJson(text)).toThrow(/^(?!.*u0000).*JSON/);
  },
);

test('numbers are ordered as bigints are, whatever their spelling', () => {
  fc.assert(
    fc.property(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.bigInt(-2n, 2n), (one, more) => {
      const order = compareNumbers(parseJson(`${one + more}`), parseJson(`${one}.0000000000000000e0`));
      expect(Math.sign(order) + 0).toBe(Math.sign(Number(more)));
    }),
  );
  expect(compareNumbers(parseJson('1e401'), parseJson('9e400'))).toBeGreaterThan(0);
  expect(compareNumbers(parseJson('1e-400'), 0)).toBeGreaterThan(0);
});

test('neighbouring ids differ in subsets, expectations, rules and replay', () => {
  expect([ID, NEXT, `"${ID}"`, `${ID}.0`].map((id) => containsSubset(withId(id), withId(ID)))).toEqual([
    true,
    false,
    false,
    true,
  ]);
  expect(unmetExpectation(withId(NEXT), { toEqual: withId(ID) })).toBe(`to equal {"id":${ID}}`);
  expect(unmetExpectation(parseJson(NEXT), { toBeGreaterThan: parseJson(ID) })).toBeUndefined();
  const [one, other] = [ID, NEXT].map((id) => rule({ body: withId(id) }));
  expect(describeRule(one)).toBe(`Block every request with {"id":${ID}} in the body`);
  expect(behaviourOf(one)).not.toBe(behaviourOf(other));
  expect(compareFields(...[ID, NEXT].map((id) => bodyFieldsOf(`{"id":${id}}`)))).toBeUndefined();
});

test.for(['rules', 'scenario', 'recorder', 'playwright'])(
  'an export as %s has every digit, redacted too',
  (format) => {
    const action = `{"type":"respond","json":{"id":${ID},"far":1e400,"token":"abcdefgh12345678"}}`;
    const text = exported(
      `{"format":"faultline.rules","version":1,"rules":[{"match":{},"action":${action}}]}`,
      format,
    );
    expect(text.replace(/\s/g, '')).toContain(`"id":${ID},"far":1e400,"token":"`);
    expect(text).not.toMatch(/u0000|abcdefgh/);
  },
);

test('a long number is rounded where a time is wanted, and named where it is wrong', () => {
  const har = harOf(harEntry('GET', '/', 200, '', { _id: 2 }))
    .replace('"time":1', '"time":0.10000000000000001')
    .replace('"_id":2', `"_id":${ID}`);
  expect(exported(har, 'har')).toMatch(new RegExp(`"time":0.1,.*"_id":${ID}`));
  expect(() => rule({ url: parseJson(ID) })).toThrow(`match.url: must be text, not ${ID}`);
  expect(() => rule(parseJson(ID))).toThrow('match: must be an object, not a number');
});

test('a program gets a number that calculates, prints every digit, and can be passed back', () => {
  const { id, plain } = toProgramValue(parseJson(`{"id":${ID},"plain":1.50000000000000000}`));
  expect([String(id), `${id}`, id + 1, plain]).toEqual([ID, ID, Number(ID), 1.5]);
  expect(JSON.parse(JSON.stringify({ id }))).toEqual({ id: Number(ID) });
  expect(fromProgramValue([{ id }, { id: BigInt(ID) }, 5n])).toEqual([withId(ID), withId(ID), 5]);
  expect(toJsonText(scenario('a', '', step('b', '', { act: set('id', BigInt(ID)) })))).toContain(
    `"value":${ID}`,
  );
});
