import { chromium } from '@playwright/test';
import { parse } from '@puppeteer/replay';
import { expect } from 'vitest';
import { DEMO_ACCOUNT } from '../../demo/model.ts';
import { startDemo } from '../../demo/server/server.ts';
import { readDemoScreen } from '../support/demo-steps.ts';
import { HOLD, test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';
import { PLAYWRIGHT_LAUNCH } from '../support/plain-browser.ts';
import {
  commandsOf,
  expectValidHar,
  exportSession,
  runPlaywright,
  sessionSteps,
  startRecording,
  stopRecording,
} from '../support/sessions.ts';

const TITLE = 'It\'s "odd" `${process.exit(1)}` \\n';
const SAVE = { match: { path: '/api/todos/:id', methods: ['PUT'] }, action: HOLD };

async function retype(page, selector, text) {
  await page.focus(selector);
  await page.$eval(selector, (field) => field.select());
  await page.keyboard.type(text);
}

test('a login and an edit under a fault are recorded, exported, and replayed elsewhere with no server', async ({
  tab,
  panel,
  demo,
  cli,
  onTestFinished,
}) => {
  const { page } = tab;
  await page.goto(demo.url);
  const screens = [];
  const see = async (wanted) => {
    await expect
      .poll(async () => ({ busy: undefined, problem: undefined, ...(await readDemoScreen(page)) }))
      .toMatchObject(wanted);
    screens.push(await readDemoScreen(page));
  };

  await startRecording(tab, panel);
  await see({ heading: 'Welcome back' });
  await retype(page, '[name=password]', DEMO_ACCOUNT.password);
  await page.click('[type=submit]');
  await see({ todos: { length: 3 } });
  await retype(page, '.new-todo input', TITLE);
  await page.keyboard.press('Enter');
  await see({ todos: expect.arrayContaining([TITLE]), busy: undefined });
  await panel.arm(SAVE);
  await page.click('.todos li:last-child input');
  await see({ busy: 'Saving' });
  await panel.click('Fail', { within: '.held' });
  await see({ problem: expect.stringContaining('Not saved') });
  await panel.setArmed(false);
  await page.click('.todos li:last-child input');
  await page.waitForSelector('.todos li:last-child.done');
  await see({ problem: undefined, busy: undefined });
  await stopRecording(panel);
  const { login } = await page.evaluate(() => fetch('/api/session').then((response) => response.json()));
  const [cookie] = await page.cookies();
  const steps = await sessionSteps(panel);
  expect(steps).toEqual([
    'open',
    'call-loginform-submit',
    'call-newtodo-submit',
    'call-todoitem-toggle',
    'fail-put-api-todos',
    'call-todoitem-toggle 2',
  ]);

  const files = {};
  for (const format of ['Session (HAR)', 'Scenario', 'Rules', 'Chrome Recorder flow', 'Playwright test']) {
    files[format] = await exportSession(panel, format);
    for (const secret of [DEMO_ACCOUNT.password, login.token, cookie.value])
      expect(files[format].text, format).not.toContain(secret);
  }
  const har = files['Session (HAR)'];
  expect(har.notes).toEqual(
    expect.arrayContaining([expect.stringContaining('password-1 from a password field')]),
  );
  expect((await exportSession(panel, 'Session (HAR)', { redact: false })).text).toContain(login.token);
  await expectValidHar(har.text);
  expect(JSON.parse(files.Rules.text).rules).toMatchObject([SAVE]);
  expect(parse(JSON.parse(files['Chrome Recorder flow'].text)).steps).toContainEqual(
    expect.objectContaining({ type: 'change', value: TITLE }),
  );
  expect(files['Chrome Recorder flow'].notes).toContain(
    '"arm" is kept as a custom step, which Recorder skips',
  );
  expect(commandsOf(files.Scenario.text).map(({ type }) => type)).toEqual(
    expect.arrayContaining(['waitForSignal', 'waitForResponse', 'waitForHeld']),
  );

  await panel.click('Timeline');
  await panel.click('POST /api/login 200');
  await panel.sees('[aria-label=Details]', 'Response body');
  expect(new Set(await panel.texts('.timeline .kind'))).toEqual(
    new Set(['action', 'request', 'signal', 'fault']),
  );
  await panel.fill('Filter timeline', 'fault');
  await expect
    .poll(() => panel.texts('.timeline button'))
    .toEqual([
      'Arm: Hold PUT /api/todos/:id',
      `Held PUT ${demo.url}/api/todos/4`,
      'Fail PUT /api/todos/:id',
      'Disarm',
    ]);
  await panel.fill('Filter timeline', '');
  await checkLooks(panel, 'sessions');

  // The exported test, and the exported scenario, against a new live server.
  const live = await startDemo();
  onTestFinished(live.close);
  await runPlaywright(cli, files['Playwright test'].text, {
    BASE_URL: live.url,
    FAULTLINE_PASSWORD_1: DEMO_ACCOUNT.password,
  });
  const stored = await fetch(`${live.url}/api/fixtures/check`, { method: 'PUT' }).then((response) =>
    response.json(),
  );
  expect(stored.todos.at(-1)).toEqual({ id: 4, title: TITLE, done: true });
  cli.write('scenario.json', files.Scenario.text);
  expect(await cli.run('run', 'scenario.json', '--base-url', live.url)).toMatchObject({ code: 0 });
  delete cli.env.FAULTLINE_PASSWORD_1;
  expect(await cli.run('run', 'scenario.json', '--base-url', live.url)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Set FAULTLINE_PASSWORD_1'),
  });

  await demo.close();
  expect(await cli.run('run', cli.write('bug.har', har.text))).toMatchObject({ code: 0 });

  const playwright = await chromium.launch(PLAYWRIGHT_LAUNCH);
  onTestFinished(() => playwright.close());
  const routed = await playwright.newPage();
  await routed.routeFromHAR(cli.path('bug.har'));
  await routed.goto(demo.url);
  await routed.getByRole('button', { name: 'Sign in' }).click();
  await routed.getByText('Hold a save and watch it spin').waitFor();

  // From here on it is a colleague's browser.
  await tab.startAfresh();
  await panel.import(har.text, 'bug.har');
  await panel.click('open', { within: '.session' });
  await panel.sees('.question', `answer for documents or scripts of ${demo.url}`);
  await panel.click('Allow for this site');
  await panel.atRest();
  expect(await readDemoScreen(page)).toEqual(screens[0]);
  for (const index of [5, 3, 4]) {
    expect(await panel.jump('Steps', steps[index])).toBe(`at ${steps[index]}`);
    expect(await readDemoScreen(page), steps[index]).toEqual(screens[index]);
  }
});

test('"Save as scenario" edits the steps, adds an expectation, and asks for the password when it runs', async ({
  tab,
  panel,
  demo,
}) => {
  await tab.page.goto(demo.url);
  await startRecording(tab, panel);
  await tab.page.waitForSelector('[name=password]');
  await retype(tab.page, '[name=password]', DEMO_ACCOUNT.password);
  await tab.page.keyboard.press('Enter');
  for (const row of [2, 3]) {
    await tab.page.locator(`.todos li:nth-child(${row}) input`).click();
    await tab.page.waitForSelector(`.todos li:nth-child(${row}).done`);
  }
  await tab.page.click('.todos li:first-child button');
  await expect.poll(async () => (await readDemoScreen(tab.page)).todos).toHaveLength(2);
  await stopRecording(panel);

  await panel.click('Save as scenario');
  await panel.fill('Name', 'mine');
  const line = (number) => ({ within: `.step-lines li:nth-child(${number})` });
  await panel.fill('Step name', 'sign in', line(2));
  await panel.click('Expect POST /api/login answers 200');
  await panel.click('Delete step', line(3));
  await panel.click('Move up', line(5));
  await checkLooks(panel, 'save-scenario');
  await panel.submit('Save');
  await expect
    .poll(() => panel.texts('[aria-label=mine] .step button'))
    .toEqual(['open', 'sign in', 'call-todoitem-remove', 'call-todoitem-toggle 2']);

  await panel.click('call-todoitem-toggle 2', { within: '[aria-label=mine]' });
  await panel.fill('password-1', 'wrong-password');
  await panel.click('Continue');
  expect(await panel.atRest()).toContain('failed at sign in');
  await panel.click('call-todoitem-toggle 2', { within: '[aria-label=mine]' });
  await panel.fill('password-1', DEMO_ACCOUNT.password);
  await panel.click('Continue');
  expect(await panel.atRest()).toBe('at call-todoitem-toggle 2');
  expect(await tab.page.$$eval('.todos li', (all) => all.map(({ className }) => className))).toEqual([
    '',
    'done',
  ]);
});
