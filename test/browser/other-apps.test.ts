import { describe, expect } from 'vitest';
import { bundle, openLink, serveApp } from '../support/apps.ts';
import { examplesIn } from '../support/docs.ts';
import { test } from '../support/fixtures.ts';
import { sessionSteps, startRecording, stopRecording } from '../support/sessions.ts';

const JSON_TYPE = { 'Content-Type': 'application/json' };
const shows = ({ page }, selector, text) =>
  expect.poll(() => page.$eval(selector, (element) => element.textContent).catch(String)).toBe(text);

describe('React with TanStack Query and axios, started as docs/scenarios.md says', () => {
  async function serve(server) {
    const outputFiles = await bundle(undefined, {
      stdin: {
        contents: examplesIn('docs/scenarios.md', 'tsx')[0],
        loader: 'tsx',
        resolveDir: 'test/apps/query-app',
      },
      // With no paths of our own, `faultline/…` is the built package.
      tsconfigRaw: { compilerOptions: { jsx: 'react-jsx' } },
      define: {},
    });
    for (const { path, text } of outputFiles) server.file(path, text);
    server.file(
      '/',
      '<link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/app.js"></script>',
    );
    const todos = [{ title: 'Milk' }];
    server.route('/api/todos', (response, { method, body }) => {
      if (method === 'POST') todos.push(JSON.parse(body));
      response.writeHead(200, JSON_TYPE).end(JSON.stringify({ todos }));
    });
  }

  test('jumps from the panel and by link, and shows a preset’s error after its retries', async ({
    tab,
    panel,
    server,
  }) => {
    await serve(server);
    expect(await openLink(tab.page, `${server.origin}/?scenario=todos/slow.loading`)).toBe('ready');
    await shows(tab, 'p', 'Loading');
    await panel.click('Scenarios');
    expect(await panel.jump('todos/slow', 'loading')).toBe('at loading');
    await shows(tab, 'p', 'Loading');
    expect(server.calls('/api/todos')).toEqual([]);
    await panel.click('Stop');
    await shows(tab, 'p', 'Milk');

    await panel.click('Requests');
    await panel.fromRowMenu('/api/todos', '503 Service Unavailable');
    await panel.sees('.toast', 'Undo');
    await tab.page.reload();
    await shows(tab, 'p', 'Request failed with status code 503');
    await panel.sees('.rule', '3 hits');
  });

  test('is recorded and replayed, refetch included', async ({ tab, panel, server }) => {
    await serve(server);
    await startRecording(tab, panel);
    await tab.page.locator('input').fill('Tea');
    await tab.page.click('button');
    await shows(tab, 'p', 'Milk, Tea');
    await stopRecording(panel);
    server.close();
    for (const [step, text] of [
      ['click-add', 'Milk, Tea'],
      ['open', 'Milk'],
    ]) {
      expect(await panel.jump('Steps', step)).toBe(`at ${step}`);
      await shows(tab, 'p', text);
    }
  });

  test('is swept: retries are not "stuck", and a render error is a crash', async ({ cli, server }) => {
    await serve(server);
    const { stdout } = await cli.run(
      'sweep',
      '--base-url',
      server.origin,
      '--faults',
      'status-500,null-fields,empty-arrays',
      '--json',
    );
    expect(JSON.parse(stdout).results.map(({ verdict }) => verdict)).toEqual(['changed', 'crash', 'changed']);
  });
});

describe('a GraphQL client behind a Workbox service worker', () => {
  async function serve(server) {
    await serveApp(server, 'graphql-app/main.ts');
    server.file('/sw.js', (await bundle('graphql-app/sw.ts', { format: 'iife', splitting: false }))[0].text);
    let likes = 0;
    server.route('/graphql', (response, { url, method }) => {
      const data = method === 'POST' ? { like: ++likes } : url.includes('User') ? { name: 'Ann' } : { likes };
      response.writeHead(200, JSON_TYPE).end(JSON.stringify({ data }));
    });
  }

  async function open(tab, server) {
    await serve(server);
    await tab.page.reload();
    await tab.page.waitForFunction('navigator.serviceWorker.controller');
    await tab.page.reload();
    await shows(tab, 'h1', 'Ann');
  }

  test('takes a fault on one operation, and a hold', async ({ tab, panel, server }) => {
    await open(tab, server);
    await panel.fromRowMenu('User', 'GraphQL error');
    await panel.sees('.toast', 'Answer GET User /graphql with 200');
    await tab.page.reload();
    await shows(tab, 'h1', '[GraphQL] Internal server error');
    await shows(tab, 'p', '0');

    await tab.page.click('button');
    await shows(tab, 'p', '1');
    await panel.onRow('Like /graphql', 'Hold');
    await panel.sees('.toast', 'Hold POST Like');
    await tab.page.click('button');
    await panel.holds('POST Like /graphql');
    await panel.click('Release');
    await shows(tab, 'p', '2');
  });

  test('is recorded whole though it is precached, and replays with no server', async ({
    tab,
    panel,
    server,
  }) => {
    await open(tab, server);
    await startRecording(tab, panel);
    await shows(tab, 'p', '0');
    await tab.page.click('button');
    await shows(tab, 'p', '1');
    await stopRecording(panel);
    server.close();
    await expect.poll(() => sessionSteps(panel)).toEqual(['open', 'click-like']);
    expect(await panel.jump('Steps', 'click-like')).toBe('at click-like');
    await shows(tab, 'p', '1');
    await shows(tab, 'h1', 'Ann');
  });

  test('is swept by operation', async ({ cli, server }) => {
    await serve(server);
    const { stdout } = await cli.run(
      'sweep',
      '--base-url',
      server.origin,
      '--faults',
      'status-500',
      '--json',
    );
    expect(JSON.parse(stdout).results.map(({ operation, verdict }) => `${operation} ${verdict}`)).toEqual([
      'User changed',
      'Likes changed',
    ]);
  });
});
