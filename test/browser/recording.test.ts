import { describe, expect } from 'vitest';
import { startChrome } from '../support/chrome.ts';
import { HOLD, on, test } from '../support/fixtures.ts';
import {
  commandsOf,
  exportSession,
  runPlaywright,
  startRecording,
  stopRecording,
} from '../support/sessions.ts';
import { Tab } from '../support/tab.ts';

const HEAD = '<!doctype html><link rel="icon" href="data:,">';
const REPORT = 'const report = (what) => fetch("/did/" + encodeURIComponent(what))';
const done = (server) =>
  server.seen
    .filter(({ path }) => path.startsWith('/did/'))
    .map(({ path }) => decodeURIComponent(path.slice(5)));
const entriesOf = async (panel) => JSON.parse((await exportSession(panel, 'Session (HAR)')).text).log.entries;

test('every kind of input is recorded across loads, frames and shadow roots, on a site with no SDK, and plays again', async ({
  tab,
  panel,
  server,
  cli,
}) => {
  server.file(
    '/',
    `${HEAD}<script>${REPORT}</script>
    <button data-testid="save" class="css-1x2y3z" onclick="report('save')"><b>Save</b></button>
    <label><input type="checkbox" onchange="report('tick ' + checked)"> <span>Agree</span></label>
    <label>Name <input onkeydown="if (event.key === 'Enter') report('enter ' + value)"></label>
    <select aria-label="Size" onchange="report('size ' + value)"><option>S</option><option>L</option></select>
    <p ondblclick="report('twice')">Word</p>
    <div id="host"></div><iframe src="${server.crossSite}/frame"></iframe>
    <div id="box" style="height: 40px; overflow: auto"><div style="height: 400px"></div></div>
    <a href="/next">Next</a>
    <script>host.attachShadow({ mode: 'open' }).innerHTML = '<button onclick="report(\`shadow\`)">Inside</button>'</script>`,
  );
  server.file('/frame', `<script>${REPORT}</script><button onclick="report('frame')">Framed</button>`);
  server.file(
    '/next',
    `${HEAD}<script>${REPORT}; onkeydown = (e) => e.key === 'k' && e.ctrlKey && report('shortcut'); console.error('Bad', 7); setTimeout(() => { throw new Error('Worse') })</script>`,
  );
  const { page } = tab;
  const expected = ['save', 'tick true', 'enter Zoë', 'size L', 'twice', 'shadow', 'frame', 'shortcut'];
  const did = (count) => expect.poll(() => done(server)).toEqual(expected.slice(0, count));

  await startRecording(tab, panel);
  await page.click('b');
  await did(1);
  await page.click('label span');
  await did(2);
  await page.click('input:not([type])');
  await page.keyboard.type('Zoë');
  await page.keyboard.press('Enter');
  await did(3);
  await page.focus('select');
  await page.keyboard.press('L');
  await did(4);
  await page.click('p', { count: 2 });
  await did(5);
  await page.click('>>> #host >>> button');
  await did(6);
  await page.frames()[1].click('button');
  await did(7);
  await page.hover('#box');
  await page.mouse.wheel({ deltaY: 100 });
  await page.waitForFunction('box.scrollTop === 100');
  await Promise.all([page.waitForNavigation(), page.click('a')]);
  await page.keyboard.down('Control');
  await page.keyboard.press('k');
  await page.keyboard.up('Control');
  await did(8);
  await page.goto(`${server.origin}/typed`);
  await stopRecording(panel);

  const { text } = await exportSession(panel, 'Scenario');
  const actions = commandsOf(text).filter(({ type }) => !/^wait|^key|^setViewport/.test(type));
  expect(actions).toMatchObject([
    { type: 'navigate', url: '/' },
    {
      type: 'click',
      selectors: [['[data-testid="save"]'], ['aria/Save[role="button"]'], [expect.any(String)]],
    },
    { type: 'click', selectors: [['aria/Agree[role="checkbox"]'], expect.anything()] },
    { type: 'change', value: 'Zoë', selectors: [['aria/Name[role="textbox"]'], expect.anything()] },
    { type: 'change', value: 'L' },
    { type: 'doubleClick' },
    { type: 'click', selectors: [['#host', 'aria/Inside[role="button"]'], expect.anything()] },
    { type: 'click', frame: [0] },
    { type: 'scroll', y: 100 },
    { type: 'click', assertedEvents: [{ type: 'navigation' }] },
    { type: 'navigate', url: '/typed' },
  ]);
  await panel.click('Timeline');
  await panel.fill('Filter timeline', 'error');
  await expect.poll(() => panel.texts('.timeline button')).toEqual(['Bad 7', 'Error: Worse']);

  server.seen.length = 0;
  const flow = await exportSession(panel, 'Chrome Recorder flow');
  const files = [cli.write('again.json', text), cli.write('flow.json', flow.text)];
  expect(await cli.run('run', ...files, '--base-url', server.origin)).toMatchObject({ code: 0 });
  expect(done(server)).toEqual([...expected, ...expected]);
  server.seen.length = 0;
  await runPlaywright(cli, (await exportSession(panel, 'Playwright test')).text);
  expect(done(server)).toEqual(expected);
});

test('the recording has the body of a page that leaves at once, of one never read, and of 25 MB', async ({
  tab,
  panel,
  server,
}) => {
  const leaves = `${HEAD}<script>fetch('/last-words').then(() => { location.href = '/gone' })</script>`;
  const gone = `${HEAD}<script>location.href = '/arrived'</script>`;
  server.file('/', leaves);
  server.file('/last-words', 'unread', { 'Cache-Control': 'no-store' });
  server.file('/gone', gone);
  server.file(
    '/arrived',
    `${HEAD}<script>fetch('/big').then((response) => response.blob()).then(() => { document.title = 'Loaded' })</script>`,
  );
  server.file('/big', Buffer.alloc(25 * 1024 * 1024, 'x'));
  await panel.click('Record');
  await expect.poll(() => tab.page.title().catch(String)).toBe('Loaded');
  await stopRecording(panel);
  const bodies = Object.fromEntries(
    (await entriesOf(panel)).map(({ request, response }) => [
      new URL(request.url).pathname,
      response.content.text,
    ]),
  );
  expect([bodies['/'], bodies['/last-words'], bodies['/gone'], bodies['/big']?.length]).toEqual([
    leaves,
    'unread',
    gone,
    25 * 1024 * 1024,
  ]);
});

/** Records a click with the popup closed. Gives the popup in which the recording was stopped. */
async function recordClick(tab, popup, server) {
  await startRecording(tab, popup);
  await popup.close();
  await expect.poll(() => tab.badge()).toBe('REC');
  await tab.page.click('button');
  await expect.poll(() => server.calls('/a')).toHaveLength(1);

  const reopened = await tab.openPopup();
  await reopened.click('Stop recording');
  return reopened;
}

test('the popup records with DevTools closed, and saves the file', async ({ newTab, server }) => {
  server.file('/', `${HEAD}<button onclick="fetch('/a?token=abcdef123456')">Go</button>`);
  const tab = await newTab();
  const popup = await recordClick(tab, await tab.openPopup(), server);
  await popup.sees('.toast', '1 secret redacted');
  const { log } = JSON.parse(await popup.download(() => popup.click('Save file')));
  expect(log._faultline.events.at(-1).command.type).toBe('click');
  expect(log.entries.at(-1).request.url).toBe(`${server.origin}/a?token=redacted-token-1x`);
  await expect.poll(() => tab.isDebugged()).toBe(false);
  await popup.close();
});

test('a recording that starts while the debugger is being detached keeps it', async ({ newTab, server }) => {
  server.file('/', `${HEAD}<button onclick="fetch('/a')">Go</button>`);
  server.route('/unanswered', () => {});
  const tab = await newTab();
  // Switching off does not end this rule's wait for the server, so the detach waits too.
  await tab.armWithoutDevTools(on('/unanswered', { type: 'corrupt', mode: 'empty' }));
  await tab.start('/unanswered');
  await expect.poll(() => server.calls('/unanswered')).toHaveLength(1);
  const first = await tab.openPopup();
  await first.setArmed(false);
  const popup = await recordClick(tab, first, server);
  const { log } = JSON.parse(await popup.download(() => popup.click('Save file')));
  expect(log._faultline.events.map(({ command }) => command.type)).toEqual([
    'setViewport',
    'navigate',
    'click',
  ]);
  expect(log.entries.map(({ response }) => response.status)).toEqual([200, 200]);
  await popup.close();
});

/** Runs in the extension's worker. */
async function storedRequestCounts(origin) {
  const done = (request) =>
    new Promise((resolve) => Object.assign(request, { onsuccess: () => resolve(request.result) }));
  const db = await done(indexedDB.open('faultline'));
  const sessions = await done(db.transaction('sessions').objectStore('sessions').getAll());
  db.close();
  return sessions.filter(({ site }) => site === origin).map(({ requests }) => requests);
}

describe('what was recorded is there after', () => {
  /** Leaves a tab recording, with one request done and one held, once that is stored. */
  async function recordSome(tab) {
    await tab.armWithoutDevTools(on('/held', HOLD));
    const view = tab.panel ?? (await tab.openPopup());
    await startRecording(tab, view);
    await view.close?.();
    await tab.fetch('/a');
    await tab.start('/held');
    await expect
      .poll(() => tab.chrome.inWorker(storedRequestCounts, new URL(tab.page.url()).origin))
      .toEqual([3]);
    return tab;
  }

  async function expectKept(panel, server) {
    await panel.click('Sessions');
    await panel.sees('.session-list', `:${server.port} `);
    await panel.click(
      (await panel.texts('.session-list button')).find((name) => name.includes(`:${server.port} `)),
    );
    const entries = await entriesOf(panel);
    expect(
      entries.slice(0, 3).map(({ request, response }) => [new URL(request.url).pathname, response.status]),
    ).toEqual([
      ['/', 200],
      ['/a', 200],
      ['/held', 0],
    ]);
  }

  test('the worker is killed', async ({ tab, panel, chrome, server }) => {
    await recordSome(tab);
    await chrome.killWorker();
    await panel.sees('.notice', 'Chrome restarted Faultline');
    await expectKept(panel, server);
    await panel.sees('.session-list [aria-current=true]', 'not stopped');
  });

  test('the tab is closed', async ({ newTab, panel, server }) => {
    await (await recordSome(await newTab())).close();
    await expectKept(panel, server);
  });

  test('the browser crashes, after which rules are saved but unarmed', async ({ server, onTestFinished }) => {
    const crashed = await startChrome();
    await recordSome(await Tab.open(crashed, server.origin));
    const gone = new Promise((resolve) => crashed.browser.process().once('exit', resolve));
    process.kill(-crashed.browser.process().pid, 'SIGKILL');
    await gone;
    const restarted = await startChrome({ folder: crashed.folder });
    onTestFinished(() => restarted.close());
    const tab = await Tab.open(restarted, server.origin);
    const panel = await tab.openPanel();
    expect([await panel.rules(), await panel.isArmed(), await tab.status('/held')]).toEqual([
      ['Hold /held'],
      false,
      200,
    ]);
    await expectKept(panel, server);
  });

  test('the disk is full, which stops the recording with a message', async ({ server, onTestFinished }) => {
    // A browser of its own, since a database that is already open has its quota.
    const chrome = await startChrome();
    onTestFinished(() => chrome.close());
    const tab = await Tab.open(chrome, server.origin);
    await (await tab.page.createCDPSession()).send('Storage.overrideQuotaForOrigin', {
      origin: `chrome-extension://${chrome.extensionId}`,
      quotaSize: 1_000_000,
    });
    await recordSome(tab);
    server.file('/big', Array.from({ length: 400_000 }, Math.random).join());
    await tab.fetch('/big');
    const popup = await tab.openPopup();
    await popup.sees('.notice', 'The recording has stopped, and what it had is kept. The disk is full');
    await popup.find('Record');
    const [kept] = await chrome.inWorker(storedRequestCounts, server.origin);
    expect(kept).toBeGreaterThanOrEqual(3);
  });
});

test('the cache stays on, and what it answers or revalidates is recorded whole', async ({
  tab,
  panel,
  server,
}) => {
  const files = {
    js: ['text/javascript', 'self.a = 1'],
    css: ['text/css', 'a { color: red }'],
    svg: ['image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg"/>'],
    json: ['application/json', '{"a":1}'],
  };
  const expected = [];
  let html = '<link rel="icon" href="data:,">';
  for (const [name, caching] of Object.entries({ fresh: 'max-age=600', stale: 'no-cache' })) {
    for (const [end, [type, body]] of Object.entries(files)) {
      expected.push(`/${name}.${end} 200 ${type} ${body}`);
      server.route(`/${name}.${end}`, (response, { headers }) =>
        headers['if-none-match']
          ? response.writeHead(304).end()
          : response
              .writeHead(200, { 'Content-Type': type, 'Cache-Control': caching, ETag: '"1"' })
              .end(body),
      );
    }
    html += `<script src=/${name}.js></script><link rel=stylesheet href=/${name}.css><img src=/${name}.svg>`;
    html += `<script>self.${name} = fetch('/${name}.json').then((response) => response.text())</script>`;
  }
  server.file('/', html);
  const loaded = async (loading) => {
    await loading;
    await tab.page.evaluate('Promise.all([fresh, stale])');
  };
  await loaded(tab.page.reload());
  await loaded(startRecording(tab, panel));
  await loaded(tab.page.reload());
  await stopRecording(panel);

  const { entries } = JSON.parse((await exportSession(panel, 'Session (HAR)')).text).log;
  const recorded = entries
    .map(
      ({ request, response: { status, content } }) =>
        `${new URL(request.url).pathname} ${status} ${content.mimeType} ${content.text}`,
    )
    .filter((line) => !line.startsWith('/ '));
  expect(recorded.sort()).toEqual([...expected, ...expected].sort());
  expect(server.calls('/fresh.js')).toHaveLength(1);
});
