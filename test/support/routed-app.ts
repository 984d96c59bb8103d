import { call, OPEN, scenarioOf, serveApp } from './apps.ts';
import { HOLD, on } from './fixtures.ts';

export const route = (url) => ({ type: 'route', url });
export const shows = (toBe) => ({ type: 'expect', element: 'output', toBe });
export const LOG_IN = call('App', 'logIn', ['Ann']);

/** The result of `route` is fixed, where an expectation of the page would wait for a late move. */
const routeEndingAt = (url, end) => [
  { ...route(url), as: 'moved' },
  { type: 'expect', value: { $ref: 'moved.url' }, toMatch: `${end}$` },
];

/** With the error that each must give on every host. */
export const ROUTE_CASES = [
  [
    'keeps-memory',
    [
      OPEN,
      LOG_IN,
      { ...route('/next?a=1'), as: 'moved' },
      shows('Ann at /next'),
      { type: 'expect', value: { $ref: 'moved.url' }, toMatch: '/next\\?a=1$' },
      route('#tab'),
      shows('Ann at /next#tab'),
    ],
  ],
  [
    'held-loader',
    [{ type: 'arm', id: 'h', ...on('/api/loader', HOLD) }, OPEN, route('/loader'), shows('nobody at /')],
    [{ type: 'release', rule: 'h' }, shows('nobody at /loader')],
  ],
  [
    'lazy-router',
    [
      { type: 'arm', ...on('/api/lazy', { type: 'delay', ms: 200 }) },
      OPEN,
      ...routeEndingAt('/lazy', '/lazy'),
      ...routeEndingAt('/lazy-redirect', '/login'),
      { type: 'arm', ...on('/api/lazy', HOLD) },
      ...routeEndingAt('/lazy', '/login'),
    ],
  ],
]
  .map(([name, ...steps]) => ({ scenario: scenarioOf(name, ...steps) }))
  .concat(
    [
      ['throws', '/broken', 'the app’s navigate hook threw: no such page'],
      ['outside', 'http://localhost:1/', '"route" moves only within the app'],
      ['two-slashes', '/.//localhost:1/', '"route" moves only within the app'],
    ].map(([name, url, error]) => ({ scenario: scenarioOf(name, [OPEN, route(url)]), error })),
  );

/** It opens no page, and leaves the app at another address than it found it at. */
export const PAGELESS = scenarioOf(
  'pageless',
  [shows('nobody at /start'), LOG_IN],
  [route('/next'), shows('Ann at /next')],
);

export async function serveRoutedApp(server, scenarios) {
  await serveApp(server, 'routed.ts', { scenarios, paths: ['/', '/next', '/start', '/old', '/no-hook'] });
}
