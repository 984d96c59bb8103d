import { expect } from 'vitest';
import { attach, play } from '../../src/node/index.ts';
import { expectPage, hold, release, scenario, step } from '../../src/scenario/index.ts';
import { OPEN, openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { HOLD, on, test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';
import { serveScript } from '../support/sweep.ts';

const STAGES = ['request', 'response'];
const ASK = `for (const q of 'abc') fetch('/api/find?q=' + q).then((r) => r.text()).then((text) => { out.textContent += text });`;

/** The later a request, the slower its answer: releasing without waiting would never put it first. */
function serveSlowly(server, delays = { a: 0, b: 60, c: 120 }) {
  server.route('/api/find', (response, { url }) => {
    const q = url.at(-1);
    setTimeout(() => response.writeHead(200, { 'Content-Length': 1 }).end(q), delays[q]);
  });
}

async function open(page, options = {}) {
  return { faultline: await attach(page, options), out: () => page.evaluate('out.textContent') };
}

test.for(STAGES)(
  '"Release newest first" hands the page the answers in that order (%s)',
  async (stage, { tab, panel, server }) => {
    // The server answers in neither order.
    serveSlowly(server, { a: 60, b: 0, c: 120 });
    await panel.arm(on('/api/find', { type: 'hold', stage }));
    await tab.page.evaluate(`var out = document.querySelector('h1'); out.textContent = ''; ${ASK} 0`);
    await panel.sees('.held', '3 requests held');
    if (stage === 'response') await checkLooks(panel, 'held-newest-first');
    await panel.click('Release newest first');
    await expect.poll(() => tab.page.evaluate('out.textContent')).toHaveLength(3);
    expect(await tab.page.evaluate('out.textContent')).toBe('cba');
  },
);

test.for([
  ['request', true],
  ['response', true],
  ['request', false],
])(
  'in Node, a release by occurrence resolves when the page has the answer (%s, traffic: %s)',
  async ([stage, traffic], { page, server }) => {
    serveSlowly(server, { a: 120, b: 0, c: 60 });
    serveScript(server, ASK);
    const { faultline, out } = await open(page, { traffic });
    await faultline.arm(on('/api/*', { type: 'hold', stage }));
    await page.goto(server.origin);
    expect([await faultline.release('GET /api/find', { occurrence: 1 }), await out()]).toEqual([true, 'a']);
    const third = await faultline.waitForHeld({ path: '/api/find' }, { occurrence: 3 });
    expect([await third.deliver(), await out(), await third.deliver()]).toEqual([true, 'ac', false]);
    await faultline.release('/api/find', { occurrence: 2, with: { type: 'respond', body: '!' } });
    expect(await out()).toBe('ac!');
    await expect(faultline.release('/api/find', { occurrence: 2 })).rejects.toThrow(
      'has been released already',
    );
    await expect(faultline.release('/api/find', { occurrence: 4, timeout: 1 })).rejects.toThrow(
      /number 4.*3 held so far/,
    );
    await expect(faultline.release('/api/find', { occurrence: 0 })).rejects.toThrow(
      'occurrence: must be at least 1',
    );
  },
);

test('a release follows a redirect, and says when the answer does not come or the page has given up', async ({
  page,
  server,
}) => {
  serveSlowly(server);
  server.redirect('/api/moved', '/api/find?q=c');
  server.route('/api/never', () => {});
  serveScript(
    server,
    `fetch('/api/moved').then((r) => r.text()).then((text) => { out.textContent = text }); fetch('/api/never');
    window.stale = new AbortController(); fetch('/api/stale', stale).catch(() => {})`,
  );
  const { faultline, out } = await open(page);
  await faultline.arm(['moved', 'never', 'stale'].map((name) => on(`/api/${name}`, HOLD)));
  await page.goto(server.origin);
  expect([await faultline.release('/api/moved'), await out()]).toEqual([true, 'c']);
  const never = await faultline.waitForHeld('/api/never');
  await expect(never.deliver(undefined, { timeout: 1 })).rejects.toThrow('which has been released');
  await faultline.waitForHeld('/api/stale');
  await page.evaluate('stale.abort()');
  await expect.poll(() => faultline.held()).toEqual([]);
  expect(await faultline.release('/api/stale', { occurrence: 1 })).toBe(false);
});

test.for(STAGES)(
  'a request that the page gives up just before its release is not reported as delivered (%s)',
  async (stage, { page, server }) => {
    server.route('/api/stale', (response) => response.end('late'));
    serveScript(server, '');
    const { faultline } = await open(page);
    await faultline.arm(on('/api/stale', { type: 'hold', stage }));
    await page.goto(server.origin);
    const delivered = [];
    for (let round = 0; round < 10; round++) {
      await page.evaluate(
        `window.stale = new AbortController(); void fetch('/api/stale?${round}', stale).catch(() => {})`,
      );
      const held = await faultline.waitForHeld();
      await page.evaluate('stale.abort()');
      delivered.push(await held.deliver());
    }
    expect(delivered).not.toContain(true);
  },
);

test.for(STAGES)(
  'a release tells a fault that aborts a request from the page aborting it later (%s)',
  async (stage, { page, server }) => {
    for (const path of ['/api/failed', '/api/slow']) server.route(path, (response) => response.end('late'));
    serveScript(server, '');
    const { faultline, out } = await open(page);
    await faultline.arm(on('/api/*', { type: 'hold', stage }));
    await page.goto(server.origin);

    await page.evaluate("void fetch('/api/failed').catch(() => { out.textContent = 'failed' })");
    const failed = await faultline.release('/api/failed', { with: { type: 'fail', error: 'aborted' } });
    expect([failed, await out()]).toEqual([true, 'failed']);

    await page.evaluate(
      "window.stale = new AbortController(); void fetch('/api/slow', stale).catch(() => {})",
    );
    const delivering = (await faultline.waitForHeld('/api/slow')).deliver({ type: 'delay', ms: 60_000 });
    await expect.poll(() => faultline.held()).toEqual([]);
    await page.evaluate('stale.abort()');
    expect(await delivering).toBe(false);
  },
);

test('a scenario chooses the order, in Node and in a link', async ({ page, server }) => {
  serveSlowly(server);
  const order = scenario(
    'order',
    'Three answers',
    step('held', '', {
      arrange: hold('GET /api/*'),
      act: [
        OPEN,
        {
          type: 'waitForExpression',
          expression: `((out) => { window.out = out; ${ASK} return true })({ textContent: '' })`,
        },
      ],
    }),
    step('released', '', {
      act: [3, 1, 2].map((occurrence) => release('GET /api/find', { occurrence })),
      assert: expectPage('out.textContent').toBe('cab'),
    }),
  );
  await serveApp(server, 'lab.ts', { scenarios: [order] });
  await play(order, { page, baseUrl: server.origin });
  expect(await openLink(page, `${server.origin}/?scenario=order`)).toBe('ready');
});

test('a scenario goes on, with a warning, past a request that is given up or never answered', async ({
  page,
  server,
}) => {
  server.route('/api/never', () => {});
  serveScript(
    server,
    "fetch('/api/never'); window.stale = new AbortController(); fetch('/api/stale', stale).catch(() => {})",
  );
  const [never, stale] = ['/api/never', '/api/stale'].map((path) => ({ match: { path }, occurrence: 1 }));
  const steps = [
    ...[hold('/api/*'), OPEN, { type: 'waitForHeld', ...never }, { type: 'waitForHeld', ...stale }],
    { type: 'waitForExpression', expression: '!stale.abort()' },
    { type: 'release', ...never, timeout: 1000 },
    { type: 'release', ...stale },
  ];
  const warnings = [];
  await play(scenarioOf('late', steps), {
    page,
    baseUrl: server.origin,
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([
    expect.stringContaining('/api/never had no answer 1 s after its release'),
    expect.stringContaining('has been given up by the page'),
  ]);
});
