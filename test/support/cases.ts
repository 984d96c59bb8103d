import { call, is, OPEN, scenarioOf } from './apps.ts';
import { TODOS } from './server.ts';

const lab = (method, ...args) => call('Lab', method, args);
const kept = (command, as = 'got') => ({ ...command, as });
const started = (command) => ({ ...command, await: false });
/** For a wait that is meant to fail. It still has to hear what came instead, on a slow machine too. */
const soon = (command) => ({ ...command, timeout: 2000 });
const arm = (id, path, action, more = {}) => ({ type: 'arm', id, match: { path }, action, ...more });
const signal = (name, selector) => ({ type: 'waitForSignal', component: 'Lab', name, selector });
const fetches = (url, outcome) => [
  kept(lab('fetch', url)),
  { type: 'expect', value: { $ref: 'got' }, toMatchObject: outcome },
];
const shows = (toBe) => ({ type: 'expect', element: 'output', toBe });
const respond = (status) => ({ type: 'respond', status });
const HOLD = { type: 'hold' };
const FAILED = { error: 'TypeError' };

const passes = (name, ...steps) => ({ scenario: scenarioOf(name, [OPEN], ...steps) });
const fails = (name, error, ...steps) => ({ ...passes(name, ...steps), error });
/** It depends on what a host does, and not on the runner alone. */
const onHosts = (scenarioCase) => ({ ...scenarioCase, isForHosts: true });
const inPage = (scenarioCase) => ({ ...onHosts(scenarioCase), needsPage: true });
const inBrowser = (needs, scenarioCase) => ({ ...inPage(scenarioCase), needs });

const GREETING = {
  ...scenarioOf('greeting', [kept(lab('echo', { $ref: 'who' }), 'greeted')], [lab('crash')]),
  variables: { who: 'nobody' },
};

/** For the lab app. Every host must give these outcomes, but that the page host names what it `needs` a browser for. */
const CASES = [
  onHosts(
    passes('faults', [
      arm('a', '/blocked', { type: 'block' }),
      arm('b', '/failed', { type: 'fail' }),
      arm('c', '/mocked', { type: 'respond', status: 419, json: [1] }, { when: { skip: 1, times: 1 } }),
      arm('d', '/emptied', { type: 'corrupt', mode: 'empty-arrays' }),
      arm('e', '/moved', {
        type: 'rewrite',
        request: { url: '/echo', method: 'PUT', body: 'new' },
        response: { status: 202 },
      }),
      arm('f', '/slow', { type: 'delay', ms: 20 }),
      ...fetches('/blocked', FAILED),
      ...fetches('/failed', FAILED),
      ...fetches('/mocked', { status: 200, text: JSON.stringify(TODOS) }),
      ...fetches('/mocked', { status: 419, text: '[1]' }),
      ...fetches('/mocked', { status: 200 }),
      ...fetches('/emptied', { text: '{"todos":[],"total":1}' }),
      ...fetches('/moved', { status: 202, text: 'PUT new private' }),
      ...fetches('/slow', { status: 200 }),
    ]),
  ),
  inPage(
    passes('xhr', [
      arm('a', '/mocked', { type: 'respond', status: 503, body: 'later' }),
      arm('b', '/failed', { type: 'fail' }),
      ...[
        ['/mocked', { status: 503, text: 'later' }],
        ['/failed', { status: 0, text: '' }],
        ['/echo', { status: 200, text: 'GET  private' }],
      ].flatMap(([url, outcome]) => [kept(lab('xhr', url)), is('got', outcome)]),
    ]),
  ),
  onHosts(
    passes(
      'hold-and-release',
      [
        arm('h', '/a', HOLD),
        started(lab('fetch', '/a', { method: 'POST', body: '{"n":1}' })),
        kept({ type: 'waitForHeld', rule: 'h' }),
        is('got.json.n', 1),
        { type: 'waitForIdle', quietMs: 20 },
      ],
      [
        { type: 'release', rule: 'h', with: respond(500) },
        kept(signal('fetched')),
        is('got.payload.status', 500),
      ],
      [
        started(lab('fetch', '/a')),
        { type: 'waitForHeld', rule: 'h' },
        { type: 'disarm', id: 'h' },
        kept(signal('fetched')),
        is('got.payload.status', 200),
      ],
    ),
  ),
  passes(
    'scopes',
    [
      arm('outer', '/a', respond(500)),
      arm('inner', '/a', respond(404), { scope: 'step' }),
      ...fetches('/a', { status: 404 }),
    ],
    fetches('/a', { status: 500 }),
  ),
  onHosts(
    passes('traffic', [
      lab('fetch', '/a?n=1'),
      lab('fetch', '/a?n=2'),
      ...[1, 2].flatMap((n) => [
        kept({ type: 'waitForResponse', match: { path: '/a' } }),
        { type: 'expect', value: { $ref: 'got.url' }, toMatch: `n=${n}$` },
      ]),
      is('got.json', TODOS),
      kept({ type: 'waitForRequest', match: { query: { n: '2' } } }),
      is('got.method', 'GET'),
    ]),
  ),
  inPage(
    passes('idle-ignores-a-stream', [
      started(lab('fetch', '/stream')),
      { type: 'waitForResponse', match: { path: '/stream' } },
      { type: 'waitForIdle' },
    ]),
  ),
  passes(
    'looks-back-past-steps-that-only-wait',
    [lab('emit', 'early', { n: 1, other: true })],
    [shows('Ready')],
    [signal('early', { n: 1 })],
  ),
  onHosts(passes('signals-of-a-load', [signal('started')])),
  passes('instances', [
    lab('mountLater', 1),
    lab('mountLater', 2),
    kept(call('Row', 'id', [], { where: { id: 2 } })),
    is('got', 2),
  ]),
  passes('variables', [
    { type: 'set', as: 'plan', value: { statuses: [418] } },
    arm('a', '/a', { type: 'respond', status: { $ref: 'plan.statuses[0]' } }),
    ...fetches('/a', { status: 418 }),
    { type: 'expect', value: { $ref: 'plan.statuses' }, toHaveLength: 1, toContain: 418 },
    { type: 'expect', value: { $ref: 'plan.missing' }, not: true, toBeDefined: true },
  ]),
  inPage(
    passes('elements', [
      lab('showLater', 'Later'),
      { ...shows('Later'), timeout: 0 },
      { type: 'expect', expression: 'document.title', toBe: 'App' },
      {
        type: 'expect',
        element: 'aria/Name[role="textbox"]',
        read: { attribute: 'aria-label' },
        toBe: 'Name',
      },
      { type: 'expect', element: 'dialog', read: 'count', toBe: 0 },
      { type: 'waitForElement', selectors: ['#none', 'text/Press'], properties: { localName: 'button' } },
      { type: 'waitForElement', selectors: ['xpath///dialog'], visible: false },
      { type: 'waitForExpression', expression: 'document.querySelector("output").value === "Later"' },
      { type: 'customStep', name: 'someone-elses', parameters: {} },
    ]),
  ),
  passes('include', [
    { type: 'include', scenario: 'greeting', args: { who: 'Ann' }, until: 'step1' },
    is('greeted', 'Ann'),
  ]),

  fails(
    'a-signal-serves-one-wait',
    'waited 2 s for the signal Lab "once". Instead: Lab "once" (taken by an earlier wait)',
    [lab('emit', 'once'), signal('once'), soon(signal('once'))],
  ),
  onHosts(
    fails(
      'a-stale-signal',
      'for the signal Lab "task" {"state":"done"}. Instead: Lab "task" {"state":"error"}',
      [lab('emit', 'task', { state: 'done' })],
      [lab('emit', 'task', { state: 'error' }), soon(signal('task', { state: 'done' }))],
    ),
  ),
  onHosts(
    fails(
      'a-stale-response',
      'for a response to /a. Instead: nothing',
      [lab('fetch', '/a')],
      [lab('echo'), soon({ type: 'waitForResponse', match: { path: '/a' } })],
    ),
  ),
  fails('nothing-held', 'for a request held by "h". Instead: GET http', [
    arm('h', '/a', HOLD),
    lab('fetch', '/b'),
    soon({ type: 'waitForHeld', rule: 'h' }),
  ]),
  fails('an-awaited-held-call', 'give the call "await": false', [
    arm('h', '/a', HOLD),
    soon(lab('fetch', '/a')),
  ]),
  fails('an-unknown-rule', 'no rule "x" is armed; these are: h', [
    arm('h', '/a', HOLD),
    { type: 'release', rule: 'x' },
  ]),
  fails('an-unknown-component', 'for the component Labb. Instead: Lab', [soon(call('Labb', 'echo'))]),
  fails('an-unlisted-method', 'Lab has no method "constructor"', [lab('constructor')]),
  fails('a-method-throws', 'in the included "greeting", step "step2": Lab.crash() threw: out of order', [
    { type: 'include', scenario: 'greeting' },
  ]),
  fails('a-wrong-value', 'expected 200 to equal 201', [kept(lab('fetch', '/a')), is('got.status', 201)]),
  inPage(fails('a-wrong-element', 'to be "Other". Instead: "Ready"', [shows('Ready'), soon(shows('Other'))])),
  fails('an-unknown-variable', 'there is no variable "got"', [is('got', 1)]),
  fails('a-bad-referenced-value', 'action.status: must be a whole number from 200 to 599', [
    { type: 'set', as: 's', value: 7 },
    arm('a', '/a', respond({ $ref: 's' })),
  ]),
  fails('cycle', 'in a cycle: cycle → cycle', [{ type: 'include', scenario: 'cycle' }]),

  inBrowser(
    '"hover"',
    passes('input', [
      { type: 'hover', selectors: ['button'] },
      shows('Hovered'),
      { type: 'click', selectors: [['aria/Press']], timeout: 0 },
      shows('Clicked, trusted: true'),
      { type: 'doubleClick', selectors: ['text/Press'], offsetX: 3, offsetY: 3 },
      shows('Clicked twice'),
      { type: 'change', selectors: ['input'], value: 'Zoë' },
      { type: 'keyDown', key: 'Enter' },
      { type: 'keyUp', key: 'Enter' },
      shows('Entered Zoë'),
      { type: 'setViewport', width: 320, height: 4 },
      { type: 'scroll', y: 5 },
      { type: 'expect', expression: '[innerWidth, scrollY]', toEqual: [320, 5] },
    ]),
  ),
  inBrowser(
    '"conditions"',
    passes('conditions', [
      {
        type: 'conditions',
        userAgent: 'Toaster',
        headers: { 'X-Run': 'extra' },
        cookies: [{ name: 'flavour', value: 'mint' }],
      },
      ...fetches('/echo', { text: 'GET  extra' }),
      {
        type: 'expect',
        expression: '[navigator.userAgent, document.cookie]',
        toEqual: ['Toaster', 'flavour=mint'],
      },
      { type: 'conditions', offline: true },
      ...fetches('/a', FAILED),
      { type: 'emulateNetworkConditions', download: 1e6, upload: 1e6, latency: 1 },
      ...fetches('/a', { status: 200 }),
    ]),
  ),
  inBrowser(
    '"navigate" with a method',
    passes('navigate-by-put', [
      { type: 'navigate', url: '/echo', method: 'PUT', headers: { 'X-Run': 'once' }, body: 'a=1' },
      { type: 'expect', element: 'body', toBe: 'PUT a=1 once' },
    ]),
  ),
  inBrowser(
    '"throttle"',
    passes('throttle', [
      arm('t', '/a', { type: 'throttle', latencyMs: 1 }),
      ...fetches('/a', { status: 200 }),
    ]),
  ),
  inBrowser(
    '"capture"',
    passes('capture', [
      kept({ type: 'capture', format: 'html' }),
      { type: 'expect', value: { $ref: 'got' }, toContain: '>Ready</output>' },
      ...['screenshot', 'pdf'].flatMap((format) => [
        kept({ type: 'capture', format }),
        { type: 'expect', value: { $ref: 'got.bytes' }, toBeGreaterThan: 1000 },
      ]),
    ]),
  ),
];

export const RUNNER_CASES = CASES.filter(({ needsPage }) => !needsPage);
export const HOST_CASES = CASES.filter(({ isForHosts }) => isForHosts);
export const CASE_SCENARIOS = [GREETING, ...CASES.map(({ scenario }) => scenario)];

export function addCaseRoutes(server) {
  server.route('/echo', (response, { method, body, headers }) =>
    response.writeHead(200, { 'Content-Type': 'text/plain' }).end(`${method} ${body} ${headers['x-run']}`),
  );
  server.stream('/stream', 'text/event-stream', ':open\n\n');
}
