import { expect } from 'vitest';
import { HOLD, on, postJson, test } from '../support/fixtures.ts';

const urls = async (panel) => (await panel.rows()).map(({ url }) => url);
const ALLOW = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'content-type' };

test('the list starts with what DevTools saw, and an open request among them goes on to its end', async ({
  newTab,
  server,
  otherServer,
}) => {
  let finish;
  server.route('/slow', (response) => {
    finish = () => response.writeHead(418).end('tea');
  });
  otherServer.file('/far', '{}', ALLOW);
  server.file('/app.js', '\n\nfunction load() { return fetch("/api/todos").then((r) => r.text()); }');
  const tab = await newTab();
  await tab.openDevTools();
  await tab.page.addScriptTag({ url: '/app.js' });
  await tab.page.evaluate('load()');
  await tab.fetch(`${otherServer.origin}/far`, postJson({}));
  await tab.start('/slow');
  await expect.poll(() => finish).toBeDefined();

  const panel = await tab.openPanel();
  await tab.fetch('/api/todos?live');
  await expect
    .poll(() => urls(panel))
    .toEqual(['/', '/app.js', '/api/todos', `127.0.0.1:${otherServer.port}/far`, '/slow', '/api/todos?live']);
  await panel.sees('.preflight', 'Preflight 200');
  await panel.lists({ url: '/slow', status: 'pending' });
  finish();
  await panel.lists({ url: '/slow', status: '418' });
  await panel.inspect('/api/todos', 'Response');
  await panel.sees('.json.leaf', 'total: 1');
  await panel.click('Faults', { within: '.details' });
  await panel.sees('.page', 'whether a rule touched it is not known');

  await panel.click('Initiator');
  const shownSource = `import('./panels/sources/sources.js').then(({ SourcesPanel }) => {
    const panel = SourcesPanel.SourcesPanel.instance();
    const { state } = panel.sourcesView().currentSourceFrame()?.textEditor ?? {};
    return panel.isShowing() && [panel.sourcesView().currentUISourceCode()?.url(), state?.doc.lineAt(state.selection.main.head).text];
  })`;
  await panel.click('Show in Sources', { within: '.frames li', having: 'load' });
  await expect
    .poll(() => panel.devtools.evaluate(shownSource))
    .toEqual([`${server.origin}/app.js`, expect.stringContaining('fetch')]);
});

test('what the worker has listed already is not listed twice', async ({ newTab }) => {
  const tab = await newTab();
  await tab.openDevTools();
  await tab.fetch('/api/poll');
  // A hold has the worker listen to the network with no panel open.
  await tab.armWithoutDevTools(on('/api/held', HOLD));
  await tab.fetch('/api/poll');
  await tab.start('/api/held');
  const panel = await tab.openPanel();
  await expect.poll(() => urls(panel)).toEqual(['/', '/api/poll', '/api/poll', '/api/held']);
  await panel.click('Endpoints');
  await panel.hasEndpoint({ name: 'GET /api/poll', calls: 2 });
  await panel.click('Endpoints');
});

test('an empty list has a button that reloads the page, for the mouse and the keyboard', async ({
  tab,
  panel,
  server,
}) => {
  for (const press of [
    () => panel.click('Reload page'),
    async () => (await panel.find('Reload page')).press('Enter'),
  ]) {
    await panel.click('Clear');
    await expect.poll(() => urls(panel)).toEqual([]);
    await Promise.all([tab.page.waitForNavigation(), press()]);
    await panel.lists({ url: '/', status: '200' });
  }
  expect(server.calls('/')).toHaveLength(3);
});

test('a preflight is shown with its call, and says when it is what failed', async ({
  tab,
  panel,
  otherServer,
}) => {
  otherServer.file('/good', '{}', ALLOW);
  otherServer.route('/bad', (response) => response.writeHead(403).end());
  for (const path of ['/good', '/bad']) await tab.fetch(otherServer.origin + path, postJson({}));
  await expect
    .poll(() => panel.texts('tbody :is(.method, .preflight)'))
    .toEqual(['GET', 'Preflight 200', 'POST', 'Preflight 403', 'POST']);
  await panel.sees('.summary', '3 requests');
  await panel.inspect(`127.0.0.1:${otherServer.port}/good`, 'Headers');
  await panel.sees('.page', 'CORS preflightStatusOPTIONS 200Access-Control-Allow-Headerscontent-type');
});

test('an earlier call through a service worker counts once, with the status that the page got', async ({
  newTab,
  server,
}) => {
  server.redirect('/api/old', '/api/new');
  server.file(
    '/sw.js',
    'onactivate = (event) => event.waitUntil(clients.claim()); onfetch = (event) => event.respondWith(fetch(event.request));',
  );
  const tab = await newTab();
  await tab.openDevTools();
  await tab.page.evaluate(() => {
    navigator.serviceWorker.register('/sw.js');
    return new Promise((oncontrollerchange) =>
      Object.assign(navigator.serviceWorker, { oncontrollerchange }),
    );
  });
  await tab.fetch('/api/old');
  const panel = await tab.openPanel();
  await panel.lists({ url: '/api/old', status: '200' });
  expect(await panel.texts('.status')).not.toContain('pending');
  await panel.click('Endpoints');
  const calls = async () => (await panel.endpoints()).filter(({ name }) => name.includes('/api/'));
  await expect.poll(calls).toMatchObject([{ name: 'GET /api/old', calls: 1, status: '200' }]);
  await panel.click('Endpoints');
});

test('an earlier request reads "canceled" only if the page gave it up', async ({ newTab, server }) => {
  server.route('/given-up', () => undefined);
  server.route('/empty', (response) => response.writeHead(204).end());
  const tab = await newTab();
  await tab.openDevTools();
  await (await tab.start('/given-up')).abort();
  await tab.page.evaluate(() => fetch('/empty').then(({ status }) => status));
  const panel = await tab.openPanel();
  await panel.lists({ url: '/given-up', status: 'canceled' });
  await panel.lists({ url: '/empty', status: '204' });
});
