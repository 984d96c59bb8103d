import { expect } from 'vitest';
import manifest from '../../manifest.json';
import { OLDEST_CHROME } from '../../src/node/browser-version.ts';
import { attach, play } from '../../src/node/index.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { BLOCK, HOLD, on, respond, chromeTest as test } from '../support/fixtures.ts';
import { fetchOutcome } from '../support/tab.ts';

const MERGE = { type: 'rewrite', response: { mergeJson: { a: 1 } } };
const DONE = { type: 'waitForExpression', expression: 'window.done' };

function serveCaller(server) {
  server.file('/text', 'not JSON');
  server.file(
    '/',
    '<script>Promise.allSettled([fetch("/text"), fetch("/api/todos")]).then(() => { done = true })</script>',
  );
}

/** The page, through a session on which this command goes otherwise. */
function withCommand(page, name, answer) {
  return {
    async createCDPSession() {
      const session = await page.createCDPSession();
      const send = session.send.bind(session);
      return Object.assign(session, {
        send: (method, params) => (method === name ? answer(params, send) : send(method, params)),
      });
    },
  };
}

test('the command names faults that did not act and rules that never fired, and still passes', async ({
  cli,
  server,
}) => {
  serveCaller(server);
  const rules = [
    on('/text', MERGE),
    { id: 'save', match: { path: '/api/todos', methods: 'PUT' }, action: BLOCK },
  ];
  cli.write('s.json', { ...scenarioOf('s', [OPEN, DONE]), rules });
  cli.write('r.json', { format: 'faultline.rules', version: 1, rules: [on('/api/todo', HOLD)] });
  const flags = ['--rules', 'r.json', '--base-url', server.origin, '--json', '--junit', 'j.xml'];
  const { code, stdout, stderr } = await cli.run('run', 's.json', ...flags);
  const nearest = `never fired. The nearest request was GET ${server.origin}/api/todos`;
  const warnings = [
    `GET ${server.origin}/text: The body was left alone: it is not JSON.`,
    `The rule "Hold /api/todo" ${nearest} (path: /api/todos does not fit /api/todo).`,
    `The rule "save" (Block PUT /api/todos) ${nearest} (methods: it is GET, not PUT).`,
  ];
  expect([code, JSON.parse(stdout).results[0].warnings]).toEqual([0, warnings]);
  for (const warning of warnings) expect(stderr).toContain(`Warning: ${warning}`);
  expect(cli.read('j.xml')).toContain(`<system-out>${warnings[0]}`);
});

test('the panel names a step’s rule that has never fired, until it does', async ({ tab, panel }) => {
  const scenario = { ...scenarioOf('idle', [OPEN]), rules: [on('/api/me', respond(500))] };
  await panel.import(JSON.stringify(scenario), 'idle.json');
  await panel.click('Scenarios');
  expect(await panel.jump('idle', 'step1')).toBe('at step1');
  await panel.sees('.scenario .caution', '"Answer /api/me with 500" never fired');
  await tab.fetch('/api/me');
  await expect.poll(() => panel.text('.scenario .caution')).toBe('');
  await panel.click('Stop');
});

test('a wait that another rule’s fault makes time out names that rule', async ({ page, server }) => {
  serveCaller(server);
  const rules = [
    { id: 'slow', ...on('/api/todos', HOLD) },
    { id: 'outage', ...on('/api/*', BLOCK) },
  ];
  const scenario = {
    ...scenarioOf('s', [OPEN, DONE, { type: 'waitForHeld', rule: 'slow', timeout: 100 }]),
    rules,
  };
  const warnings = [];
  await expect(
    play(scenario, { page, baseUrl: server.origin, onWarning: (each) => warnings.push(each) }),
  ).rejects.toThrow('/api/todos was taken by the rule "outage" (Block /api/*)');
  expect(warnings).toEqual([expect.stringContaining('it matches, but "Block /api/*" came first')]);
});

test('traffic lists only the faults that were applied, and why the others were not', async ({
  page,
  server,
}) => {
  serveCaller(server);
  const faultline = await attach(page);
  await faultline.arm([
    on('/text', MERGE),
    on('/api/todos', { type: 'rewrite', request: { headers: { Host: 'a.localhost' } } }),
  ]);
  await page.goto(server.origin);
  await page.waitForFunction('window.done');
  const calls = (await faultline.traffic()).filter(({ request }) => request.type === 'fetch');
  expect(calls).toMatchObject([
    { faults: [], warnings: [expect.stringContaining('not JSON')] },
    { faults: [], warnings: [expect.stringContaining('went on untouched')] },
  ]);
  expect(faultline.warnings()).toHaveLength(2);
});

test('a header that Chrome insists on, and a call that it lets nobody stop, are named', async ({
  page,
  server,
}) => {
  const faultline = await attach(page);
  await page.goto(server.origin);
  await faultline.arm([
    on('/a', { type: 'rewrite', request: { headers: { 'User-Agent': null } } }),
    on('/later', BLOCK),
  ]);
  await page.evaluate('fetch("/a").then(() => void fetchLater("/later", { activateAfter: 0 }))');
  await expect
    .poll(() => faultline.warnings())
    .toEqual([expect.stringContaining('its own User-Agent'), expect.stringContaining('fetchLater')]);
});

test('a request that is sent while a rule is being armed is not named as one that escaped it', async ({
  page,
  server,
}) => {
  const fetchesFirst = (params, send) =>
    page.evaluate(fetchOutcome, '/a').then(() => send('Fetch.enable', params));
  const faultline = await attach(withCommand(page, 'Fetch.enable', fetchesFirst));
  await page.goto(server.origin);
  await faultline.arm(on('/a', respond(500)));
  expect([(await faultline.waitForResponse('/a')).status, faultline.warnings()]).toEqual([200, []]);
});

test('a request that was sent while the tab’s faults were off gets no warning once they are on', async ({
  tab,
  panel,
  server,
}) => {
  const asked = new Promise((resolve) => server.route('/api/slow', resolve));
  await panel.arm(on('/api/*', respond(500)));
  await panel.flip('Faults in this tab');
  await expect.poll(() => tab.status('/api/todos')).toBe(200);
  await tab.start('/api/slow');
  const response = await asked;
  await panel.flip('Faults in this tab');
  await expect.poll(() => tab.status('/api/todos')).toBe(500);
  response.end();
  await panel.lists({ url: '/api/slow', status: '200', tags: [] });
});

test('a popup is named as out of reach', async ({ page, server }) => {
  const faultline = await attach(page);
  await page.goto(server.origin);
  await faultline.arm(on('/api/*', BLOCK));
  await page.evaluate('void open("/")');
  await expect
    .poll(() => faultline.warnings())
    .toEqual([expect.stringContaining('opened another tab or window')]);
});

test('a setting that Chrome refuses rejects, and is taken back', async ({ page, server }) => {
  const refuses = ({ patterns }, send) =>
    send('Fetch.enable', { patterns: patterns.length > 1 ? 'wrong' : patterns });
  const faultline = await attach(withCommand(page, 'Fetch.enable', refuses));
  await page.goto(server.origin);
  await faultline.arm(on('/a', respond(500)));
  await expect(faultline.arm({ id: 'b', ...on('/b', BLOCK) })).rejects.toThrow('Chrome refused Fetch.enable');
  expect(() => faultline.hits('b')).toThrow('No rule "b"');
  expect((await page.evaluate(fetchOutcome, '/a')).status).toBe(500);
});

test('a browser older than the manifest’s is refused', async ({ page }) => {
  expect(String(OLDEST_CHROME)).toBe(manifest.minimum_chrome_version);
  const old = withCommand(page, 'Browser.getVersion', async () => ({ product: 'Chrome/131.0.1.2' }));
  await expect(attach(old)).rejects.toThrow(
    'This browser is Chrome/131.0.1.2, and Faultline needs Chrome 145 or later',
  );
});
