import { describe, expect } from 'vitest';
import { call, OPEN, openLink, scenarioOf, serveApp } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { harEntry, harOf } from '../support/sessions.ts';

const [text, number] = [expect.any(String), expect.any(Number)];

// What is pinned here may be outgrown, but never edited: a later release gets a block of its own.
describe('release 0.1.0', () => {
  test('"faultline run --json" keeps its fields', async ({ cli, server }) => {
    await serveApp(server, 'lab.ts');
    cli.write('empty.har', harOf(harEntry('GET', '/other', 200)));
    cli.write('good.json', scenarioOf('good', [OPEN, { type: 'capture', format: 'html' }]));
    cli.write('bad.json', scenarioOf('bad', [OPEN, call('Lab', 'fetch', ['/a'])], [call('Lab', 'crash')]));
    const { code, stdout } = await cli.run(
      ...['run', 'good.json', 'bad.json', '--base-url', server.origin, '--json'],
      ...['--replay', 'empty.har', '--replay-scope', 'api', '--on-miss', 'pass'],
    );
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      {
        passed: 1,
        failed: 1,
        results: [
          {
            name: 'good',
            status: 'passed',
            durationMs: number,
            steps: ['step1'],
            captures: [text],
            misses: [],
          },
          {
            name: 'bad',
            status: 'failed',
            misses: [`GET ${server.origin}/a`],
            failure: {
              step: 'step2',
              reason: text,
              requests: expect.arrayContaining([text]),
              signals: expect.arrayContaining([text]),
              screenshot: text,
            },
          },
        ],
      },
    ]);
  });

  test('"faultline sweep --json" keeps its fields, and takes them as a baseline', async ({
    cli,
    server,
    otherServer,
  }) => {
    otherServer.file('/graphql', '{}', { 'Access-Control-Allow-Origin': '*' });
    server.file(
      '/',
      `<link rel="icon" href="data:,"><script>fetch('${otherServer.origin}/graphql?operationName=Load')</script>`,
    );
    const known = {
      method: 'GET',
      path: '/graphql',
      origin: otherServer.origin,
      operation: 'Load',
      fault: 'offline',
      verdict: 'crash',
    };
    cli.write('known.json', { results: [known] });
    const { code, stdout } = await cli.run(
      ...['sweep', '--base-url', server.origin, '--faults', 'offline', '--baseline', 'known.json', '--json'],
    );
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      { scenario: 'page', flaws: 0, results: [{ ...known, evidence: text, accepted: true }] },
    ]);
    expect((await cli.run('sweep', '--base-url', server.origin, '--baseline', '', '--list')).code).toBe(0);
  });

  test('the URL parameters "scenario", "meta" and "device" keep their meaning', async ({
    newTab,
    server,
  }) => {
    const shows = (words) => [
      call('Lab', 'showLater', [words]),
      { type: 'expect', element: 'output', toBe: words },
    ];
    await serveApp(server, 'lab.ts', {
      scenarios: [scenarioOf('group/one', shows('First'), shows('Last')), scenarioOf('other', [])],
    });
    const { page } = await newTab('about:blank');
    for (const [address, shown] of [
      ['group/one.step1', 'First'],
      ['group/one', 'Last'],
    ]) {
      expect(await openLink(page, `${server.origin}/?scenario=${address}`)).toBe('ready');
      expect(await page.$eval('output', ({ value }) => value)).toBe(shown);
    }
    for (const [query, steps, width] of [
      ['', 3, 390],
      ['&scenario=group&device=tablet', 2, 820],
      ['&scenario=other&device=desktop', 1, 1280],
      ['&scenario=other.step1&device=phone', 1, 390],
    ]) {
      await page.goto(`${server.origin}/?meta=true${query}`);
      const shown = async () => [
        (await page.$$('>>> li')).length,
        await page.$eval('>>> iframe', ({ offsetWidth }) => offsetWidth),
      ];
      await expect.poll(shown).toEqual([steps, width]);
    }
  });
});
