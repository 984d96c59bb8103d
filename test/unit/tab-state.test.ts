import { describe, expect, test } from 'vitest';
import { IDLE, nextActivity } from '../../src/extension/worker/tab/activity.ts';
import {
  abortNavigation,
  commitNavigation,
  startNavigation,
} from '../../src/extension/worker/tab/tab-location.ts';
import { setupFor } from '../../src/extension/worker/tab/tab-setup.ts';
import { initialState, withChoices } from '../../src/extension/worker/tab/tab-state.ts';
import { rule } from '../support/rules.ts';

const SITE = 'https://app.example';
const after = (...changes) => changes.reduce(nextActivity, IDLE);

describe('the rule for changing what a tab does', () => {
  test.for(['scenario', 'sweep', 'recording', 'replay'])('refuses to start a %s during a sweep', (start) => {
    expect(() => after({ start: 'sweep' }, { start })).toThrow('A sweep is using the tab');
    expect(after({ start: 'sweep' }, { stop: 'sweep' }, { start })).toEqual(after({ start }));
  });

  test.for([
    [[{ start: 'scenario' }, { start: 'recording' }], { owner: 'user', recording: true }],
    [[{ start: 'scenario' }, { start: 'replay' }], { owner: 'user', recording: false }],
    [[{ start: 'scenario' }, { start: 'sweep' }], { owner: 'sweep', recording: false }],
    [[{ start: 'recording' }, { start: 'scenario' }], { owner: 'scenario', recording: true }],
    [
      [{ start: 'recording' }, { start: 'scenario' }, { stop: 'recording' }],
      { owner: 'scenario', recording: false },
    ],
    [[{ start: 'sweep' }, { stop: 'scenario' }], { owner: 'sweep', recording: false }],
    [[{ answerFrom: 'a' }, { start: 'scenario' }, { stop: 'scenario' }], { ...IDLE, replay: 'a' }],
  ])('%j', ([changes, activity]) => {
    expect(after(...changes)).toEqual(activity);
  });
});

describe('how Chrome is set up', () => {
  const [block, hold] = [rule({ path: '/a' }), rule({ path: '/b' }, { type: 'hold' })];
  const run = {
    site: SITE,
    consent: { origins: [SITE] },
    overlay: { rules: [hold], conditions: { headers: { A: '1' } } },
  };

  function setup({ rules = [block], choices = { armedSite: SITE }, on = SITE, ...more } = {}) {
    const fresh = initialState(on);
    const state = { ...fresh, ...withChoices(fresh, choices), ...more };
    return setupFor(state, (site) => (site === SITE ? rules : []), new Set([block.id]));
  }

  test.for([
    ['an idle tab', { choices: {} }, false],
    ['plain block rules', {}, false],
    ['a rule that is off', { rules: [{ ...hold, enabled: false }] }, false],
    ['a canceled banner', { panels: 1, debuggingCanceled: true }, false],
    ['any other rule', { rules: [block, hold] }, true],
    ['a condition', { choices: { armedSite: SITE, conditions: { offline: true } } }, true],
    ['a service worker', { choices: { armedSite: SITE, sawServiceWorker: true } }, true],
    ['an open panel', { choices: {}, panels: 1 }, true],
    ['a recording', { choices: {}, activity: after({ start: 'recording' }) }, true],
    ['a sweep', { choices: {}, activity: after({ start: 'sweep' }) }, true],
    ['a replay', { choices: {}, activity: after({ answerFrom: {} }) }, true],
    ['a run that is still being undone', { choices: {}, run }, true],
  ])('whether %s needs the debugger', ([, options, needsDebugger]) => {
    expect(setup(options).needsDebugger).toBe(needsDebugger);
  });

  test('an unarmed tab keeps its rules in the engine, switched off, and blocks nothing', () => {
    expect(setup({ choices: {} })).toMatchObject({
      engine: { rules: [{ id: block.id, enabled: false }] },
      blocking: { rules: [] },
      badge: { armed: false },
    });
  });

  test.for([
    ['https://other.example', [block]],
    ['https://app.example:8443', []],
    ['https://beta.app.example', []],
  ])(
    'on %s the rules sleep, and block rules stay only where Chrome can tell the sites apart',
    ([on, rules]) => {
      expect(setup({ on })).toMatchObject({
        engine: { asleep: true },
        blocking: { rules },
        badge: { asleep: true },
      });
    },
  );

  test('a run’s rules come first, go on in another site without the user’s, and keep their headers to its origins', () => {
    expect(setup({ run }).engine).toMatchObject({
      rules: [hold, block],
      scopedHeaders: [{ origins: [SITE] }],
    });
    expect(setup({ run, on: 'https://other.example' }).engine).toMatchObject({
      asleep: false,
      rules: [hold, { enabled: false }],
    });
  });

  test('a run’s own replay comes before the tab’s', () => {
    const activity = after({ answerFrom: 'tab' });
    expect([run, { ...run, replay: 'own' }].map((run) => setup({ run, activity }).engine.upstream)).toEqual([
      'tab',
      'own',
    ]);
  });
});

test('a tab is on a site from the start of a navigation, and back if that very one is aborted', () => {
  const leaving = startNavigation(commitNavigation(`${SITE}/`), 'https://other.example/file');
  const sites = [
    leaving,
    abortNavigation(leaving, 'https://earlier.example/'),
    abortNavigation(leaving, 'https://other.example/file'),
  ];
  expect(sites.map(({ site }) => site)).toEqual(['https://other.example', 'https://other.example', SITE]);
});
