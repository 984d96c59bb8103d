import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import demoScenarios from '../../demo/scenarios/all.ts';
import { convert } from '../../src/session/convert.ts';
import { openFile } from '../../src/session/open-file.ts';
import { readJson } from '../../src/session/read-json.ts';
import { scenarioOf } from '../support/apps.ts';
import { DOCS, examplesIn } from '../support/docs.ts';

const ajv = new Ajv({ strict: true, code: { optimize: false } });
for (const name of ['rules', 'scenario'])
  ajv.addSchema(createRequire(import.meta.url)(`faultline/schemas/${name}.json`), `faultline.${name}`);

const isValid = (file) => ajv.validate(file.format, file);
const rulesOf = (...rules) => ({ format: 'faultline.rules', version: 1, rules });
const withAction = (action) => rulesOf({ match: {}, action });
const withMatch = (match) => rulesOf({ match, action: { type: 'block' } });
const withCommand = (command) => scenarioOf('one', [command]);
const REF = { $ref: 'order.id' };

test('the released samples, what a session exports and the demo’s scenarios are valid', () => {
  const session = openFile(readFileSync('test/formats/session.v1.har'));
  const files = [
    ...[
      'test/formats/rules.v1.json',
      'test/formats/scenario.v1.json',
      'examples/prerender.scenario.json',
    ].map((file) => readFileSync(file, 'utf8')),
    ...['rules', 'scenario'].map((format) => [...convert(session, format).pieces].join('')),
    ...demoScenarios.map((scenario) => JSON.stringify(scenario)),
  ].map((text) => JSON.parse(text));
  expect(files.filter((file) => !isValid(file))).toEqual([]);
});

test('each file, rule and command in the docs is valid', () => {
  const files = DOCS.flatMap((doc) => [...examplesIn(doc, 'json'), ...examplesIn(doc, 'jsonc')])
    .flatMap((text) => readJson(Buffer.from(text)))
    .flatMap((data) => {
      if (data.format) return data;
      if (data.type) return withCommand(data);
      return data.action ? rulesOf(data) : [];
    });
  expect(files.length).toBeGreaterThan(10);
  expect(files.filter((file) => !isValid(file))).toEqual([]);
});

test.for([
  { $schema: './node_modules/faultline/schemas/rules.json', ...rulesOf() },
  { $schema: './node_modules/faultline/schemas/scenario.json', ...withCommand({ type: 'close' }) },
  withMatch({ methods: 'get', types: 'XHR', origin: 'http://a', query: { tag: 'a' } }),
  withMatch({ methods: ['GET'], types: ['xhr'], origin: ['http://a'], query: { tag: ['a', 'b'] } }),
  withAction({ type: 'fail', error: 'ConnectionReset' }),
  withAction({ type: 'rewrite', response: { headers: { A: null, B: ['1'] }, mergeJson: { a: null } } }),
  withCommand({ type: 'click', selectors: [[REF]], timeout: REF }),
  withCommand({ type: 'arm', match: { query: { id: REF } }, action: { type: 'respond', status: REF } }),
  withCommand({ type: 'waitForRequest', match: REF }),
  withCommand({ type: 'route', url: '/next' }),
  withMatch({ call: 'todos.*' }),
  withCommand({ type: 'include', scenario: withCommand({ type: 'navigate', url: REF }) }),
])('the schema and the parser both accept case %#', (file) => {
  expect(isValid(file), JSON.stringify(file)).toBe(true);
  expect(`faultline.${openFile(Buffer.from(JSON.stringify(file))).kind}`).toBe(file.format);
});

test.for([
  { ...rulesOf(), version: 2 },
  rulesOf({ match: {}, acton: { type: 'block' } }),
  rulesOf({ match: {}, action: { type: 'block' }, when: { probability: 50 } }),
  withMatch({ method: 'GET' }),
  withMatch({ types: ['ajax'] }),
  withMatch({ methods: [] }),
  withMatch({ path: REF }),
  withMatch([]),
  withAction({ type: 'blok' }),
  withAction({ type: 'delay' }),
  withAction({ type: 'respond', status: '500' }),
  withAction({ type: 'respond', status: 5000 }),
  scenarioOf('no steps'),
  withCommand({ type: 'clik', selectors: ['a'] }),
  withCommand({ type: 'click', selector: 'a' }),
  withCommand({ type: 'expect', value: 1, toEqaul: 1 }),
  withCommand({ type: 'release', match: { pth: '/a' } }),
  withCommand({ type: 'include', scenario: REF }),
  withCommand({ type: 'include', scenario: withCommand({ type: 'navigate' }) }),
])('the schema and the parser both refuse case %#', (file) => {
  expect(isValid(file), JSON.stringify(file)).toBe(false);
  expect(() => openFile(Buffer.from(JSON.stringify(file)))).toThrow();
});

test('the schema also points out a field that the parser would ignore', () => {
  expect(isValid({ ...withCommand({ type: 'close' }), descripton: '' })).toBe(false);
  expect(isValid(withCommand({ type: 'scroll', selector: 'a' }))).toBe(false);
});
