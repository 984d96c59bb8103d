import { expect } from 'vitest';
import { attach } from '../../src/node/index.ts';
import * as builder from '../../src/scenario/index.ts';
import { bundle, OPEN, openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { examplesIn } from '../support/docs.ts';
import { BLOCK, HOLD, chromeTest as test } from '../support/fixtures.ts';
import { checkLooks } from '../support/looks.ts';

const [STORE, SCENARIO] = examplesIn('docs/functions.md', 'js');
const RULE = JSON.parse(examplesIn('docs/functions.md', 'json')[0]);
const TODOS = new Function(
  'builder',
  SCENARIO.replace(/^import (.*) from .*/, 'const $1 = builder;').replace('export default', 'return'),
)(builder);
const FAIL = { type: 'fail' };
const LIST = { call: 'todos.list' };

/** The store of the docs, in an app that calls it as the page starts. */
const APP = `${STORE}
  import { startScenarios } from 'faultline/app';
  const main = document.querySelector('main');
  Object.assign(window, { faultable, listTodos, addTodo });
  await startScenarios({ scenarios: () => import('/scenarios.js') });
  main.textContent = 'Loading';
  listTodos().then((list) => list.map(({ title }) => title).join() || 'Nothing to do', String).then((text) => { main.textContent = text; });`;

const source = (contents) => ({ stdin: { contents, resolveDir: '.' }, external: ['/scenarios.js'] });
const serve = (server, scenarios = []) => serveApp(server, undefined, { scenarios, options: source(APP) });
const shows = (page, text) =>
  expect.poll(() => page.evaluate('document.querySelector("main")?.textContent')).toBe(text);

/** A session that lets a test see, or hold back, the commands that the engine sends. */
async function watchedSession(page, onSend) {
  const session = await page.createCDPSession();
  const send = session.send.bind(session);
  session.send = (method, params) => onSend(method, () => send(method, params)) ?? send(method, params);
  return { session, target: { createCDPSession: async () => session } };
}

test('attach holds, waits for and lists calls from the page’s start, and pauses no request', async ({
  page,
  server,
}) => {
  await serve(server);
  const sent = [];
  const faultline = await attach((await watchedSession(page, (method) => void sent.push(method))).target);
  const [holding] = await faultline.arm([{ match: LIST, action: HOLD }, RULE]);
  await page.goto(server.origin);
  expect(await faultline.waitForHeld('todos.list()')).toMatchObject({
    call: 'todos.list',
    type: 'call',
    json: [],
  });
  await shows(page, 'Loading');
  expect(await faultline.release(holding)).toBe(true);
  expect(await page.evaluate('document.querySelector("main").textContent')).toBe('Milk');
  expect(await faultline.waitForResponse(LIST)).toMatchObject({ json: [{ title: 'Milk' }] });

  const add = () =>
    page.evaluate(() => addTodo('Tea').catch(({ message, code, status }) => [message, code, status]));
  expect([await add(), await add()]).toEqual([['Already there', 'DUPLICATE', 409], undefined]);
  expect(await faultline.waitForRequest('todos.add()')).toMatchObject({ json: ['Tea'] });
  // Listing must not make a rejection count as handled.
  const unhandled = await page.evaluate(`new Promise((resolve) => {
    addEventListener('unhandledrejection', ({ reason }) => resolve(reason.message));
    document.head.append(Object.assign(document.createElement('script'), { text: 'faultable("oops", async () => { throw Error("no") })()' }));
  })`);
  expect(unhandled).toBe('no');
  await faultline.waitForIdle({ quietMs: 20 });

  await page.reload();
  await faultline.waitForHeld(holding);
  await page.goto(`${server.origin}/elsewhere`);
  const calls = async () =>
    (await faultline.traffic()).flatMap(({ request, response, error, faults }) =>
      request.call ? [[request.call, error ?? response?.status, faults.length]] : [],
    );
  await expect.poll(calls).toEqual([
    ['todos.list', 200, 1],
    ['todos.add', 409, 1],
    ['todos.add', 200, 0],
    ['oops', 'Error: no', 0],
    ['todos.list', 'canceled', 1],
  ]);
  expect([faultline.held(), faultline.hits(holding), faultline.warnings()]).toEqual([[], 2, []]);
  expect(sent).not.toContain('Fetch.enable');
});

test('rules reach a page that is open already, a worker’s first call and another site’s frame', async ({
  page,
  server,
}) => {
  await serve(server);
  const [worker] = await bundle(undefined, {
    ...source(`${STORE}; listTodos().catch(String).then(postMessage)`),
    splitting: false,
  });
  server.file('/worker.js', worker.text);
  await page.goto(server.origin);
  await shows(page, 'Milk');
  const faultline = await attach(page, { traffic: false });
  await faultline.arm([
    {
      match: { ...LIST, origin: server.crossSite },
      action: { type: 'respond', json: [{ title: 'Framed' }] },
    },
    { match: LIST, action: FAIL },
  ]);
  const got = await page.evaluate(async (src) => {
    document.body.append(Object.assign(document.createElement('iframe'), { src }));
    const { data } = await new Promise((onmessage) =>
      Object.assign(new Worker('/worker.js', { type: 'module' }), { onmessage }),
    );
    return [await listTodos().catch(String), data];
  }, server.crossSite);
  expect(got).toEqual(['Error: todos.list failed', 'Error: todos.list failed']);
  await shows(await page.waitForFrame((frame) => frame.url().startsWith(server.crossSite)), 'Framed');

  await faultline.disarm();
  await faultline.arm({ match: LIST, action: HOLD });
  const call = page.evaluate('listTodos()');
  await faultline.waitForHeld();
  await faultline.detach();
  expect(await call).toHaveLength(1);
  expect(await page.evaluate('{ const own = Promise.resolve(); faultable("f", () => own)() === own }')).toBe(
    true,
  );
});

test('a page that loads just as the last rule goes is not left with a gate', async ({ page, server }) => {
  await serve(server);
  // Chrome has not yet dropped the scripts for new documents.
  const isRemoval = (method) =>
    method === 'Page.removeScriptToEvaluateOnNewDocument' ? Promise.resolve({}) : undefined;
  const faultline = await attach((await watchedSession(page, isRemoval)).target, { traffic: false });
  await faultline.arm([
    { match: { path: '/live', message: {} }, action: BLOCK },
    { match: { call: 'f' }, action: HOLD },
  ]);
  const gates = `{ const own = Promise.resolve(); [!String(WebSocket).includes('WebSocket'), faultable('f', () => own)() !== own] }`;
  await page.goto(server.origin);
  expect(await page.evaluate(gates)).toEqual([true, true]);
  await faultline.disarm();
  await page.reload();
  // It resolves when the engine has caught up, long before a gate would give up by itself.
  await faultline.disarm();
  expect(await page.evaluate(gates)).toEqual([false, false]);
});

test('a flood of calls is listed up to a limit that is named, and each call still runs', async ({
  page,
  server,
}) => {
  await serve(server);
  const faultline = await attach(page);
  await page.goto(server.origin);
  const lengths = await page.evaluate(() => {
    const measure = faultable('measure', async (text) => text.length);
    return Promise.all(Array.from({ length: 400 }, () => measure('x'.repeat(60_000))));
  });
  expect(lengths).toEqual(Array(400).fill(60_000));
  await expect.poll(() => faultline.warnings()).toEqual([expect.stringContaining('missing from the list')]);
});

test('the scenario of the docs plays by link', async ({ page, server }) => {
  await serve(server, [TODOS]);
  expect(await openLink(page, `${server.origin}/?scenario=todos.loading`)).toBe('ready');
  await shows(page, 'Loading');
  expect(await openLink(page, `${server.origin}/?scenario=todos.loaded`)).toBe('ready');
  await shows(page, 'Milk');
});

test('the CLI plays it, explains a misspelt name, and says what a sweep leaves out', async ({
  cli,
  server,
}) => {
  await serve(server);
  const typo = scenarioOf('typo', [
    { type: 'arm', match: { call: 'todos.lst' }, action: FAIL },
    OPEN,
    { type: 'waitForResponse', match: LIST },
  ]);
  const [run, sweep] = await Promise.all([
    cli.run('run', cli.write('todos.json', TODOS), cli.write('typo.json', typo), '--base-url', server.origin),
    cli.run('sweep', '--base-url', server.origin),
  ]);
  expect(run.code).toBe(0);
  expect(run.stdout + run.stderr).toContain(
    'The nearest call was todos.list() (call: it is todos.list, not todos.lst)',
  );
  expect(sweep.stdout + sweep.stderr).toContain('these faultable functions ran untouched: todos.list.');
});

test('the panel lists, toggles, edits and mocks a function like an endpoint', async ({
  tab,
  panel,
  server,
}) => {
  const { page } = tab;
  await serve(server);
  await page.reload();
  await panel.lists({ method: 'CALL', url: 'todos.list()', status: 'returned' });
  await panel.click('Endpoints');
  await panel.hasEndpoint({ name: 'CALL todos.list()', calls: 1, status: 'returned' });
  await panel.onRow('todos.list()', 'Hold');
  await panel.hasPressed('todos.list()', ['Hold']);
  expect(await panel.rules()).toEqual(['Hold todos.list()']);

  await page.reload();
  await panel.holds('CALL todos.list()');
  await panel.inspect('todos.list()');
  await checkLooks(panel, 'function-held');
  await panel.click('Fail', { within: '.held' });
  await shows(page, 'Error: todos.list failed');
  await panel.sees('.details', 'Error: todos.list failed');
  await panel.click('Close details');
  await panel.onRow('todos.list()', 'Hold');
  await panel.hasPressed('todos.list()', []);

  await panel.fromRowMenu('todos.list()', 'Hold the result');
  await panel.hasPressed('todos.list()', ['Hold']);
  await page.reload();
  await panel.sees('.held .tag', 'Result');
  await panel.click('Edit', { within: '.held' });
  await panel.fill('Result', '[{"title":"Edited"}]');
  await panel.submit('Release');
  await shows(page, 'Edited');
  await panel.onRow('todos.list()', 'Hold');
  await panel.hasPressed('todos.list()', []);

  await panel.click('Endpoints');
  await panel.inspect('todos.list()', 'Faults');
  await panel.sees('.comparison', 'Edited');
  await panel.click('Call', { within: '.details header' });
  await panel.sees('.details', 'Edited');
  await panel.click('Close details');
  await panel.fromRowMenu('todos.list()', 'Mock with this result');
  await panel.sees('dialog footer', 'Matches 1 of');
  await panel.submit('Save');
  await panel.sees('.rules', 'Answer todos.list() with a mock');
  expect(await page.evaluate('listTodos()')).toEqual([{ title: 'Edited' }]);

  await panel.click('New rule');
  await panel.choose('Acts on', 'Calls of a function');
  expect(await panel.noteOf('Function')).toBe('This must not be empty');
  await panel.fill('Function', 'todos.add');
  await panel.choose('Action', 'Respond');
  await panel.fill('Status', '500');
  await checkLooks(panel, 'function-rule');
  await panel.submit('Save');
  await panel.sees('.rules', 'Make todos.add() throw with status 500');
  expect(await page.evaluate('addTodo("Tea").catch(({ status }) => status)')).toBe(500);
  await panel.lists({ url: 'todos.add()', status: 'threw', tags: ['Mock 500'] });

  // Recording reloads the page, which calls the function.
  await panel.click('Record');
  await panel.sees('body', 'Calls of faultable functions are not recorded');
});

test('with DevTools closed, a saved rule acts on a page’s first call, and sleeps on another site', async ({
  newTab,
  server,
}) => {
  await serve(server);
  server.redirect('/away', server.crossSite);
  server.redirect('/back', server.origin);
  const tab = await newTab();
  await tab.armWithoutDevTools({ match: LIST, action: BLOCK });
  for (const [url, text] of [
    [server.origin, 'Error: todos.list failed: blocked by client'],
    [`${server.origin}/away`, 'Milk'],
    [`${server.crossSite}/back`, 'Error: todos.list failed: blocked by client'],
  ]) {
    await tab.page.goto(url);
    await shows(tab.page, text);
  }
});
