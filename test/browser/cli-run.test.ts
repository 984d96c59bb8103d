import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import puppeteer from 'puppeteer-core';
import { expect } from 'vitest';
import { expectAccessible } from '../support/accessibility.ts';
import { call, OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { on, respond, test } from '../support/fixtures.ts';
import { rulesFile } from '../support/panel.ts';

const statusIs = (toBe) => ({
  type: 'expect',
  expression: 'fetch("/a").then((response) => response.status)',
  toBe,
});

test('scenarios that the demo publishes pass, and make a storyboard', async ({ cli, demo, page }) => {
  const { code, stdout } = await cli.run(
    'run',
    '--base-url',
    demo.url,
    '--grep',
    'auth/login',
    '--workers',
    '2',
    '--json',
    '--storyboard',
    'board',
    '--viewports',
    '900x600,320x600',
  );
  expect(JSON.parse(stdout)).toMatchObject({
    passed: 2,
    failed: 0,
    results: ['auth/login', 'auth/login-error'].map((name) => ({ name, status: 'passed' })),
  });
  expect(code).toBe(0);
  expect(readdirSync(cli.path('board'))).toHaveLength(1 + 2 * 6);
  expect(cli.read('board/auth-login--submitting--320x600.png', null).readUInt32BE(16)).toBe(320);

  await page.goto(pathToFileURL(cli.path('board/index.html')).href);
  expect(
    await page.$eval('li:nth-child(2)', (card) => [
      [...card.querySelectorAll('h3, p, .tag')].map((part) => part.textContent),
      card.querySelector('h3 a').href,
    ]),
  ).toEqual([
    ['2. submitting', 'The button shows a spinner', 'Hold /api/login'],
    `${demo.url}/?scenario=auth/login.submitting`,
  ]);
  await expect.poll(() => page.$eval('img', (image) => image.naturalWidth)).toBe(900);
  await expectAccessible(page);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/storyboard.png` });
});

test('files play each in a fresh context, with --rules, --grep and --until, in plain lines', async ({
  cli,
  server,
}) => {
  const fresh = [
    { type: 'expect', expression: 'localStorage.length', toBe: 0 },
    { type: 'waitForExpression', expression: 'localStorage.used = "yes"' },
  ];
  const steps = [[OPEN, ...fresh, statusIs(503)], [statusIs(0)]];
  const files = ['a/one', 'a/two', 'b/three'].map((name, index) =>
    cli.write(`${index}.json`, scenarioOf(name, ...steps)),
  );
  cli.write('rules.json', rulesFile([on('/a', respond(503))]));
  const { code, stdout, stderr } = await cli.launch(
    'run',
    ...files,
    '--base-url',
    server.origin,
    '--rules',
    'rules.json',
    '--grep',
    '^a/',
    '--until',
    'step1',
  ).done;
  expect([code, stdout.replace(/\d+ ms/g, 'N ms'), stderr]).toEqual([
    0,
    'pass  a/one (N ms)\npass  a/two (N ms)\n2 passed, 0 failed\n',
    '',
  ]);
  expect(server.seen.map(({ url }) => url)).toEqual(['/', '/']);
});

test('a failure gives the step, the reason, the last requests and signals, and a screenshot', async ({
  cli,
  server,
  page,
}) => {
  await serveApp(server, 'lab.ts');
  const name = '../<b>&\u001b[2J';
  cli.write(
    'bad.json',
    scenarioOf(
      name,
      [OPEN, call('Lab', 'fetch', ['/a'])],
      [{ type: 'waitForSignal', name: 'never', timeout: 100 }],
    ),
  );
  const { code, stdout } = await cli.run(
    'run',
    'bad.json',
    '--base-url',
    server.origin,
    '--junit',
    'out/junit.xml',
    '--storyboard',
    'board',
  );
  expect(code).toBe(1);
  for (const line of [
    'FAIL',
    'Step "step2": waited 0.1 s for the signal any component "never"',
    `GET ${server.origin}/a → 200`,
    'Lab "fetched" {"url":"/a"}',
    '0 passed, 1 failed',
  ]) {
    expect(stdout).toContain(line);
  }
  expect(stdout).not.toContain('\u001b');
  const screenshot = stdout.match(/Screenshot: (.*)/)[1];
  expect([path.dirname(screenshot), cli.read(screenshot, 'latin1').slice(1, 4)]).toEqual([
    'faultline-results',
    'PNG',
  ]);

  await page.goto(pathToFileURL(cli.path('board/index.html')).href);
  expect(await page.$eval('h2', (heading) => heading.textContent)).toContain('<b>&');
  const junit = await page.evaluate((xml) => {
    const report = new DOMParser().parseFromString(xml, 'text/xml');
    return [
      report.querySelector('parsererror'),
      report.documentElement.getAttribute('failures'),
      report.querySelector('failure').getAttribute('message'),
    ];
  }, cli.read('out/junit.xml'));
  expect(junit).toEqual([null, '1', expect.stringContaining('"never"')]);
});

test('a run that throws fails alone, and the others are reported', async ({ cli, server }) => {
  const files = Object.entries({
    first: [OPEN],
    'closes its page': [OPEN, { type: 'close' }],
    'lacks a secret': [OPEN, { type: 'set', as: 'password', value: 'redacted-password-1x' }],
    'cannot save': [OPEN, { type: 'capture', format: 'html' }],
    last: [OPEN],
  }).map(([name, commands]) => cli.write(`${name}.json`, scenarioOf(name, commands)));
  const { code, stdout } = await cli.run(
    ...['run', ...files, '--base-url', server.origin, '--json', '--out', cli.write('not-a-folder', '')],
    ...['--junit', 'junit.xml', '--storyboard', 'board', '--viewports', '320x200'],
  );
  expect([code, JSON.parse(stdout).results.map(({ status, failure }) => failure?.reason ?? status)]).toEqual([
    1,
    [
      'passed',
      expect.stringContaining('its pictures could not be taken'),
      expect.stringContaining('Set FAULTLINE_PASSWORD_1'),
      expect.stringContaining('a file is in the way'),
      'passed',
    ],
  ]);
  expect(cli.read('junit.xml')).toContain('tests="5" failures="3"');
  expect(readdirSync(cli.path('board'))).toEqual(
    expect.arrayContaining(['index.html', 'last--step1--320x200.png']),
  );
});

test('a report that cannot be written costs neither the results nor the other reports', async ({
  cli,
  server,
}) => {
  const { code, stdout, stderr } = await cli.run(
    ...['run', cli.write('a.json', scenarioOf('a', [OPEN])), '--base-url', server.origin, '--json'],
    ...['--record', 'a.json/a.har', '--junit', 'junit.xml'],
  );
  expect([code, JSON.parse(stdout).passed, existsSync(cli.path('junit.xml'))]).toEqual([2, 1, true]);
  expect(stderr).toContain('a file is in the way');
});

test.skipIf(process.platform === 'win32')('Ctrl-C leaves no browser behind', async ({ cli, server }) => {
  cli.write(
    'long.json',
    scenarioOf('long', [OPEN, { type: 'waitForRequest', match: { path: '/never' }, timeout: 600_000 }]),
  );
  cli.env.TMPDIR = cli.folder;
  const browsers = async () =>
    (await cli.exec('ps', '-Aww', '-o', 'args')).stdout
      .split('\n')
      .filter((line) => line.includes(`--user-data-dir=${cli.folder}`));
  const { child, done } = cli.launch('run', 'long.json', '--base-url', server.origin);
  await expect.poll(() => server.calls('/')).toHaveLength(1);
  expect(await browsers()).not.toEqual([]);
  child.kill('SIGINT');
  expect(await done).toEqual({ code: 130, stdout: '', stderr: '' });
  await expect.poll(browsers).toEqual([]);
  expect(readdirSync(cli.folder).filter((name) => name.includes('profile'))).toEqual([]);
});

test('--browser-url uses a running Chrome, and with --headed stays at the last step until its page is closed', async ({
  cli,
  server,
  runningBrowser,
  onTestFinished,
}) => {
  const browser = await puppeteer.connect({ browserWSEndpoint: await runningBrowser() });
  onTestFinished(() => browser.disconnect());
  cli.write('a.json', scenarioOf('a', [{ type: 'arm', ...on('/a', respond(418)) }, OPEN]));
  const { child, done } = cli.launch(
    'run',
    'a.json',
    '--base-url',
    server.origin,
    '--headed',
    '--junit',
    'done.xml',
    '--browser-url',
    `http://${new URL(browser.wsEndpoint()).host}`,
  );
  await expect.poll(() => existsSync(cli.path('done.xml'))).toBe(true);
  const page = await (await browser.waitForTarget((target) => target.url().startsWith(server.origin))).page();
  expect([await page.evaluate('fetch("/a").then(({ status }) => status)'), child.exitCode]).toEqual([
    418,
    null,
  ]);
  await page.close();
  expect((await done).code).toBe(0);
  expect(browser.connected).toBe(true);
});

test('the prerender recipe blocks images, fonts and trackers, and captures the settled page', async ({
  cli,
  server,
}) => {
  server.file(
    '/article',
    `<link rel="icon" href="data:,"><style>@font-face { font-family: F; src: url(/font.woff2) } body { font-family: F }</style>
     <img src="/photo.png"><script src="/analytics.js"></script><h1>Loading</h1>
     <script>fetch('/a').then(() => fetch('/b')).then((r) => r.json()).then(({ todos }) => { document.querySelector('h1').textContent = todos[0].title })</script>`,
  );
  const { code } = await cli.run(
    'run',
    path.resolve('examples/prerender.scenario.json'),
    '--base-url',
    `${server.origin}/article`,
    '--out',
    'out',
  );
  expect(code).toBe(0);
  expect(cli.read('out/prerender--page.html')).toContain('<h1>Milk</h1>');
  expect(cli.read('out/prerender--page.pdf', 'latin1')).toMatch(/^%PDF/);
  expect(server.seen.map(({ url }) => url)).toEqual(['/article', '/a', '/b']);
});
