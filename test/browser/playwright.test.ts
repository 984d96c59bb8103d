import { readFileSync } from 'node:fs';
import selfsigned from 'selfsigned';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startDemo } from '../../demo/server/server.ts';
import { convert } from '../../src/session/convert.ts';
import { OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { Cli } from '../support/cli.ts';
import { examplesIn } from '../support/docs.ts';
import { on, respond } from '../support/fixtures.ts';
import { PLAIN_BROWSER_PATH, PLAYWRIGHT_LAUNCH } from '../support/plain-browser.ts';
import { controlsFlow } from '../support/playwright-flow.ts';
import { PAGELESS, ROUTE_CASES, serveRoutedApp } from '../support/routed-app.ts';
import { startServer } from '../support/server.ts';
import { harEntry, harOf } from '../support/sessions.ts';

const SPEC = readFileSync('test/apps/playwright/fixture.spec.mjs', 'utf8');
const EXAMPLES = examplesIn('docs/playwright.md', 'ts');

const cli = new Cli(undefined);
let [lab, controls, routed, secure, demo] = [];
/** What Playwright Test reports of each test. Starting it is slow, so one run has them all. */
let results;

const exported = (scenario, baseUrl) =>
  [...convert({ kind: 'scenario', scenario }, 'playwright', { baseUrl, keepSecrets: true }).pieces].join('');

async function writeFixtureTests() {
  const published = { ...scenarioOf('published', [OPEN]), rules: [on('/published', respond(410))] };
  await serveApp(lab, 'lab.ts', { scenarios: [published] });
  lab.file('/popup', '<script>fetch("/early").then(({ status }) => { document.title = status })</script>');
  lab.file(
    '/sw.js',
    'onactivate = () => clients.claim(); onfetch = (event) => { if (event.request.url.endsWith("/ask-worker")) event.respondWith(fetch("/by-worker")) }',
  );
  const page = {
    _resourceType: 'document',
    response: { headers: [{ name: 'Content-Type', value: 'text/html' }] },
  };
  cli.write('published.json', published);
  cli.write(
    'other.har',
    harOf(
      harEntry('GET', '/', 200, '<link rel="icon" href="data:,"><title>Recorded</title>', page),
      harEntry('GET', '/a', 201),
      harEntry('GET', '/b', 202),
    ),
  );
  // Last by its name, since Playwright starts a new worker after the test that times out.
  cli.write('z-fixture.spec.mjs', SPEC);
  cli.write(
    'required.spec.cjs',
    `const { test: base, expect } = require('faultline/playwright');
    const { block } = require('faultline/scenario');
    const test = base.extend({ blocked: ({ faultline }, use) => faultline.arm(block('/app.js')).then(use) });
    test('is required and extended', async ({ page, faultline, blocked }) => {
      await page.goto('/');
      expect(faultline.hits(blocked)).toBe(1);
    });`,
  );
  cli.write(
    'firefox.spec.mjs',
    `import { test } from 'faultline/playwright';
    test.use({ browserName: 'firefox' });
    test('runs in Firefox', ({ faultline }) => {});`,
  );
}

async function writeExamples() {
  const click = { type: 'click', selectors: ['aria/Sign in'] };
  const failing = scenarioOf('bug', [
    { type: 'arm', ...on('/api/login', respond(500)) },
    ...[OPEN, click, { type: 'waitForElement', selectors: ['[role=alert]'] }],
  ]);
  const recording = ['run', cli.write('bug.json', failing), '--base-url', demo.url, '--record', 'bug.har'];
  expect(await cli.launch(...recording).done).toMatchObject({ code: 0 });
  for (const [index, code] of EXAMPLES.entries())
    cli.write(`docs-${index}.spec.ts`, code.replace(/^test\(/m, `test.use({ baseURL: '${demo.url}' });\n$&`));
}

async function writeRoutes() {
  await serveRoutedApp(routed, []);
  const passing = ROUTE_CASES.filter(({ error }) => !error).map(({ scenario }) => scenario);
  const steps = [PAGELESS, ...passing].flatMap(({ steps }) => steps);
  cli.write(
    'routes.spec.mjs',
    `${exported({ ...PAGELESS, name: 'routes', steps }, `${routed.origin}/start`)}
    test('a route with no hook', async ({ page }) => {
      await page.goto('/no-hook');
      await expect(askApp(page, { kind: 'route', url: '/next' })).rejects.toThrow('needs the navigate hook');
    });`,
  );
}

function writeExports() {
  controls.file('/', readFileSync('test/apps/controls.html', 'utf8'));
  controls.file('/popup', '<button onclick="opener.seen.allowed = true">Allow</button>');
  cli.write('controls.spec.mjs', exported(controlsFlow(controls.origin), controls.origin));

  cli.write('controls.json', controlsFlow(controls.origin));
  cli.write(
    'played.spec.mjs',
    `import { test } from 'faultline/playwright';
    test.use({ baseURL: '${controls.origin}' });
    test('plays the steps of the exported test', ({ faultline }) => faultline.play('controls.json'));`,
  );

  for (const server of [controls, secure])
    server.route('/echo', (response, { method, body }) => response.end(`${server.origin} ${method} ${body}`));
  const moves = (from, to) => [
    { type: 'arm', id: 'move', ...on('/echo', { type: 'rewrite', request: { url: to } }) },
    {
      type: 'arm',
      ...on('/edited', { type: 'rewrite', request: { url: `${to}/echo` }, response: { status: 202 } }),
    },
    { type: 'navigate', url: `${from}/blank` },
    ...[
      ['/echo', 200],
      ['/edited', 202],
    ].map(([path, status]) => ({
      type: 'expect',
      expression: `fetch('${path}', { method: 'PUT', body: 'b' }).then(async (r) => [r.status, await r.text()])`,
      toEqual: [status, `${to} PUT b`],
    })),
    { type: 'disarm' },
  ];
  const both = scenarioOf(
    'protocols',
    moves(secure.origin, controls.origin),
    moves(controls.origin, secure.origin),
  );
  cli.write('protocols.spec.mjs', exported(both, controls.origin));
}

beforeAll(async () => {
  const { private: key, cert } = selfsigned.generate([{ name: 'commonName', value: 'loopback.test' }], {
    keySize: 2048,
    algorithm: 'sha256',
  });
  [lab, controls, routed, secure, demo] = await Promise.all([
    startServer(),
    startServer(),
    startServer(),
    startServer({ tls: { key, cert } }),
    startDemo(),
  ]);
  cli.link('@playwright/test');
  Object.assign(cli.env, { CROSS_SITE: lab.crossSite, CHROME_PATH: PLAIN_BROWSER_PATH });
  const config = {
    ...{ timeout: 120_000, expect: { timeout: 45_000 }, workers: 1 },
    reporter: [['json', { outputFile: 'report.json' }]],
    // The linked package is not under node_modules, where Playwright would leave it as it is.
    build: { external: ['**/dist/lib/**'] },
    use: { baseURL: lab.origin, ignoreHTTPSErrors: true, launchOptions: PLAYWRIGHT_LAUNCH },
  };
  cli.write('playwright.config.mjs', `export default ${JSON.stringify(config)}`);
  writeExports();
  await Promise.all([writeFixtureTests(), writeExamples(), writeRoutes()]);
  await cli.exec(process.execPath, 'node_modules/@playwright/test/cli.js', 'test');
  const report = JSON.parse(cli.read('report.json'));
  expect(report.errors).toEqual([]);
  results = new Map(
    report.suites.flatMap(({ specs }) =>
      specs.map(({ title, tests: [{ annotations, results }] }) => [title, { annotations, ...results[0] }]),
    ),
  );
});

afterAll(async () => {
  cli.remove();
  await Promise.all([lab, controls, routed, secure, demo].map((server) => server?.close()));
});

const titlesIn = (source) => [...source.matchAll(/^test\('(.*?)'/gm)].map(([, title]) => title);
const lineOf = (text) => SPEC.split('\n').findIndex((line) => line.includes(text)) + 1;
const attachment = (title, name) =>
  Buffer.from(results.get(title).attachments.find((each) => each.name === name).body, 'base64').toString();

function expectPassed(title) {
  const { status, errors } = results.get(title);
  expect({ status, errors: errors.map(({ message }) => message) }).toEqual({ status: 'passed', errors: [] });
}

test.for([
  ...titlesIn(SPEC).slice(0, -2),
  'is required and extended',
  'plays the steps of the exported test',
])('with the fixture: %s', expectPassed);
test.for(EXAMPLES.flatMap(titlesIn))('in docs/playwright.md: %s', expectPassed);
test.for(['controls', 'protocols', 'routes', 'a route with no hook'])(
  'the exported test of %s passes',
  expectPassed,
);

test('a failed test points at its own line, has the faults and the traffic, and sends nothing that it held', () => {
  const title = 'fails with a write still held';
  expect(results.get(title).error).toMatchObject({
    message: expect.stringContaining('for the request /never'),
    location: { file: expect.stringContaining('fixture.spec.mjs'), line: lineOf("'/never'") },
  });
  expect(attachment(title, 'faultline-faults').split('\n')).toEqual([
    'Rules:',
    '  Hold POST /write: 1 hit',
    expect.stringMatching(/^ {2}Block PUT \/read: 0 hits\. .*it is GET, not PUT/),
    '  Answer /broken with 503: 1 hit',
    'Still held:',
    `  POST ${lab.origin}/write (its request)`,
  ]);
  const traffic = attachment(title, 'faultline-traffic');
  expect(traffic).toContain(`GET ${lab.origin}/broken → 503\n  Answer /broken with 503`);
  expect(traffic).toContain(`POST ${lab.origin}/write → held`);
  expect(lab.calls('/write')).toEqual([]);
});

test('the headers of the app’s reset hook go on being sent after a scenario has stopped', () => {
  expect(lab.calls('/ads')).toMatchObject([{ headers: { 'x-run': 'private' } }]);
});

test('a passing test has only its captures and warnings', () => {
  const { attachments } = results.get('a scenario stays at its step, where the test takes over its rules');
  expect([...new Set(attachments.map(({ name }) => name))]).toEqual(['while-saving']);
  expect(
    results.get('a replay follows baseURL, takes rules on top, and names what it lacks').annotations,
  ).toEqual([{ type: 'faultline warning', description: `Not in the session: GET ${lab.origin}/c` }]);
});

test('waits last as long as the test, whose report then says what they were for', () => {
  const { status, errors } = results.get('times out in waits');
  expect(status).toBe('timedOut');
  for (const [words, code] of [
    ['for fetch("/asking")', "scenario('stuck'"],
    ['for a response to GET /unanswered', "'GET /unanswered'"],
  ])
    expect(errors.find(({ message }) => message.includes(words))?.location.line, words).toBe(lineOf(code));
});

test('another browser is refused before it starts', () => {
  expect(results.get('runs in Firefox').error.message).toContain('needs Chromium, Chrome or Edge');
});
