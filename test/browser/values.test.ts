import { inspect } from 'node:util';
import { expect } from 'vitest';
import { encodeText } from '../../src/base/bytes.ts';
import { attach, play, toJsonText } from '../../src/node/index.ts';
import { convert } from '../../src/session/convert.ts';
import { openFile } from '../../src/session/open-file.ts';
import { call, is, OPEN, openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { on, respond, test } from '../support/fixtures.ts';
import { runPlaywright } from '../support/sessions.ts';

const ID = 709101314839936238n;
const LATIN = { 'Content-Type': 'application/json; charset=ISO-8859-1' };
const merge = (mergeJson) => ({ type: 'rewrite', response: { mergeJson } });

function addRoutes(server) {
  server.file('/latin', Buffer.from('{"city":"Köln"}', 'latin1'), LATIN);
  server.file('/sjis', Buffer.from([0x93, 0xfa, 0x96, 0x7b]), {
    'Content-Type': 'text/plain; charset=Shift_JIS',
  });
  server.file('/component', 'Café', { 'Content-Type': 'text/x-component' });
  server.file('/id', `{"id":${ID}}`, { 'Content-Type': 'application/json' });
}

const xhr = (page, url) =>
  page.evaluate(
    (url) =>
      new Promise((resolve) => {
        const request = Object.assign(new XMLHttpRequest(), {
          onloadend: () => resolve(request.responseText),
        });
        request.open('GET', url);
        request.send();
      }),
    url,
  );

const fetches = (url, text, init = {}) => [
  call('Lab', 'fetch', [url, init], { as: 'got' }),
  is('got.text', text),
];
const waits = (path) => [
  call('Lab', 'fetch', [path]),
  { type: 'waitForResponse', match: { path }, as: 'response' },
];
const arm = (match, action) => ({ type: 'arm', match, action });
const post = (body, headers) => ({ method: 'POST', body, headers });

const VALUES = scenarioOf('values', [
  OPEN,
  ...waits('/sjis'),
  is('response.body', '日本'),
  ...waits('/component'),
  is('response.body', 'Café'),
  arm({ path: '/latin' }, merge({ to: 'Łódź' })),
  ...waits('/latin'),
  is('response.json', { city: 'Köln', to: 'Łódź' }),
  ...waits('/id'),
  is('response.json.id', ID),
  { ...is('response.json.id', ID + 1n), not: true },
  arm({ body: { id: { $ref: 'response.json.id' } } }, respond(200, { json: [{ $ref: 'response.json.id' }] })),
  arm({ path: '/id' }, merge({ next: ID + 1n })),
  ...fetches('/component', `[${ID}]`, post(`{"id":${ID}}`)),
  ...fetches('/id', `{"id":${ID},"next":${ID + 1n}}`, post(`{"id":${ID + 1n}}`)),
  call('Lab', 'echo', [[ID]], { as: 'echoed' }),
  is('echoed', [Number(ID)]),
  arm({ graphql: 'Cart', query: { tag: ['a', 'b'] } }, respond(200, { body: 'cart' })),
  ...fetches(
    '/?tag=b&tag=a',
    'cart',
    post('query=query+Cart%7Ba%7D', { 'Content-Type': 'application/x-www-form-urlencoded' }),
  ),
]);

test('long numbers, charsets, forms and repeated parameters hold on all three hosts', async ({
  tab,
  panel,
  page,
  server,
}) => {
  addRoutes(server);
  await serveApp(server, 'lab.ts');
  server.file('/scenarios.js', `export default ${inspect([VALUES], { depth: null })}`);
  await tab.page.reload();
  await panel.click('Scenarios');
  expect.soft(await panel.jump('values', 'step1')).toBe('at step1');

  const { response } = await play(VALUES, { page, baseUrl: server.origin });
  expect(String(response.json.id)).toBe(String(ID));
  expect(await openLink(page, `${server.origin}/?scenario=values`)).toBe('ready');
});

test('the Node API gives every digit and the text that the page read, and takes them back', async ({
  page,
  server,
}) => {
  addRoutes(server);
  const faultline = await attach(page);
  await page.goto(server.origin);
  await xhr(page, '/id');
  const { json } = await faultline.waitForResponse('/id');
  await faultline.arm([
    on('/again', respond(200, { json: [json.id, ID + 1n] })),
    on('/mock', respond(200, { headers: LATIN, body: 'Köln' })),
    on('/sjis', { type: 'rewrite', response: { body: 'Köln 東京' } }),
    { match: { graphql: 'Upload' }, action: respond(418) },
  ]);
  expect([await xhr(page, '/again'), await xhr(page, '/mock'), await xhr(page, '/sjis')]).toEqual([
    `[${ID},${ID + 1n}]`,
    'Köln',
    'Köln 東京',
  ]);
  expect((await faultline.waitForResponse('/mock')).body).toBe('Köln');

  const status = await page.evaluate(async () => {
    const body = new FormData();
    body.set('operations', '{"query":"mutation Upload($file: Upload) { a }"}');
    body.set('0', new File([new Uint8Array([0, 255])], 'a.bin'));
    return (await fetch('/graphql', { method: 'POST', body })).status;
  });
  expect(status).toBe(418);
});

test('the panel shows, mocks and exports every digit', async ({ tab, panel, server }) => {
  addRoutes(server);
  await tab.fetch('/id');
  await panel.inspect('/id', 'Response');
  await panel.sees('.json.leaf', `id: ${ID}`);
  await panel.click('Close details');
  await panel.fromRowMenu('/id', 'Mock with this response');
  await panel.sees('.cm-content', `"id": ${ID}`);
  await panel.fill('Body', `[${ID + 1n},1e400]`);
  await panel.click('More to match on');
  for (const value of ['a', 'b']) {
    await panel.click('Add to Query');
    await panel.fill('Query name', 'tag');
    await panel.fill('Query value', value);
  }
  await panel.submit('Save');
  expect([(await tab.fetch('/id?tag=a&tag=b')).text, (await tab.fetch('/id?tag=a')).text]).toEqual([
    `[${ID + 1n},1e400]`,
    `{"id":${ID}}`,
  ]);
  expect((await panel.download(() => panel.click('Export'))).replace(/\s/g, '')).toContain(
    `"json":[${ID + 1n},1e400]`,
  );
});

test('the panel shows, edits and mocks text in its charset', async ({ tab, panel, server }) => {
  addRoutes(server);
  await tab.fetch('/component');
  await panel.inspect('/component', 'Response');
  await panel.sees('.body pre', 'Café');
  await panel.click('Close details');

  await xhr(tab.page, '/sjis');
  await panel.lists({ url: '/sjis', status: '200', size: expect.stringMatching(/^\d+ B$/) });
  await panel.fromRowMenu('/sjis', 'Mock with this response');
  await panel.sees('.cm-content', '日本');
  await panel.submit('Save');
  expect([await xhr(tab.page, '/sjis'), server.calls('/sjis').length]).toEqual(['日本', 1]);

  await panel.arm(on('/latin', { type: 'hold', stage: 'response' }));
  const reading = xhr(tab.page, '/latin');
  await panel.click('Edit', { within: '.held' });
  await panel.sees('.cm-content', 'Köln');
  await panel.fill('Body', 'Köln, Zürich');
  await panel.submit('Release');
  expect(await reading).toBe('Köln, Zürich');
});

test('a replay gives XHR and fetch the text that they read from the server', async ({ cli, server }) => {
  addRoutes(server);
  await serveApp(server, 'lab.ts');
  const reads = (url, text) => [call('Lab', 'xhr', [url], { as: 'got' }), is('got.text', text)];
  const scenario = scenarioOf('texts', [
    OPEN,
    ...reads('/sjis', '日本'),
    ...reads('/latin', '{"city":"Köln"}'),
    ...fetches('/component', 'Café'),
  ]);
  const run = (...flags) =>
    cli.run('run', cli.write('texts.json', scenario), '--base-url', server.origin, ...flags);
  expect([await run('--record', 'texts.har'), await run('--replay', 'texts.har')]).toMatchObject([
    { code: 0 },
    { code: 0 },
  ]);
  expect(server.calls('/sjis')).toHaveLength(1);
  expect(cli.read('texts.har')).toContain('"text":"日本"');
});

test('an exported Playwright test keeps every digit', async ({ cli, server }) => {
  addRoutes(server);
  const reads = (url, toBe) => ({
    type: 'expect',
    expression: `fetch('${url}').then((response) => response.text())`,
    toBe,
  });
  const scenario = scenarioOf('exported', [
    OPEN,
    arm({ query: { tag: ['a', 'b'] } }, respond(200, { json: [ID] })),
    arm({ url: '?merge' }, merge({ next: ID + 1n })),
    arm({ url: '?empty' }, { type: 'corrupt', mode: 'empty-arrays' }),
    reads('/id?tag=b&tag=a', `[${ID}]`),
    reads('/id?merge', `{"id":${ID},"next":${ID + 1n}}`),
    reads('/id?empty', `{"id":${ID}}`),
    { type: 'waitForResponse', match: { url: '?empty' }, as: 'response' },
    is('response.json.id', ID),
    { ...is('response.json.id', ID + 1n), not: true },
  ]);
  const { pieces } = convert(openFile(encodeText(toJsonText(scenario))), 'playwright', {
    baseUrl: server.origin,
  });
  await runPlaywright(cli, [...pieces].join(''));
});
