import { expect, test } from 'vitest';
import { FAULTS } from '../../src/rules/action.ts';
import { Run } from '../../src/scenario/run.ts';
import { accessesOfAction } from '../../src/scenario/trust.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { MemoryDriver } from '../support/memory-driver.ts';

const OTHER = 'https://other.example';
const respond = (status, more) => ({ type: 'respond', status, ...more });

test.for([
  ['navigate to', (url) => ({ type: 'navigate', url })],
  [
    'answer for documents or scripts of',
    (origin) => ({ type: 'arm', match: { origin }, action: respond(200) }),
  ],
  ['set cookies on', (url) => ({ type: 'conditions', cookies: [{ name: 'a', value: 'b', url }] })],
  [
    'rewrite the traffic of',
    (url) => ({
      type: 'arm',
      match: { url },
      action: { type: 'rewrite', request: { headers: { A: 'b' } } },
    }),
  ],
  ['send requests to', (url) => ({ type: 'arm', match: {}, action: { type: 'rewrite', request: { url } } })],
  ['read traffic of', (origin) => ({ type: 'waitForResponse', match: { origin }, as: 'secret' })],
])('a scenario asks to %s another origin before anything runs', async ([permission, command]) => {
  const driver = new MemoryDriver();
  const permit = async (accesses) => {
    throw new Error(accesses.map(({ to, url }) => `${to} ${url}`).join());
  };
  const run = new Run(scenarioOf('reach', [OPEN, command(OTHER)]), driver, { permit });
  await expect(run.playThrough()).rejects.toThrow(`${permission} ${OTHER}`);
  expect(driver.history).toEqual([]);
});

test('only the faults that answer or rewrite need permission, and a mocked API call only to set a cookie', () => {
  const asked = (action, type) =>
    accessesOfAction(action, { url: OTHER, type }, 'https://app.example/').map(({ to }) => to);
  expect(Object.keys(FAULTS).filter((type) => asked({ type }, 'script').length > 0)).toEqual([
    'respond',
    'rewrite',
  ]);
  expect([
    asked(respond(200), 'fetch'),
    asked(respond(200, { headers: { 'Set-Cookie': 'a=1' } }), 'fetch'),
  ]).toEqual([[], ['set cookies on']]);
});
