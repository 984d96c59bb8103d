import { unzipSync } from 'fflate';
import { expect } from 'vitest';
import { call, OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { readDemoScreen } from '../support/demo-steps.ts';
import { HOLD, on, respond, test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';

async function openDemo({ page, panel }, demo) {
  await page.goto(demo.url);
  await panel.click('Scenarios');
  await panel.sees('.scenario', 'login-error');
}

test('scenarios are grouped and searchable, and a step’s link can be copied', async ({
  tab,
  panel,
  demo,
}) => {
  await openDemo(tab, demo);
  expect(await panel.texts('.group > h2')).toEqual(['auth', 'todos']);
  await panel.fill('Search scenarios', 'SKELETON');
  await expect.poll(() => panel.texts('.scenario h3')).toEqual(['list']);
  expect(await panel.copied(() => panel.click('Copy link'))).toBe(`${demo.url}/?scenario=todos/list.loaded`);
  await panel.fill('Search scenarios', '');
});

test('a step stays with its hold, and Next step goes on without replaying', async ({ tab, panel, demo }) => {
  await openDemo(tab, demo);
  await panel.jump('auth/login-error', 'submitting');
  await panel.holds('POST /api/login');
  await panel.sees('.in-force', 'Hold /api/login');
  await expect.poll(() => panel.texts('.scenario .done .step button')).toEqual(['start']);
  await checkLooks(panel, 'scenarios');
  await tab.page.evaluate('window.samePage = true');
  await panel.click('Next step');
  expect(await panel.atRest()).toBe('at error');
  expect(await tab.page.evaluate('window.samePage')).toBe(true);
  expect((await readDemoScreen(tab.page)).problem).toContain('500');
});

test('"Return to this step after each reload" does', async ({ tab, panel, demo }) => {
  await openDemo(tab, demo);
  await panel.jump('todos/save-error', 'saving');
  await panel.click('Return to this step after each reload');
  for (const _reload of [1, 2]) {
    await tab.page.evaluate('window.oldPage = true; location.reload()');
    await expect
      .poll(() =>
        tab.page
          .evaluate('!window.oldPage && document.querySelector("[role=progressbar]")?.ariaLabel')
          .catch(String),
      )
      .toBe('Saving');
    await panel.sees('.run[aria-busy=false]', 'at saving');
  }
  await panel.click('Return to this step after each reload');
});

test('components are listed live and can be called, and signals stand in order with requests', async ({
  tab,
  panel,
  demo,
}) => {
  await openDemo(tab, demo);
  await panel.sees('.components', 'LoginForm');
  await panel.click('fill()');
  await panel.fill('Arguments', '["a@example.com", "b"]');
  await panel.submit('Call');
  await panel.sees('.toast', 'LoginForm.fill() returned');
  expect(await tab.page.$eval('[name=email]', ({ value }) => value)).toBe('a@example.com');

  await panel.click('signIn()');
  await panel.submit('Call');
  await panel.sees('.components', 'TodoItem{"id":3}');
  await expect.poll(() => panel.text('.components')).not.toContain('LoginForm');
  await panel.fill('Filter signals', 'o');
  await panel.sees('.timeline', 'TodoList "task" {"state":"done"}');
  const lines = await panel.texts('.timeline li .clip');
  const positions = [
    'LoginForm "task" {"state":"idle"}',
    'POST /api/login 200',
    'TodoList "task" {"state":"done"}',
  ].map((line) => lines.indexOf(line));
  expect(positions).toEqual(
    positions.filter((position) => position >= 0).toSorted((one, other) => one - other),
  );
  await panel.fill('Filter signals', 'request todos');
  await expect.poll(() => panel.texts('.timeline li .clip')).toEqual(['GET /api/todos 200']);
  await panel.fill('Filter signals', '');
});

test('a scenario comes before the user’s rules, and leaving it undoes all that it armed', async ({
  tab,
  panel,
  server,
}) => {
  await tab.page.evaluate('document.cookie = "kept=old"');
  await panel.arm(on('/a', respond(500)));
  const width = await tab.page.evaluate('innerWidth');
  const arms = [on('/a', respond(404)), on('/held', HOLD)].map((rule) => ({ type: 'arm', ...rule }));
  const conditions = {
    type: 'conditions',
    userAgent: 'Toaster',
    cookies: [
      { name: 'kept', value: 'new' },
      { name: 'added', value: '1' },
    ],
  };
  await panel.import(
    JSON.stringify(
      scenarioOf('everything', [...arms, conditions, { type: 'setViewport', width: 300, height: 300 }]),
    ),
    'everything.json',
  );
  expect(server.calls('/')).toHaveLength(1);
  const state = async () => [
    await tab.status('/a'),
    await tab.page.evaluate('[navigator.userAgent === "Toaster", document.cookie, innerWidth]'),
  ];

  expect(await panel.jump('everything', 'step1')).toBe('at step1');
  expect(await state()).toEqual([404, [true, 'kept=new; added=1', 300]]);
  const held = await tab.start('/held');
  await panel.holds('GET /held');
  await panel.click('Stop');
  expect(await held.outcome()).toMatchObject({ status: 200 });
  await expect.poll(state).toEqual([500, [false, 'kept=old', width]]);
});

test('Stop ends a step that is waiting, which then clicks nothing', async ({ tab, panel }) => {
  await panel.import(
    JSON.stringify(
      scenarioOf('waiting', [OPEN], [{ type: 'click', selectors: ['button'], timeout: 600_000 }]),
    ),
    'waiting.json',
  );
  await panel.click('step2');
  await panel.sees('.scenario .playing', 'step2');
  await panel.click('Stop');
  await expect.poll(() => panel.text('.run')).toBe('');
  await tab.page.evaluate(() =>
    document.body.append(
      Object.assign(document.createElement('button'), {
        textContent: 'x',
        onclick: () => Object.assign(window, { clicked: true }),
      }),
    ),
  );
  await panel.import(JSON.stringify(scenarioOf('other', [{ type: 'set', as: 'a', value: 1 }])), 'other.json');
  expect(await tab.page.evaluate('window.clicked')).toBeUndefined();
});

test('a scenario works on an app with no SDK, in a cross-site frame that was there before, and on a held document', async ({
  tab,
  panel,
  server,
}) => {
  server.file('/form', '<button onclick="fetch(`/pressed`)">Press</button>');
  server.file('/', `<link rel="icon" href="data:,"><iframe src="${server.crossSite}/form"></iframe>`);
  await tab.page.reload();
  const steps = [
    [
      { type: 'click', frame: [0], selectors: ['aria/Press'] },
      { type: 'waitForResponse', match: { path: '/pressed' } },
    ],
    [
      { type: 'arm', id: 'page', ...on('/next', HOLD) },
      { type: 'navigate', url: '/next' },
      { type: 'waitForHeld', rule: 'page' },
    ],
  ];
  await panel.import(JSON.stringify(scenarioOf('plain', ...steps)), 'plain.json');
  await panel.click('step2');
  await panel.sees('.question', `act on ${server.crossSite}`);
  await panel.click('Allow for this site');
  expect(await panel.atRest()).toBe('at step2');
  expect(server.calls('/pressed')).toHaveLength(1);
  await panel.holds('GET /next');
  // Left to the clean-up, this load would race with the next test's.
  await Promise.all([tab.page.waitForNavigation(), panel.click('Release')]);
});

test('imported scenarios are kept, never overwritten, exported, and deleted with undo', async ({ panel }) => {
  const first = scenarioOf('mine', [OPEN]);
  await panel.import(JSON.stringify(first), 'a.json');
  expect(await panel.import(JSON.stringify(scenarioOf('mine', [])), 'b.json')).toContain('"mine (2)"');
  expect(
    await panel.import(JSON.stringify(scenarioOf('bad', [{ type: 'call', component: 'A' }])), 'c.json'),
  ).toContain('steps[0].do[0].method: is required');
  const menu = async (name) => {
    await panel.click('Scenario actions', { within: '.scenario[aria-label=mine]' });
    await panel.click(name);
  };
  expect(JSON.parse(await panel.download(() => menu('Export').then(() => panel.submit('Save'))))).toEqual(
    first,
  );
  await menu('Delete');
  await expect.poll(() => panel.texts('.scenario h3')).toEqual(['mine (2)']);
  await panel.click('Undo');
  await expect.poll(() => panel.texts('.scenario h3')).toEqual(['mine', 'mine (2)']);
});

test('a failure is shown on its step, and a broken scenario does not hide the others', async ({
  tab,
  panel,
  server,
}) => {
  await serveApp(server, 'lab.ts', {
    scenarios: [{ name: 'broken' }, scenarioOf('crash', [OPEN], [call('Lab', 'crash')], [])],
  });
  await tab.page.reload();
  await panel.click('Scenarios');
  await panel.sees('.notice', 'broken: format: is required');
  await panel.jump('crash', 'step3');
  expect(await panel.text('.scenario li.failed')).toBe('step2Lab.crash() threw: out of order');
});

test('a storyboard is exported from the panel', async ({ tab, panel, demo }) => {
  await openDemo(tab, demo);
  await panel.click('Scenario actions', { within: '.scenario[aria-label="todos/list"]' });
  const files = unzipSync(await panel.download(() => panel.click('Export storyboard'), null));
  const pictures = ['loading', 'loaded'].flatMap((step) =>
    ['1280x800', '390x800'].map((size) => `todos-list--${step}--${size}.png`),
  );
  expect(Object.keys(files)).toEqual(['index.html', ...pictures]);
  expect(pictures.map((name) => Buffer.from(files[name]).readUInt32BE(16))).toEqual([1280, 390, 1280, 390]);
  expect(Buffer.from(files['index.html']).toString()).toContain('Hold GET /api/todos');
  expect(await panel.text('.run')).toBe('');
});
