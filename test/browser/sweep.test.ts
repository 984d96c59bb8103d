import { readdirSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { play, sweep } from '../../src/node/index.ts';
import { launchBrowser } from '../../src/node/launch.ts';
import { expectAccessible } from '../support/accessibility.ts';
import { bundle, OPEN, scenarioOf } from '../support/apps.ts';
import { sweepDemo } from '../support/demo-steps.ts';
import { test } from '../support/fixtures.ts';
import { QUIET, serveNotes, serveScript, sweepPage, verdictsOf } from '../support/sweep.ts';

const FLAWED = readFileSync('test/apps/flawed.html', 'utf8');

function serveFlawed(server) {
  server.route('/', (response) => {
    const isFirst = server.calls('/').length === 1;
    response
      .writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' })
      .end(isFirst ? FLAWED.replace('<body>', '<body data-first-visit="yes">') : FLAWED);
  });
}

test('each planted flaw gets its verdict, and a place in the contact sheet', async ({
  cli,
  server,
  page,
}) => {
  serveFlawed(server);
  const { code, stdout } = await sweepPage(cli, server, '--faults', 'status-500', '--workers', '3');
  const { results } = JSON.parse(stdout);
  expect(results).toHaveLength(14);
  expect(results.filter(({ path, verdict }) => !path.startsWith(`/api/${verdict}-`))).toEqual([]);
  expect([code, results.filter(({ flaw }) => flaw).length]).toEqual([1, 7]);

  await page.goto(pathToFileURL(cli.path('faultline-results/index.html')).href);
  const shown = (selector) =>
    page.$$eval(selector, (all) =>
      all.filter((each) => each.checkVisibility()).map(({ textContent }) => textContent),
    );
  expect(await shown('article .tag')).toEqual([
    'crash',
    'crash',
    'blank',
    'blank',
    'stuck',
    'stuck',
    'stuck',
  ]);
  expect(await shown('tbody td')).toEqual(results.map(({ verdict }) => verdict));
  await expectAccessible(page);

  const widths = () =>
    page.$$eval('#finding-1 img', (all) =>
      all.map(({ clientWidth, naturalWidth }) => naturalWidth && clientWidth),
    );
  const [clean, small] = await widths();
  await page.click('#finding-1 .faulted img');
  expect([clean > 0, (await widths())[1] > 1.5 * small]).toEqual([true, true]);
  await page.click('#finding-1 .faulted img');
  await page.click('td a::-p-text(not-reached)');
  expect(await shown('article:target .tag')).toEqual(['not-reached']);
});

test('a finding has its exception’s place in the source, and a scenario that shows it', async ({
  cli,
  server,
}) => {
  const contents = `const response = await fetch('/api/todos');\n\ndocument.body.append((await response.json()).todos[0].title);`;
  for (const { path, text } of await bundle(undefined, {
    stdin: { contents, sourcefile: 'list.js' },
    sourcemap: true,
  }))
    server.file(path, text);
  serveScript(server, "import '/app.js'");
  const { stdout } = await sweepPage(
    cli,
    server,
    '--faults',
    'status-500,status-401',
    '--junit',
    'sweep.xml',
    '--markdown',
    'sweep.md',
  );
  const { results, findings } = JSON.parse(stdout);
  expect([results[0].exception, findings]).toMatchObject([
    {
      message: expect.stringContaining('TypeError'),
      uncaught: true,
      location: expect.stringMatching(/\/list\.js:3:\d+$/),
    },
    [{ verdict: 'crash', results: [0, 1] }],
  ]);
  expect([cli.read('sweep.xml'), cli.read('sweep.md')]).toEqual([
    expect.stringContaining('failures="2"'),
    expect.stringContaining('list.js:3:'),
  ]);

  const [file, ...more] = readdirSync(cli.path('faultline-results/scenarios'));
  const scenario = JSON.parse(cli.read(`faultline-results/scenarios/${file}`));
  scenario.steps
    .at(-1)
    .do.push({ type: 'expect', expression: 'document.body.innerText.includes("Milk")', toBe: false });
  expect([more, await cli.run('run', cli.write('again.json', scenario))]).toMatchObject([
    [],
    { code: 0, stdout: expect.not.stringContaining('never fired') },
  ]);
});

test('Ctrl-C writes what there is', async ({ cli, server }) => {
  const page = `<link rel="icon" href="data:,"><p>Shop</p><p id="out"></p><script>${QUIET}</script>`;
  server.route('/', (response) =>
    server.calls('/').length === 4
      ? child.kill('SIGINT')
      : response.writeHead(200, { 'Content-Type': 'text/html' }).end(page),
  );
  const { child, done } = cli.launch('sweep', '--base-url', server.origin, '--json');
  const { code, stdout } = await done;
  expect([code, JSON.parse(stdout)]).toMatchObject([
    130,
    { complete: false, passed: false, results: [{ fault: 'status-500', flaw: true }] },
  ]);
  expect(cli.read('faultline-results/index.html')).toContain('5 of its 6 runs were not made');
  expect(cli.read('faultline-results/junit.xml').match(/<skipped/g)).toHaveLength(5);
});

test('"sweep" of faultline/node gives data, takes it as a baseline, and has scenarios for "play"', async ({
  server,
  runningBrowser,
  page,
}) => {
  serveScript(server, QUIET);
  const options = { browserUrl: await runningBrowser(), faults: ['offline'] };
  const pictured = [];
  const first = await sweep(server.origin, {
    ...options,
    onResult: ({ pictures }) => pictured.push(pictures.clean.marks.length),
  });
  expect([first, pictured]).toMatchObject([
    { passed: false, flaws: 1, results: [{ verdict: 'silent', flaw: true }] },
    [1],
  ]);
  expect(
    await sweep(scenarioOf('shop', [OPEN]), { ...options, baseUrl: server.origin, baseline: first }),
  ).toMatchObject({
    ...{ scenario: 'shop', passed: true, flaws: 0, findings: [] },
    results: [{ flaw: true, accepted: true }],
  });
  await play(first.findings[0].scenario, { page });
  expect(await page.evaluate('document.body.innerText.trim()')).toBe('Shop\n\nOpen');
  await expect(sweep({ baseUrl: server.origin, faults: ['teapot'] })).rejects.toThrow('faults[0]: must be');
});

test('a request that the scenario holds itself is faulted when the scenario releases it', async ({
  cli,
  server,
}) => {
  serveScript(server, QUIET, '<h1>Shop</h1><p>Open</p><p id="out">Wait...</p>');
  const hold = { type: 'arm', id: 'slow', match: { path: '/api/todos' }, action: { type: 'hold' } };
  const scenario = scenarioOf(
    'held',
    [hold, OPEN, { type: 'waitForHeld', rule: 'slow' }],
    [
      { type: 'release', rule: 'slow' },
      { type: 'expect', element: '#out', toBe: 'Milk' },
    ],
  );
  const { stdout } = await sweepPage(cli, server, cli.write('held.json', scenario), '--faults', 'offline');
  expect(verdictsOf(stdout)).toEqual(['GET /api/todos offline stuck']);
});

test('a sweep neither sits out the scenario’s later waits nor repeats a write', async ({ cli, server }) => {
  const { code, stdout, stderr } = await cli.run(
    ...['sweep', cli.write('notes.json', serveNotes(server)), '--base-url', server.origin],
    ...['--faults', 'offline', '--workers', '2', '--json'],
  );
  expect(verdictsOf(stdout)).toEqual([
    'GET /api/notes/:id offline changed',
    'POST /graphql Save offline stuck',
  ]);
  expect([code, server.calls('/graphql').length, server.calls('/api/notes/7').length]).toEqual([1, 1, 1]);
  expect(stderr).toContain('No API call reaches the server');
});

test('bad input and a failing clean run are told apart', async ({ cli, server }) => {
  expect(await cli.run('sweep', '--base-url', server.origin, '--faults', 'teapot')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"teapot" is not one of'),
  });
  for (const [flags, message] of [
    [['--fail-on', 'ugly'], '"ugly" is not one of'],
    [['--include', '/nowhere'], '"/nowhere" matches no endpoint'],
    [['--ignore', 'p >> ['], '"p >> [" is not a CSS selector'],
    [['--storage-state', 'none.json'], 'none.json: there is no such file'],
  ])
    expect(await sweepPage(cli, server, ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  cli.write('a.json', scenarioOf('a', [OPEN, { type: 'expect', value: 1, toBe: 2 }]));
  expect(await cli.run('sweep', 'a.json', '--base-url', server.origin)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('The clean run failed'),
  });
});

test('a scenario that the demo publishes is swept, and shows its error state', async ({ cli, demo }) => {
  expect(await sweepDemo(cli, demo, '--scenario', 'auth/login', '--faults', 'status-500')).toEqual([
    'GET /api/session status-500 changed',
    'POST /api/login status-500 changed',
    'GET /api/todos status-500 changed',
  ]);
});

test('when the browser dies, the results so far are reported, and the rest are inconclusive, in a live sweep', async ({
  cli,
  server,
  onTestFinished,
}) => {
  const browser = await launchBrowser({ pipe: false });
  onTestFinished(() => browser.close());
  const page =
    '<link rel="icon" href="data:,"><p>Hello</p><script>fetch("/a", { method: "POST" }).catch(() => {})</script>';
  // Two clean runs and the first fault come before it.
  server.route('/', (response) =>
    server.calls('/').length === 4
      ? void browser.close()
      : response.writeHead(200, { 'Content-Type': 'text/html' }).end(page),
  );
  const { code, stdout, stderr } = await cli.run(
    ...[
      'sweep',
      '--base-url',
      server.origin,
      '--faults',
      'status-500,status-401,offline',
      '--live',
      '--json',
    ],
    ...['--browser-url', `http://${new URL(browser.wsEndpoint()).host}`],
  );
  expect([code, verdictsOf(stdout)]).toEqual([
    1,
    ['POST /a status-500 unchanged', 'POST /a status-401 inconclusive', 'POST /a offline inconclusive'],
  ]);
  expect(cli.read('faultline-results/index.html')).toContain('2 inconclusive, 1 unchanged');
  expect([stderr, server.calls('/a').length]).toEqual([
    expect.stringContaining('each may repeat: POST /a'),
    2,
  ]);
});
