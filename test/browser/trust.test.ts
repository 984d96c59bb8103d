import { describe, expect } from 'vitest';
import { call, OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { BLOCK, on, respond, test } from '../support/fixtures.ts';

const say = (frame, ...messages) =>
  frame.evaluate((messages) => {
    for (const message of messages)
      dispatchEvent(new CustomEvent('faultline:app', { detail: JSON.stringify(message) }));
  }, messages);
const GREETING = [{ kind: 'knock' }, { kind: 'hello' }];
const registration = (name) => ({ kind: 'register', id: name, name, methods: [] });
const names = (panel) => panel.texts('.components strong');

describe('the bridge', () => {
  test('works under a strict CSP, and across reload, back and forward', async ({ tab, panel, server }) => {
    await serveApp(server, 'lab.ts', {
      strict: true,
      scenarios: [scenarioOf('echo', [OPEN, call('Lab', 'echo')])],
    });
    server.file('/plain', '<title>No SDK</title>');
    await tab.page.reload();
    await panel.click('Scenarios');
    const shows = (expected) => expect.poll(() => names(panel)).toEqual(expected);
    await shows(['Lab']);
    await tab.page.goto(`${server.origin}/plain`);
    await shows([]);
    await tab.page.goBack();
    await shows(['Lab']);
    await tab.page.goForward();
    await shows([]);
    await tab.page.goBack();
    await tab.page.reload();
    await shows(['Lab']);
    expect(await panel.jump('echo', 'step1')).toBe('at step1');

    await tab.chrome.killWorker();
    await panel.sees('.notice', 'any scenario, recording or replay has ended');
    await shows(['Lab']);
    expect(await panel.jump('echo', 'step1')).toBe('at step1');
  });

  test('is silent until the page speaks, and a page cannot make the extension attach', async ({
    tab: watched,
    newTab,
    server,
  }) => {
    server.file(
      '/',
      '<script>heard = []; addEventListener("faultline:host", ({ detail }) => heard.push(JSON.parse(detail).kind))</script>',
    );
    await watched.page.reload();
    const tab = await newTab();
    await tab.armWithoutDevTools(on('/a', BLOCK));
    expect([await watched.page.evaluate('heard'), await tab.page.evaluate('heard')]).toEqual([[], []]);

    await say(tab.page, ...GREETING, { kind: 'publish' }, { kind: 'jump' });
    await expect.poll(() => tab.page.evaluate('heard')).toEqual(['listen', 'quiet']);
    expect(await tab.isDebugged()).toBe(false);
  });

  test('refuses forged, misshapen and oversized messages, and hears no frame', async ({
    tab,
    panel,
    server,
  }) => {
    await panel.click('Scenarios');
    await tab.page.evaluate(
      (src) =>
        new Promise((onload) =>
          document.body.append(Object.assign(document.createElement('iframe'), { src, onload })),
        ),
      server.crossSite,
    );
    const [, frame] = tab.page.frames();
    await say(frame, ...GREETING, registration('FromFrame'));
    await frame.evaluate(
      (message) => parent.postMessage(JSON.stringify(message), '*'),
      registration('Posted'),
    );
    await say(tab.page, ...GREETING);

    for (const [message, reason] of [
      [
        { serial: 1, name: 'addRule', payload: { site: server.origin, rule: on('/a', respond(500)) } },
        'kind: is required',
      ],
      [{ ...registration('Misshapen'), methods: 'all' }, 'methods: must be a list'],
      [
        {
          kind: 'signal',
          component: 'A',
          name: 'deep',
          payload: JSON.parse('['.repeat(100) + ']'.repeat(100)),
        },
        '100 levels',
      ],
    ]) {
      await say(tab.page, message);
      await panel.sees('.notice', reason);
    }
    const sized = (name, bytes) => ({
      ...registration(name),
      padding: 'x'.repeat(bytes - JSON.stringify({ ...registration(name), padding: '' }).length),
    });
    await say(tab.page, sized('JustOver', 1024 * 1024 + 1), sized('<b>JustUnder</b>', 1024 * 1024));
    await panel.sees('.notice', 'over the limit of 1 MB');
    await expect.poll(() => names(panel)).toEqual(['<b>JustUnder</b>']);
    expect([await panel.isArmed(), await tab.status('/a')]).toEqual([false, 200]);
  });

  test('cuts off a flood, keeps the newest 10,000 signals, and goes on working', async ({ tab, panel }) => {
    await panel.click('Scenarios');
    await say(tab.page, ...GREETING);
    const flood = (count) =>
      tab.page.evaluate((count) => {
        const detail = JSON.stringify({ kind: 'signal', component: 'Flood', name: 'drop' });
        for (let sent = 0; sent < count; sent++) dispatchEvent(new CustomEvent('faultline:app', { detail }));
      }, count);
    await flood(100_000);
    await panel.sees('.notice', 'too much, too fast');
    await expect
      .poll(() => flood(500).then(() => panel.text('[aria-label=Signals] h2')))
      .toMatch(/\(.* older ones? dropped\)/);
    expect(await panel.frame.$eval('.timeline ol', (list) => list.offsetHeight / 21)).toBe(10_001);
    await expect
      .poll(() => say(tab.page, registration('Afterwards')).then(() => names(panel)))
      .toEqual(['Afterwards']);
  });
});

describe('a scenario that would touch another origin', () => {
  const play = async (panel, ...commands) => {
    await panel.import(JSON.stringify(scenarioOf('reach', commands)), 'reach.json');
    await panel.click('step1');
  };

  test('asks before anything runs', async ({ panel, server, otherServer }) => {
    await play(panel, OPEN, { type: 'arm', match: { origin: otherServer.origin }, action: respond(200) });
    await panel.sees('.question', `answer for documents or scripts of ${otherServer.origin}`);
    await panel.click('Don’t allow');
    expect(await panel.atRest()).toContain(`not allowed to touch ${otherServer.origin}`);
    expect([server.seen.length, otherServer.seen.length]).toEqual([1, 0]);
  });

  test('asks when a variable or a redirect leads there, and remembers a yes', async ({
    panel,
    server,
    otherServer,
  }) => {
    server.redirect('/away', otherServer.crossSite);
    await play(
      panel,
      { type: 'set', as: 'url', value: otherServer.origin },
      { type: 'navigate', url: { $ref: 'url' } },
      { type: 'navigate', url: '/away' },
      { type: 'expect', expression: 'document.title', toBe: 'Subject' },
    );
    for (const wish of [`navigate to ${otherServer.origin}`, `run script in ${otherServer.crossSite}`]) {
      await panel.sees('.question', wish);
      await panel.click('Allow for this site');
    }
    expect(await panel.atRest()).toBe('at step1');
    expect(await panel.jump('reach', 'step1')).toBe('at step1');
  });

  test('keeps rules and headers that name no origin to the tab’s own, and ends when the user leaves', async ({
    tab,
    panel,
    server,
    otherServer,
  }) => {
    await play(
      panel,
      { type: 'arm', ...on('/app.js', respond(200, { body: 'window.ran = (window.ran ?? 0) + 1' })) },
      { type: 'conditions', headers: { 'X-Secret': '1' } },
    );
    await panel.atRest();
    otherServer.file('/app.js', '');
    for (const { origin } of [server, otherServer]) await tab.page.addScriptTag({ url: `${origin}/app.js` });
    expect(await tab.page.evaluate('ran')).toBe(1);
    expect([server.seen.at(-1).headers['x-secret'], otherServer.seen[0].headers['x-secret']]).toEqual([
      '1',
      undefined,
    ]);
    await tab.page.goto(otherServer.origin);
    await expect.poll(() => panel.text('.run')).toBe('');
  });
});
