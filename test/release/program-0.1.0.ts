// Calls every function of release 0.1.0 with all of its arguments. It only has to compile.
import { register, startScenarios } from 'faultline/app';
import { attach, InputError, play, publishedScenarios, ScenarioError } from 'faultline/node';
import * as preact from 'faultline/preact';
import * as react from 'faultline/react';
import * as build from 'faultline/scenario';
import type { Page } from 'puppeteer-core';

const options = { when: { times: 1 }, scope: 'step', label: 'Once' } as const;
const item = build.component('Item', { id: 1 });
const opening = build.step('open', 'Opens', {
  arrange: [
    build.arm({ match: build.endpoint('GET /a'), action: { type: 'delay', ms: build.ref('ms') } }),
    build.hold('/a', { ...options, stage: 'response' }),
    build.block('/a', options),
    build.sabotage('/a', { type: 'respond', status: 500 }, options),
    build.conditions({ offline: true }),
    build.set('name', 1),
  ],
  act: [
    build.navigate('/', { method: 'POST' }),
    build.click('button'),
    build.fill('input', build.ref('name')),
    ...build.press('Enter'),
    item.call('save', 1),
    item.start('save', 1),
    build.release('/a', { type: 'fail' }),
    build.restore('/a'),
    build.disarm('id'),
    build.include('other', { name: 1 }, 'step'),
  ],
  assert: [
    item.signals('task', { state: 'done' }),
    build.waitForElement('p'),
    build.waitForHeld('/a'),
    build.waitForRequest('/a'),
    build.keep('got', build.within(100, build.waitForResponse({ path: '/a' }))),
    build.waitForIdle('/a'),
    build.expect(1).not.toBe(2),
    build.expectElement('p', 'count').toBeGreaterThan(0),
    build.expectPage('document.title').toBeTruthy(),
    build.capture('pdf', 'page'),
  ],
});
const scenarios = [
  build.scenario('a', 'Described', opening),
  build.preset({ group: 'group', opening: [opening] })('b', { timeout: 100 }),
];

await startScenarios({
  scenarios: async () => ({ default: scenarios }),
  navigate: (url) => url.length,
  reset: async () => ({ 'X-Run': '1' }),
  restart: (url) => url === '/',
  apiOrigins: ['https://api.example'],
});
register('Item', { save: (id: number) => id }, { selector: { id: 1 } }).emit('task', { state: 'done' }, []);
for (const sdk of [react, preact]) {
  sdk
    .useScenarioComponent('Item', { save: (id: number) => id }, { selector: { id: 1 } })
    .methods.save(1) satisfies number;

  @sdk.scenarioComponent<Form>('Form', { selector: ({ id }) => ({ id }) })
  class Form {
    id = 1;

    @sdk.scenarioMethod('submit')
    submit(): void {
      sdk.emitSignal(this, 'task', { state: 'done' }, []);
    }
  }
  new Form().submit();
}

declare const page: Page;
const faultline = await attach(page, { traffic: true });
const id: string = await faultline.arm({ match: { methods: 'GET' }, action: { type: 'hold' } });
(await faultline.arm([{ match: { methods: ['GET'] }, action: { type: 'block' } }])) satisfies string[];
faultline.hits(id) satisfies number;
await faultline.setConditions({ offline: true });
const held = await faultline.waitForHeld(id, { timeout: 1 });
(await held.response())?.status satisfies number | undefined;
held.release({ type: 'respond' }) satisfies boolean;
faultline.held()[0]?.fail('timedout') satisfies boolean;
(await faultline.waitForRequest('GET /a', { timeout: 1 })).method satisfies string;
(await faultline.waitForResponse({ path: '/a' }, { timeout: 1 })).status satisfies number;
await faultline.waitForIdle({ quietMs: 1, timeout: 1 });
faultline.mark();
(await faultline.traffic())[0]?.faults satisfies string[];
await faultline.disarm(id);
await faultline.detach();

for (const scenario of await publishedScenarios('http://localhost', { headed: true })) {
  const variables = await play(scenario, { page, scenarios, onCapture: ({ bytes }) => bytes.length });
  if (!variables.got) throw new ScenarioError(scenario.name, 'step', new InputError('reason').message);
}
