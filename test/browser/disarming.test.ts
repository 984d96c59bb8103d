import { describe, expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { HOLD, on, respond, chromeTest as test } from '../support/fixtures.ts';
import { installServiceWorker } from '../support/service-worker.ts';
import { fetchOutcome } from '../support/tab.ts';

/** `act` runs when Chrome has paused the first request, and before Faultline has heard of it. */
async function attachWithLatePause(page, act) {
  const session = await page.createCDPSession();
  const faultline = await attach({ createCDPSession: async () => session });
  const emit = session.emit;
  const acted = new Promise((resolve) => {
    session.emit = (event, params) => {
      // A frame's events come wrapped in the page's.
      if (event === 'Fetch.requestPaused' || params?.message?.includes?.('Fetch.requestPaused')) {
        session.emit = emit;
        resolve(act(faultline));
      }
      return emit(event, params);
    };
  });
  return { faultline, acted };
}

async function crossSiteFrame(page, server) {
  await page.evaluate(
    (src) =>
      new Promise((onload) =>
        document.body.append(Object.assign(document.createElement('iframe'), { src, onload })),
      ),
    server.crossSite,
  );
  return page.waitForFrame((frame) => frame.url().startsWith(server.crossSite));
}

describe.for([
  ['the page', (page) => page],
  ['a cross-site frame', crossSiteFrame],
])('a request that %s sends just as the last rule is disarmed', ([, senderIn]) => {
  test.for([
    ['no rule follows', []],
    ['a mock follows', on('/a', respond(500), { when: { times: 1 } })],
    ['a hold follows', on('/a', HOLD, { when: { times: 1 } })],
  ])('is listed as untouched, and uses up nothing, if %s', async ([, next], { page, server }) => {
    const { faultline, acted } = await attachWithLatePause(page, (faultline) =>
      Promise.all([faultline.disarm(), faultline.arm(next)]),
    );
    await page.goto(server.origin);
    const sender = await senderIn(page, server);
    await faultline.arm(on('/a', HOLD));
    expect(await sender.evaluate(fetchOutcome, '/a')).toMatchObject({ status: 200 });
    const [, ids] = await acted;
    await faultline.waitForIdle();
    const calls = (await faultline.traffic()).filter(({ request }) => request.type === 'fetch');
    expect(calls).toMatchObject([{ response: { status: 200 }, faults: [], warnings: [] }]);
    expect([faultline.warnings(), faultline.held(), server.calls('/a').length]).toEqual([[], [], 1]);
    for (const id of [ids].flat()) expect(faultline.hits(id)).toBe(0);
  });
});

describe('a held request of a service worker', () => {
  async function holdIt({ tab, panel, server }) {
    await installServiceWorker(tab.page, server, `onmessage = () => fetch('/a', { method: 'POST' })`);
    await panel.arm(on('/a', HOLD));
    await tab.page.evaluate('navigator.serviceWorker.controller.postMessage(0)');
    await panel.holds('POST /a');
  }

  test('stays held while the tab starts for another site and comes back', async ({ tab, panel, server }) => {
    server.route('/no-content', (response) => response.writeHead(204).end());
    await holdIt({ tab, panel, server });
    await expect(tab.page.goto(`${server.crossSite}/no-content`)).rejects.toThrow('ERR_ABORTED');
    await tab.fetch('/api/todos');
    await panel.holds('POST /a');
    expect(server.calls('/a')).toEqual([]);
    await panel.click('Release all');
    await expect.poll(() => server.calls('/a')).toHaveLength(1);
  });

  test('goes on when the tab leaves the site, and is not listed as canceled', async ({
    tab,
    panel,
    server,
  }) => {
    await holdIt({ tab, panel, server });
    await tab.page.goto(server.crossSite);
    await expect.poll(() => server.calls('/a')).toHaveLength(1);
    await panel.holds();
    await panel.lists({ method: 'POST', status: 'unknown' });
  });
});
