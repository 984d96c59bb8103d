import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { startChrome } from '../support/chrome.ts';
import { on, postJson, respond, test } from '../support/fixtures.ts';
import { rulesFile } from '../support/panel.ts';
import {
  expectValidHar,
  exportSession,
  harEntry,
  harOf,
  runPlaywright,
  startRecording,
  stopRecording,
} from '../support/sessions.ts';
import { NETWORK_ERROR, Tab } from '../support/tab.ts';

const PAGE = harEntry('GET', '/', 200, '<link rel="icon" href="data:,"><title>Recorded</title>', {
  _resourceType: 'document',
  response: { headers: [{ name: 'Content-Type', value: 'text/html' }] },
});

async function replay(panel, har, { scope = 'All traffic', speed = 'Instant', onMiss = 'Fail misses' } = {}) {
  if (har) await panel.import(har, 'other.har');
  await panel.choose('What to replay', scope);
  await panel.choose('Speed', speed);
  await panel.choose('On a miss', onMiss);
  await panel.click('Replay');
  await panel.sees('.replay', 'Replaying');
}

const textOf = async (tab, ...request) => (await tab.fetch(...request)).text;

test('GET, PUT, GET are recorded and answered in order, whatever the cache-buster and fresh ids', async ({
  tab,
  panel,
  server,
}) => {
  let version = 0;
  server.route('/item', (response, { method }) =>
    response.end(`version ${method === 'PUT' ? ++version : version}`),
  );
  const visit = async () => [
    await textOf(tab, `/item?t=${Math.random()}`),
    await textOf(tab, '/item', { ...postJson({ id: crypto.randomUUID(), at: Date.now() }), method: 'PUT' }),
    await textOf(tab, `/item?t=${Math.random()}`),
  ];
  await startRecording(tab, panel);
  expect(await visit()).toEqual(['version 0', 'version 1', 'version 1']);
  await stopRecording(panel);
  server.close();
  await replay(panel);
  await tab.page.reload();
  expect(await tab.page.title()).toBe('Subject');
  expect(await visit()).toEqual(['version 0', 'version 1', 'version 1']);
});

test('another tool’s HAR replays on another origin, with failures as failures, misses listed and rules on top', async ({
  tab,
  panel,
  server,
  otherServer,
}) => {
  const { response: _, ...unanswered } = harEntry('GET', '/none', 200);
  await panel.arm(on('/ruled', respond(418)), on('/list', { type: 'corrupt', mode: 'empty-arrays' }));
  await replay(
    panel,
    harOf(
      PAGE,
      harEntry('GET', '/zero', 0),
      harEntry('GET', '/minus', -1),
      unanswered,
      harEntry('GET', '/ruled', 200),
      harEntry('GET', '/list', 200, '[1]'),
      harEntry('GET', '/old', 302, '', {
        response: { headers: [{ name: 'Location', value: 'https://recorded.invalid/list' }] },
      }),
      harEntry('POST', `${otherServer.origin}/api`, 201, 'made', {
        response: {
          headers: [
            { name: 'Content-Encoding', value: 'gzip' },
            { name: ':status', value: '201' },
          ],
        },
      }),
    ),
  );
  await tab.page.reload();
  expect(await tab.page.title()).toBe('Recorded');
  for (const url of ['/zero', '/minus', '/none', '/missing?page=2'])
    expect(await tab.fetch(url)).toEqual(NETWORK_ERROR);
  expect([
    await tab.status('/ruled'),
    await textOf(tab, '/old'),
    await textOf(tab, `${otherServer.origin}/api`, postJson({})),
  ]).toEqual([418, '[]', 'made']);
  await expect
    .poll(() => panel.texts('.replay li'))
    .toEqual([
      `GET ${server.origin}/missing?page=2`,
      `POST ${otherServer.origin}/api: its body could not be compared`,
    ]);
  expect([server.seen.length, otherServer.seen.length]).toEqual([1, 0]);
  await panel.click('Stop replay');
  await expect.poll(() => tab.status('/zero')).toBe(200);
});

test('API calls only, at recorded speed, with misses passed through', async ({ tab, panel }) => {
  await replay(panel, harOf(PAGE, harEntry('GET', '/slow', 200, 'recorded', { time: 400 })), {
    scope: 'API calls only',
    speed: 'Recorded speed',
    onMiss: 'Pass misses through',
  });
  await tab.page.reload();
  const started = performance.now();
  expect([await textOf(tab, '/slow'), await tab.page.title(), await tab.status('/missing')]).toEqual([
    'recorded',
    'Subject',
    200,
  ]);
  expect(performance.now() - started).toBeGreaterThan(390);
});

test('a HAR that would answer for another origin’s script asks first', async ({ panel, otherServer }) => {
  await panel.import(
    harOf(PAGE, harEntry('GET', `${otherServer.origin}/lib.js`, 200, '1', { _resourceType: 'script' })),
    'other.har',
  );
  await panel.choose('What to replay', 'All traffic');
  await panel.click('Replay');
  await panel.sees('.question', `answer for documents or scripts of ${otherServer.origin}`);
  await panel.click('Don’t allow');
  await panel.sees('.toast', 'not allowed');
  expect(await panel.text('.replay')).toBe('');
});

test('sessions are listed with sizes, renamed, and deleted with undo; a bad file changes nothing', async ({
  panel,
}) => {
  await panel.import(harOf(harEntry('GET', '/a', 200, 'x'.repeat(5000))), '<b>mine.txt');
  const listed = () => panel.texts('.session-list button');
  await expect.poll(async () => (await listed())[0]).toMatch(/^<b>mine1 request · 5\.\d kB$/);
  await panel.fill('Session name', 'Renamed');
  await panel.devtools.keyboard.press('Enter');
  await panel.sees('.session-list', 'Renamed');
  const before = await listed();

  const newer = JSON.stringify({ log: { entries: [], _faultline: { version: 2 } } });
  for (const [content, message] of [
    [harOf(PAGE).slice(0, -20), 'cut off'],
    [harOf({ ...PAGE, request: {} }), 'log.entries[0].request.method: is required'],
    [newer, 'Update Faultline'],
  ]) {
    expect(await panel.import(content, 'bad.har')).toContain(message);
  }
  await panel.click('Delete session');
  await expect.poll(listed).toEqual(before.slice(1));
  await panel.click('Undo');
  await expect.poll(listed).toEqual(before);
});

test('a version 1 session opens whole, and a version 1 database too', async ({ tab, panel }) => {
  const sample = readFileSync('test/formats/session.v1.har', 'utf8');
  await panel.import(sample, 'sample.har');
  expect(JSON.parse((await exportSession(panel, 'Session (HAR)')).text)).toEqual(JSON.parse(sample));

  // The test's own code lays the database out as version 1 did, in a profile where the extension has not yet opened it.
  const old = await startChrome();
  try {
    const site = new URL(tab.page.url()).origin;
    await old.inWorker(
      async ({ version, stores }) => {
        const opening = indexedDB.open('faultline', version);
        opening.onupgradeneeded = () => {
          for (const [name, { keyPath, records }] of Object.entries(stores)) {
            const store = opening.result.createObjectStore(name, { keyPath });
            for (const { key, value } of records) store.put(value, key);
          }
        };
        await new Promise((onsuccess) => Object.assign(opening, { onsuccess }));
        opening.result.close();
      },
      JSON.parse(
        readFileSync('test/formats/database.v1.json', 'utf8').replaceAll('https://app.example', site),
      ),
    );
    const restored = await (await Tab.open(old, site)).openPanel();
    await expect.poll(() => restored.rules()).toEqual(['Hold /a']);
    await restored.click('Scenarios');
    await restored.sees('.pane', 'storedopen');
    await restored.sees('.pane', 'may also touch https://other.example');
    await restored.click('Sessions');
    const { log } = JSON.parse((await exportSession(restored, 'Session (HAR)')).text);
    expect([log._faultline.name, log._faultline.events.length, log.entries[0].response.content.text]).toEqual(
      ['Stored', 1, 'Hello'],
    );
  } finally {
    await old.close();
  }
});

test('the command records a run, replays it with no server, and converts it', async ({ cli, demo }) => {
  expect(
    await cli.run('run', '--base-url', demo.url, '--grep', 'first-todo', '--record', 'run.har'),
  ).toMatchObject({ code: 0, stdout: expect.stringContaining('Redacted') });
  await expectValidHar(cli.read('run.har'));
  expect(cli.read('run.har')).not.toContain('open-sesame');
  await demo.close();
  expect(await cli.run('run', 'run.har', '--live')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('No server'),
  });

  const scenario = await cli.run('convert', 'run.har', '--to', 'scenario');
  expect(scenario.stderr).toContain('Note: The recorded responses are left out');
  cli.write('scenario.json', scenario.stdout);
  expect(
    await cli.run(
      'run',
      'run.har',
      'scenario.json',
      '--replay',
      'run.har',
      '--base-url',
      'http://elsewhere.localhost:1234',
    ),
  ).toMatchObject({ code: 0 });
  cli.write('miss.json', scenarioOf('miss', [{ type: 'navigate', url: '/unknown' }]));
  expect(await cli.run('run', 'miss.json', '--replay', 'run.har')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`Not in the session: GET ${demo.url}/unknown`),
  });
  expect(await cli.run('convert', 'scenario.json', '--to', 'har')).toMatchObject({ code: 2, stdout: '' });
});

test('each fault does in an exported Playwright test what it does here', async ({ cli, server }) => {
  server.route('/echo', (response, { method, body, headers }) =>
    response.end(`${method} ${body} ${headers['x-a']}`),
  );
  const gives = (url, toEqual, init = {}) => ({
    type: 'expect',
    expression: `fetch(${JSON.stringify(url)}, ${JSON.stringify(init)}).then(async (r) => [r.status, await r.text()], () => 'failed')`,
    toEqual,
  });
  const rules = [
    on('/blocked/:id', { type: 'block' }),
    on('/lost', { type: 'fail', stage: 'response' }),
    { match: { url: 'café*é', query: { a: "it's" } }, action: respond(418, { body: '`${x}`' }) },
    { match: { operation: 'cart.add' }, action: respond(200, { body: 'procedure' }) },
    { match: { operation: 'action 7f' }, action: respond(200, { body: 'action' }) },
    { match: { graphql: 'Save', methods: ['POST'] }, action: respond(200, { json: { errors: [] } }) },
    on('/moved', {
      type: 'rewrite',
      request: { url: '/echo', method: 'PUT', body: 'b', headers: { 'X-A': '1' } },
      response: { status: 202 },
    }),
    on('/nulls', { type: 'corrupt', mode: 'null-fields' }),
    on('/empty', { type: 'corrupt', mode: 'empty-arrays' }),
    on('/empty', { type: 'delay', ms: 10 }),
  ];
  const checks = [
    gives('/blocked/7', 'failed'),
    gives('/lost', 'failed'),
    gives("/café/é?a=it's", [418, '`${x}`']),
    gives('/trpc/me,cart.add?batch=1', [200, 'procedure']),
    gives('/cart', [200, 'action'], postJson([], { 'Next-Action': '7f' })),
    gives('/graphql', [200, '{"errors":[]}'], postJson({ query: 'mutation Save { a }' })),
    gives('/moved', [202, 'PUT b 1']),
    gives('/nulls', [200, '{"todos":[{"id":null,"title":null,"tags":[null]}],"total":null}']),
    gives('/empty', [200, '{"todos":[],"total":1}']),
  ];
  cli.write('faults.json', { ...scenarioOf("a\n*/ 'name'", [OPEN, ...checks]), rules });
  expect(await cli.run('run', 'faults.json', '--base-url', server.origin)).toMatchObject({ code: 0 });
  await runPlaywright(
    cli,
    (await cli.run('convert', 'faults.json', '--to', 'playwright', '--base-url', server.origin)).stdout,
  );
});

test('files chosen together are all imported, but for a HAR’s bodies and a bad one, which is named', async ({
  tab,
  panel,
  cli,
}) => {
  const entry = harEntry('GET', '/a', 200, '', {
    response: { content: { size: 4, mimeType: 'text/plain', _file: 'body.txt' } },
  });
  const files = [
    cli.write('bad.json', '{'),
    cli.write('body.txt', 'Milk'),
    cli.write('together.har', harOf(entry)),
    cli.write('rules.json', rulesFile([on('/b', respond(418))])),
  ];
  await (await panel.find('Import')).uploadFile(...files.map((name) => cli.path(name)));
  await panel.sees('.toast', 'The rest were imported');
  expect(await panel.text('.toast')).toMatch(/^bad\.json was not imported(?!.*body\.txt)/);
  expect(await tab.status('/b')).toBe(418);
  expect(
    JSON.parse((await exportSession(panel, 'Session (HAR)')).text).log.entries[0].response.content.text,
  ).toBe('Milk');
});

test('a long session’s timeline opens at its start, and shows the right details though a crash left a gap', async ({
  panel,
}) => {
  const entries = Array.from({ length: 100 }, (_, index) =>
    harEntry('GET', `/call/${index}`, 200, `body ${index}`),
  );
  await panel.import(harOf(...entries), 'gap.har');
  await panel.frame.evaluate(async () => {
    const done = (request) =>
      new Promise((resolve) => Object.assign(request, { onsuccess: () => resolve(request.result) }));
    const db = await done(indexedDB.open('faultline'));
    const { id } = (await done(db.transaction('sessions').objectStore('sessions').getAll())).find(
      ({ name }) => name === 'gap',
    );
    await done(db.transaction('sessionEntries', 'readwrite').objectStore('sessionEntries').delete([id, 1]));
    db.close();
  });
  await panel.click('Requests');
  await panel.click('Sessions');
  await panel.click('Timeline');
  await panel.sees('.timeline', '/call/2');
  const lines = await panel.texts('.timeline button');
  expect(lines.slice(0, 2)).toEqual([expect.stringContaining('/call/0'), expect.stringContaining('/call/2')]);
  await panel.click(lines[1]);
  await panel.sees('.session .page', 'body 2');
});
