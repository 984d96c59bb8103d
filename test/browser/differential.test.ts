import { isDeepStrictEqual } from 'node:util';
import { describe, expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import { openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { CASES, RULES, serveCases } from '../support/differential/cases.ts';
import { CONNECTION_RULES, observeConnections } from '../support/differential/connections.ts';
import { KNOWN_DIFFERENCES } from '../support/differential/known.ts';
import { observeAll, observeDocument } from '../support/differential/observers.ts';
import { test } from '../support/fixtures.ts';
import { TESTS_ALL } from '../support/sample.ts';
import { installServiceWorker } from '../support/service-worker.ts';

// For each fault a server really does the thing, and all that the page can tell is compared with the same under a rule.

const CALLS = ['fetch', 'fetch POST', 'fetch manual', 'fetch no-cors', 'xhr', 'xhr POST'];
const ELEMENTS = ['script', 'image', 'frame'];

function trialsOf(server, kinds, ways, names = Object.keys(CASES)) {
  const urlOf = (path, { name, kind, way }) => {
    const query = new URLSearchParams({ case: name, kind, [way]: '' });
    if (way === 'redirected') return `${server.origin}/hop?to=${path}&${query}`;
    // Another port, since a cookie from there can be read here.
    return `${way === 'cross-origin' ? server.other : server.origin}/${path}?${query}`;
  };
  // A sample has every fourth pair of case and kind, so that each kind meets each way. Documents, with one kind, get half.
  const stride = TESTS_ALL || names.length < SAMPLE.length ? 1 : Math.min(4, Math.max(2, kinds.length));
  const kindsFor = (turn) => kinds.filter((_, index) => (index + turn) % stride === 0);
  return (
    ways
      .flatMap((way, shift) =>
        names.flatMap((name, index) => kindsFor(index + shift).map((kind) => ({ name, kind, way }))),
      )
      // A frame that gets a 204 never fires an event.
      .filter(({ name, kind }) => name !== '204' || kind !== 'frame')
      .map((trial) => ({ ...trial, real: urlOf('real', trial), ruled: urlOf('ruled', trial) }))
  );
}

function observe(page, trials, side) {
  return observeAll(
    page,
    trials.map((trial) => [trial.kind, trial[side]]),
  );
}

/** Each difference has to be a known one, and with all the trials, each known one that they could show has to be there still. */
function compare(place, trials, real, ruled) {
  const alike = (seen) => JSON.parse(JSON.stringify(seen).replaceAll('ruled', 'real'));
  const differing = trials
    .map((trial, index) => ({ ...trial, place, server: real[index], rule: alike(ruled[index]) }))
    .filter(({ server, rule }) => !isDeepStrictEqual(server, rule));
  const unknown = differing.filter((trial) => !KNOWN_DIFFERENCES.some(({ covers }) => covers(trial)));
  expect(unknown).toEqual([]);
  if (!TESTS_ALL) return;
  const gone = KNOWN_DIFFERENCES.filter(
    ({ covers }) => trials.some((trial) => covers({ ...trial, place })) && !differing.some(covers),
  );
  expect(gone.map(({ reason }) => reason)).toEqual([]);
}

async function tryAll(place, page, trials, arm) {
  const real = await observe(page, trials, 'real');
  await observe(
    page,
    trials.filter(({ way }) => way === 'cached'),
    'ruled',
  );
  await arm();
  compare(place, trials, real, await observe(page, trials, 'ruled'));
}

async function tryDocuments(page, trials, arm) {
  const visit = async (side, chosen = trials) => {
    const seen = [];
    for (const trial of chosen) seen.push(await observeDocument(page, `${trial[side]}#/route`));
    return seen;
  };
  const real = await visit('real');
  await visit(
    'ruled',
    trials.filter(({ way }) => way === 'cached'),
  );
  await arm();
  compare('network', trials, real, await visit('ruled'));
}

const differential = test.extend({
  site: async ({ server, otherServer, page }, use) => {
    for (const each of [server, otherServer]) serveCases(each);
    await page.goto(server.origin);
    await use({ origin: server.origin, other: otherServer.origin });
  },
});

const inNode = (page) => async () => (await attach(page, { traffic: false })).arm(RULES);

const DIRECT = ['same-origin', 'cross-origin'];
const INDIRECT = ['redirected', 'cached'];
/** One case for each way that a fault takes through the code. Where a request takes a detour, only these are tried. */
const SAMPLE = ['500', 'fail', 'throttle', 'add header', 'remove policy', 'empty', 'send x-beta'];

/** A request that waits for ever, and requests that no rule matches, for which the bare tab is the real thing. */
const specialTrials = (site) => [
  ...trialsOf(
    site,
    ['fetch timeout', 'fetch Request timeout', 'xhr timeout', 'xhr late timeout', 'xhr abort', 'xhr stop'],
    ['same-origin'],
    ['hold'],
  ),
  ...trialsOf(site, CALLS, DIRECT, UNMATCHED),
  ...trialsOf(site, ['fetch form'], DIRECT, ['unmatched', 'delay', 'redirect 307', 'status']),
  ...trialsOf(
    site,
    ['xhr sync', 'xhr upload', 'fetch Request', 'fetch foreign Request'],
    ['same-origin'],
    UNMATCHED,
  ),
];
const UNMATCHED = ['unmatched', 'unmatched reset', 'unmatched redirect'];

describe('a fault looks to the page as the real thing does, and no fault as a bare tab', () => {
  differential('on the network', ({ page, site }) => {
    const kinds = [...CALLS, ...ELEMENTS];
    const trials = [
      ...trialsOf(site, kinds, DIRECT),
      ...trialsOf(site, kinds, INDIRECT, [...SAMPLE, 'send referer']),
      ...trialsOf(site, ELEMENTS, DIRECT, UNMATCHED),
      ...specialTrials(site),
    ];
    return tryAll('network', page, trials, inNode(page));
  });

  differential('for a document', async ({ page, site }) => {
    const trials = [
      ...trialsOf(site, ['document'], ['same-origin']),
      ...trialsOf(site, ['document'], INDIRECT, TESTS_ALL ? SAMPLE : ['500', 'add header']),
    ];
    await tryDocuments(page, trials, inNode(page));
  });

  differential('behind a service worker', async ({ page, site, server }) => {
    await installServiceWorker(page, server);
    const trials = [
      ...trialsOf(site, CALLS, DIRECT),
      ...trialsOf(site, CALLS, INDIRECT, SAMPLE),
      ...trialsOf(site, ELEMENTS, DIRECT, SAMPLE),
      ...specialTrials(site),
    ];
    await tryAll('worker', page, trials, inNode(page));
  });

  differential('in a link', async ({ page, site, server }) => {
    const isPlayable = (name) => !CASES[name]?.needsDebugger;
    const rules = RULES.filter(({ match }) => isPlayable(match.query.case));
    await serveApp(server, 'plain.ts', { scenarios: [{ ...scenarioOf('all', []), rules }] });
    const trials = [
      ...trialsOf(site, CALLS, DIRECT),
      ...trialsOf(site, CALLS, INDIRECT, SAMPLE),
      ...specialTrials(site),
    ];
    await tryAll(
      'link',
      page,
      trials.filter(({ name }) => isPlayable(name)),
      async () => expect(await openLink(page, `${site.origin}/?scenario=all`)).toBe('ready'),
    );
  });

  differential('in the extension, with and without a service worker', async ({ newTab, site, server }) => {
    const tab = await newTab();
    const trials = trialsOf(site, ['fetch', 'xhr', 'frame'], ['same-origin']);
    await tryAll('network', tab.page, trials, () => tab.armWithoutDevTools(...RULES));
    const pages = trialsOf(
      site,
      ['document'],
      ['same-origin'],
      ['lost response', 'change cookie', ...SAMPLE],
    );
    await tryDocuments(tab.page, pages, () => {});
    await tab.page.goto(site.origin);
    await installServiceWorker(tab.page, server);
    await tryAll('worker', tab.page, trialsOf(site, ['fetch', 'xhr'], ['same-origin']), () =>
      tab.page.reload(),
    );
  });
});

describe('a cut, a close and a stall look to the page as a server’s do', () => {
  const handshakes = { match: { types: ['websocket'] }, action: { type: 'delay', ms: 1 } };
  const compareWith = async (page, server, arm, whenStalled) => {
    const real = await observeConnections(page, server, 'real');
    await arm();
    expect(await observeConnections(page, server, 'ruled', whenStalled)).toEqual(real);
  };

  differential.for([
    ['in Node', []],
    ['on a socket whose handshake was stopped', [handshakes]],
  ])('%s', async ([, more], { page, site: _, server }) => {
    const faultline = await attach(page, { traffic: false });
    await compareWith(
      page,
      server,
      () => faultline.arm([...CONNECTION_RULES, ...more]),
      () => faultline.waitForHeld(),
    );
    expect(faultline.warnings()).toEqual([]);
  });

  differential('in a link', async ({ page, site, server }) => {
    await serveApp(server, 'plain.ts', {
      scenarios: [{ ...scenarioOf('all', []), rules: CONNECTION_RULES }],
    });
    await compareWith(page, server, async () =>
      expect(await openLink(page, `${site.origin}/?scenario=all`)).toBe('ready'),
    );
  });

  test('in the extension', ({ tab, panel, server }) =>
    compareWith(
      tab.page,
      server,
      () => panel.arm(...CONNECTION_RULES),
      () => panel.sees('.held', 'third'),
    ));
});
