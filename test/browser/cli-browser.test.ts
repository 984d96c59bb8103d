import puppeteer from 'puppeteer-core';
import selfsigned from 'selfsigned';
import { describe, expect } from 'vitest';
import { play, publishedScenarios, sweep } from '../../src/node/index.ts';
import { OPEN, scenarioOf, serveApp } from '../support/apps.ts';
import { test as base } from '../support/fixtures.ts';
import { startServer } from '../support/server.ts';

let tls;
const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern
  secure: async ({}, use) => {
    tls ??= selfsigned.generate([{ name: 'commonName', value: 'loopback.test' }], {
      keySize: 2048,
      algorithm: 'sha256',
    });
    const server = await startServer({ tls: { key: tls.private, cert: tls.cert } });
    server.file('/', '<h1>Secure</h1>');
    await use(server);
    server.close();
  },
});

const holds = (expression, toEqual) => ({ type: 'expect', expression, toEqual });
const VISIT = scenarioOf('visit', [OPEN]);

describe('a self-signed certificate', () => {
  test('is refused with the name of the flag', async ({ cli, secure, runningBrowser }) => {
    const advice = /ERR_CERT_AUTHORITY_INVALID.*pass --insecure/;
    const options = { baseUrl: secure.origin, browserUrl: await runningBrowser() };
    expect(await cli.run('run', cli.write('visit.json', VISIT), '--base-url', secure.origin)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(advice),
    });
    await expect(publishedScenarios(secure.origin, options)).rejects.toThrow(advice);
    await expect(play(VISIT, options)).rejects.toThrow(advice);
    await expect(sweep(options)).rejects.toThrow(advice);
  });

  test('of an API is named, though the page loads', async ({ server, secure, runningBrowser }) => {
    server.file(
      '/',
      `<script>fetch('${secure.origin}/api').catch(() => document.title = 'failed')</script>Hi`,
    );
    const warnings = [];
    await play(scenarioOf('visit', [OPEN, holds('document.title', 'failed')]), {
      baseUrl: server.origin,
      browserUrl: await runningBrowser(),
      onWarning: (warning) => warnings.push(warning),
    });
    expect(warnings).toEqual([expect.stringMatching(`certificate of ${secure.origin} .*--insecure`)]);
  });

  test('is accepted with --insecure, beside each --browser-arg and a storage state', async ({
    cli,
    secure,
  }) => {
    secure.file('/worker.js', '');
    const scenario = scenarioOf('visit', [
      OPEN,
      holds('navigator.serviceWorker.register("/worker.js").then(() => true)', true),
      holds('[navigator.userAgent, typeof gc, localStorage.user]', ['Agent 7', 'function', 'ada']),
    ]);
    const state = `{ "origins": [{ "origin": "${secure.origin}", "localStorage": [{ "name": "user", "value": "ada" },] }] } // Ada`;
    const { code, stderr } = await cli.launch(
      ...['run', cli.write('visit.json', scenario), '--base-url', secure.origin, '--insecure'],
      ...['--browser-arg', '--user-agent=Agent 7', '--browser-arg=--js-flags=--expose-gc'],
      ...['--storage-state', cli.write('state.json', state)],
    ).done;
    expect([code, stderr]).toEqual([0, '']);
  });

  test('is accepted in a running browser for Faultline’s own pages alone', async ({
    secure,
    runningBrowser,
  }) => {
    const browserUrl = await runningBrowser();
    const warnings = [];
    let othersTab;
    await play(VISIT, {
      ...{ baseUrl: secure.origin, browserUrl, insecure: true },
      storageState: { cookies: [{ name: 'id', value: '1', domain: 'localhost' }] },
      onWarning: (warning) => warnings.push(warning),
      async atLastStep() {
        const browser = await puppeteer.connect({ browserWSEndpoint: browserUrl });
        const page = await browser.newPage();
        othersTab = await page.goto(secure.origin).catch(({ message }) => message);
        await page.close();
        await browser.disconnect();
      },
    });
    expect(othersTab).toContain('ERR_CERT_AUTHORITY_INVALID');
    expect(warnings).toEqual([
      `The storage state has nothing for ${secure.origin}. It is for localhost.`,
      expect.stringContaining('does not reach popups or service workers'),
    ]);
  });
});

describe('an app that reloads while its scenarios are listed', () => {
  /** Each load gets the next of these as its module of scenarios, and the last repeats. */
  async function list(server, browserUrl, ...modules) {
    await serveApp(server, 'plain.ts');
    server.route('/scenarios.js', (response) =>
      response
        .writeHead(200, { 'Content-Type': 'text/javascript' })
        .end(modules.length > 1 ? modules.shift() : modules[0]),
    );
    return publishedScenarios(server.origin, { browserUrl });
  }
  const RELOADS = 'location.reload(); await new Promise(() => {})';
  const FAILS_THEN_RELOADS =
    'setTimeout(() => location.reload(), 50); throw new Error("Outdated dependency")';

  test('is asked again', async ({ server, runningBrowser }) => {
    const ready = `export default ${JSON.stringify([VISIT])}`;
    expect(await list(server, await runningBrowser(), RELOADS, FAILS_THEN_RELOADS, ready)).toEqual([VISIT]);
  });

  test('is given up on if it never stops', async ({ server, runningBrowser }) => {
    await expect(list(server, await runningBrowser(), RELOADS)).rejects.toThrow('reloaded 10 times');
  });
});

test('a commented flow with another tool’s steps opens in the panel and the command', async ({
  cli,
  panel,
  server,
}) => {
  const flow = `{
    "title": "Audit", // From Lighthouse
    "steps": [{ "type": "startTimespan" }, { "type": "navigate", "url": "${server.origin}/" },],
  }`;
  const note = 'Left out 1 step of another tool: "startTimespan"';
  expect(await panel.import(flow, 'flow.json')).toMatch(new RegExp(`Imported "Audit".*${note}`));
  expect(await cli.run('run', cli.write('flow.json', flow))).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`Warning: ${note}`),
  });
});
