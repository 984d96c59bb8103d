import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import selfsigned from 'selfsigned';
import { describe, expect } from 'vitest';
import { HOLD, on, postJson, test } from '../support/fixtures.ts';
import { startServer } from '../support/server.ts';

const urls = async (panel) => (await panel.rows()).map(({ url }) => url);

describe('the list', () => {
  test('shows a request while it is pending, and then how it ended', async ({ tab, panel, server }) => {
    let finish;
    server.route('/slow', (response) => {
      finish = () => response.writeHead(418).end('tea');
    });
    await tab.start('/slow', { method: 'POST' });
    await panel.lists({ method: 'POST', url: '/slow', status: 'pending', type: 'fetch' });
    await expect.poll(() => finish).toBeDefined();
    finish();
    await panel.lists({ url: '/slow', status: '418', size: expect.stringMatching(/^\d+ B$/) });
  });

  test('filters by text and by type, and clears', async ({ tab, panel }) => {
    await tab.fetch('/api/café');
    await tab.fetch('/api/tea', { method: 'PUT' });
    for (const [text, expected] of [
      ['café', ['/api/café']],
      ['api -PUT', ['/api/café']],
      ['put 200', ['/api/tea']],
      ['', ['/', '/api/café', '/api/tea']],
    ]) {
      await panel.fill('Filter', text);
      await expect.poll(() => urls(panel)).toEqual(expected);
    }
    await panel.click('Doc');
    await expect.poll(() => urls(panel)).toEqual(['/']);
    await panel.click('All');
    await panel.click('Clear');
    await expect.poll(() => urls(panel)).toEqual([]);
  });

  test('starts afresh on navigation unless told to keep the log', async ({ tab, panel }) => {
    await tab.fetch('/first');
    await tab.page.reload();
    await tab.fetch('/second');
    await expect.poll(() => urls(panel)).toEqual(['/', '/second']);
    await panel.click('Keep log');
    await tab.page.reload();
    await expect.poll(() => urls(panel)).toEqual(['/', '/second', '/']);
    await panel.click('Keep log');
  });

  test('draws only the rows in sight, follows new ones, and takes the keyboard', async ({ tab, panel }) => {
    await tab.page.evaluate(async () => {
      for (let index = 1; index <= 100; index++) await (await fetch(`/item/${index}`)).text();
    });
    await panel.lists({ url: '/item/100' });
    await expect.poll(() => panel.text('.summary')).toBe('101 requests');
    expect((await panel.rows()).length).toBeLessThan(60);

    const grid = await panel.frame.$('[role=grid]');
    await grid.press('Home');
    await grid.press('ArrowDown');
    await panel.sees('.row[aria-selected=true]', '/item/1GET200');
    await grid.press('Enter');
    await panel.sees('.menu :focus', 'Next call only');
    await panel.devtools.keyboard.press('ArrowDown');
    await panel.sees('.menu :focus', 'Block');
    await panel.devtools.keyboard.press('Enter');
    await expect.poll(() => panel.rules()).toEqual(['Block GET /item/1']);
  });
});

describe('details', () => {
  test('show headers, address, query, bodies as trees, timing and initiator', async ({
    tab,
    panel,
    server,
  }) => {
    server.file(
      '/app.js',
      `function saveTodo() { return fetch('/api/todos?page=2', ${JSON.stringify(postJson({ title: '<b>Tea</b>' }, { 'X-Trace': 'abc' }))}).then((r) => r.text()); }`,
    );
    await tab.page.addScriptTag({ url: '/app.js' });
    await tab.page.evaluate('document.cookie = "flavour=mint"; saveTodo()');

    await panel.inspect('/api/todos?page=2', 'Headers');
    for (const fact of [
      '200 OK',
      `Remote address127.0.0.1:${server.port}`,
      'X-Traceabc',
      'flavour=mint',
      'Content-Typeapplication/json',
    ])
      await panel.sees('.page', fact);
    await panel.click('Payload');
    await panel.sees('.page', 'page2');
    await panel.sees('.json.leaf', 'title: "<b>Tea</b>"');
    await panel.click('Response');
    await panel.sees('.json.leaf', 'total: 1');
    await panel.click('Timing');
    await expect
      .poll(() => panel.texts('.timing th'))
      .toEqual(expect.arrayContaining(['Waiting', 'Download', 'Total']));
    await panel.click('Initiator');
    await panel.sees('.page', `saveTodo (${server.origin}/app.js:1)`);
  });

  test('show an image', async ({ tab, panel, server }) => {
    server.file('/dot.svg', '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>');
    await tab.page.evaluate(() => Object.assign(new Image(), { src: '/dot.svg' }).decode());
    await panel.inspect('/dot.svg', 'Response');
    await expect
      .poll(() => panel.frame.evaluate(() => document.querySelector('.preview')?.naturalWidth))
      .toBe(7);
  });

  test('show the redirect chain, the cache and a failure', async ({ tab, panel, server }) => {
    server.redirect('/old', '/new');
    server.file('/cached', 'x', { 'Cache-Control': 'max-age=600' });
    server.route('/cut', (response) => response.destroy());
    for (const url of ['/old', '/cached', '/cached', '/cut']) await tab.fetch(url);

    await panel.inspect('/new', 'Headers');
    await panel.sees('.page', `302GET ${server.origin}/old200 (this one)GET ${server.origin}/new`);
    await panel.inspect('/cached', 'Headers');
    await panel.sees('.page', 'Served fromdisk cache');
    await panel.inspect('/cut', 'Headers');
    await panel.sees('.page', 'Failurenet::ERR_EMPTY_RESPONSE');
  });

  test('show TLS', async ({ tab, panel, onTestFinished }) => {
    const { private: key, cert } = selfsigned.generate([{ name: 'commonName', value: 'loopback.test' }], {
      keySize: 2048,
      algorithm: 'sha256',
    });
    const secure = await startServer({ tls: { key, cert } });
    onTestFinished(secure.close);
    await tab.page.goto(secure.origin);
    await tab.fetch('/secure');
    await panel.inspect('/secure', 'Headers');
    await panel.sees('.page', 'ProtocolTLS 1.3');
    await panel.sees('.page', 'Subjectloopback.test');
  });
});

test('copies a request as a URL, and as cURL and fetch that repeat it', async ({ tab, panel, server }) => {
  const url = '/api/todos?list[]={a}';
  const body = `it's "$(echo no)" \`echo no\`\n@file`;
  await tab.fetch(url, { method: 'PUT', headers: { 'X-Note': `a'b $HOME` }, body });

  expect(await panel.copied(() => panel.fromRowMenu(url, 'Copy URL'))).toBe(server.origin + url);
  const curl = await panel.copied(() => panel.fromRowMenu(url, 'Copy as cURL'));
  const code = await panel.copied(() => panel.fromRowMenu(url, 'Copy as fetch'));
  await promisify(execFile)('bash', ['-c', `${curl} --noproxy '*'`]);
  await tab.page.evaluate(`(async () => { ${code} })()`);

  const sent = expect.objectContaining({
    method: 'PUT',
    url,
    body,
    headers: expect.objectContaining({ 'x-note': `a'b $HOME` }),
  });
  expect(server.calls('/api/todos')).toEqual([sent, sent, sent]);
});

test('the list keeps to its end when the held strip takes room from it, and stays put once scrolled up', async ({
  tab,
  panel,
}) => {
  const fromEnd = () =>
    panel.frame.$eval('.table', (table) =>
      Math.round(table.scrollHeight - table.scrollTop - table.clientHeight),
    );
  await panel.arm(on('/held', HOLD));
  await tab.page.evaluate(() =>
    Promise.all(Array.from({ length: 60 }, (_, index) => fetch(`/call/${index}`))),
  );
  await tab.start('/held');
  await panel.holds('GET /held');
  await panel.sees('.summary', '62 requests');
  await expect.poll(fromEnd).toBe(0);

  await panel.frame.$eval('.table', (table) => table.scrollTo(0, 100));
  await tab.fetch('/later');
  await panel.sees('.summary', '63 requests');
  expect(await panel.frame.$eval('.table', (table) => table.scrollTop)).toBe(100);
});

test('"Show in Sources" takes the keyboard, and says when Sources does not have the file', async ({
  tab,
  panel,
  server,
}) => {
  server.file('/gone.js', 'self.loading = fetch("/api/todos").then((response) => response.text())');
  await panel.click('Keep log');
  await tab.page.addScriptTag({ url: '/gone.js' });
  await tab.page.evaluate('loading');
  await tab.page.reload();
  await panel.inspect('/api/todos', 'Initiator');
  await (await panel.find('Show in Sources')).press('Enter');
  await panel.sees('.toast', `Sources does not have ${server.origin}/gone.js`);
  await panel.click('Keep log');
});
