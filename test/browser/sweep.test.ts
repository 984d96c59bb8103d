import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { launchBrowser } from '../../src/node/launch.ts';
import { expectAccessible } from '../support/accessibility.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { sweepDemo } from '../support/demo-steps.ts';
import { test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';

const SLOW = { timeout: 600_000 };
const FLAWED = readFileSync('test/apps/flawed.html', 'utf8');

function serveFlawed(server) {
  server.route('/', (response) => {
    const isFirst = server.calls('/').length === 1;
    response
      .writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' })
      .end(isFirst ? FLAWED.replace('<body>', '<body data-first-visit="yes">') : FLAWED);
  });
}

/** A list that cannot take nulls, and a GraphQL save whose failure leaves its button disabled. */
function serveNotes(server) {
  server.file(
    '/',
    `<!doctype html><link rel="icon" href="data:,"><main><p>Loading</p><button>Save</button></main><script>
    const [text, button] = document.querySelector('main').children;
    const call = (url, init) => fetch(url, init).then((response) => response.ok ? response.json() : Promise.reject());
    call('/api/notes/7').then(({ todos }) => { text.textContent = todos[0]?.title.toUpperCase() ?? 'No notes' }, () => { text.textContent = 'No luck' });
    button.onclick = () => {
      button.disabled = true;
      call('/graphql', { method: 'POST', body: '{"query":"mutation Save { a }"}' }).then(() => { button.textContent = 'Saved' }, () => {});
    };
  </script>`,
  );
  const patiently = (command) => ({ ...command, timeout: 3_600_000 });
  return scenarioOf(
    'notes',
    [OPEN, patiently({ type: 'expect', element: 'p', toBe: 'MILK' })],
    [
      { type: 'click', selectors: ['button'] },
      patiently({ type: 'expect', element: 'button', toBe: 'Saved' }),
    ],
  );
}

const verdictsOf = (stdout) =>
  JSON.parse(stdout).results.map(({ method, path, operation, fault, verdict }) =>
    [method, path, operation, fault, verdict].filter(Boolean).join(' '),
  );

// SWEEP_RUNS=10 is the check that verdicts are steady. It takes too long for every change.
test.for(Array.from({ length: Number(process.env.SWEEP_RUNS ?? 1) }, (_, run) => run + 1))(
  'each planted flaw gets its verdict (run %i)',
  async (_run, { cli, server, newTab }) => {
    serveFlawed(server);
    const { code, stdout } = await cli.run(
      'sweep',
      '--base-url',
      server.origin,
      '--faults',
      'status-500',
      '--workers',
      '3',
      '--json',
    );
    const { results } = JSON.parse(stdout);
    expect(results).toHaveLength(14);
    expect(results.filter(({ path, verdict }) => !path.startsWith(`/api/${verdict}-`))).toEqual([]);
    expect(code).toBe(1);

    const { page } = await newTab(pathToFileURL(cli.path('faultline-results/index.html')).href);
    expect(await page.$$eval('h2', (all) => all.map(({ textContent }) => textContent))).toEqual([
      'crash',
      'blank',
      'stuck',
      'unchanged',
      'changed',
      'not-reached',
    ]);
    expect(
      await page.$$eval(
        'img',
        (all) => all.filter(({ src, naturalWidth }) => src.startsWith('data:') && naturalWidth > 0).length,
      ),
    ).toBe(12);
    await expectAccessible(page);
  },
);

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
  // Two clean runs, the held run and the first fault come before it.
  server.route('/', (response) =>
    server.calls('/').length === 5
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
  expect(cli.read('faultline-results/index.html')).toContain('1 unchanged, 2 inconclusive');
  expect([stderr, server.calls('/a').length]).toEqual([
    expect.stringContaining('each may repeat: POST /a'),
    3,
  ]);
});

test('the panel sweeps chosen endpoints and faults, shows a result in the tab, and saves it', async ({
  tab,
  panel,
  server,
}) => {
  const scenario = serveNotes(server);
  await panel.import(JSON.stringify(scenario), 'notes.json');
  await panel.click('Sweep', { within: '.tabs' });
  await panel.choose('What to sweep', 'notes');
  await panel.click('Find endpoints');
  await expect
    .poll(() => panel.texts('.choices fieldset:first-child label'), SLOW)
    .toEqual(['GET /api/notes/:id', 'POST /graphql Save']);
  for (const fault of ['status-401', 'offline', 'malformed-json', 'empty-arrays']) await panel.click(fault);
  await panel.sees('.choices', 'No API call reaches the server');
  await panel.click('Sweep', { within: '.choices' });
  await expect.poll(() => panel.text('.sweeping'), SLOW).toMatch(/of 6 runs, about \d+ s left/);
  await expect.poll(() => panel.text('.sweeping'), SLOW).toBe('');
  expect(await panel.texts('.results .heading')).toEqual([
    'crashnull-fields',
    'stuckstatus-500',
    'unchangednull-fields',
    'changedstatus-500',
  ]);
  await checkLooks(panel, 'sweep');

  const isStuck = () =>
    tab.page.$eval('button', ({ disabled, textContent }) => disabled && textContent === 'Save');
  const stuck = { within: '.results li', having: 'stuck' };
  await panel.click('Show in the tab', stuck);
  expect([await panel.atRest(), await isStuck(), server.calls('/graphql').length]).toEqual([
    'at under status-500',
    true,
    1,
  ]);
  await panel.click('Stop');
  await panel.click('Save as scenario', stuck);
  await panel.sees('.toast', 'Saved in Scenarios');
  await panel.dismissToast();
  expect(await panel.download(() => panel.click('Contact sheet'))).toContain('data:image/jpeg');
  await panel.click('Scenarios');
  expect(await panel.jump('notes: POST graphql Save status-500', 'under status-500')).toBe(
    'at under status-500',
  );
  expect(await isStuck()).toBe(true);
});

test('the panel sweeps a plain reload, keeps the tab to itself, and can be canceled', async ({
  tab,
  panel,
  server,
}) => {
  serveNotes(server);
  await panel.click('Sweep', { within: '.tabs' });
  await panel.choose('What to sweep', 'Reload this page');
  await panel.click('Find endpoints');
  await expect
    .poll(() => panel.texts('.choices fieldset:first-child label'), SLOW)
    .toEqual(['GET /api/notes/:id']);
  await panel.click('Sweep', { within: '.choices' });
  await expect.poll(() => panel.texts('.results li'), SLOW).not.toEqual([]);
  await panel.click('Record');
  await panel.sees('.toast', 'A sweep is using the tab');
  await panel.click('Cancel');
  await panel.sees('.sweep', 'The sweep was canceled');
  expect((await panel.texts('.results li')).length).toBeLessThan(6);
  expect(await panel.text('.results')).not.toContain('inconclusive');
  await expect.poll(() => tab.page.$eval('p', ({ textContent }) => textContent).catch(String)).toBe('MILK');
});
