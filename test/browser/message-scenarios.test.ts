import { expect } from 'vitest';
import { play } from '../../src/node/index.ts';
import {
  expect as check,
  hold,
  keep,
  navigate,
  ref,
  release,
  sabotage,
  scenario,
  send,
  step,
  waitForHeld,
  waitForMessage,
} from '../../src/scenario/index.ts';
import { openLink, serveApp } from '../support/apps.ts';
import { CUT, openConnection, serveConnections } from '../support/connections.ts';
import { test } from '../support/fixtures.ts';

const KINDS = ['socket', 'source', 'events'];

/** The rules come steps after the connections have opened. */
const story = scenario(
  'live',
  'Three kinds of connection',
  step('open', 'Each has said hello', {
    act: navigate('/'),
    assert: KINDS.flatMap((kind) => [
      keep('got', waitForMessage(`/${kind}`, { body: { say: 'hello' } })),
      check(ref('got.json.kind')).toEqual(kind),
    ]),
  }),
  step('stall', 'The answer is held', {
    arrange: [
      hold('/events', { message: {} }),
      sabotage('/socket', { type: 'fail' }, { message: { body: 'go' } }),
    ],
    act: [send('/source', 'by hand'), send('/events', { n: 1 }), send('/socket', 'ask')],
    assert: [keep('held', waitForHeld('/events')), check(ref('held.message.body')).toEqual('go')],
  }),
  step('release', 'It arrives changed', {
    act: release('/events', { type: 'rewrite', response: { body: 'changed' } }),
    assert: waitForMessage('/events', { body: 'changed' }),
  }),
);

async function serve(server) {
  const all = KINDS.map((kind) =>
    serveConnections(server, `/${kind}`, kind, (end) => {
      end.say(JSON.stringify({ say: 'hello', kind }));
      end.socket?.on('message', () => [all[2].at(-1), end].map((each) => each.say('go')));
    }),
  );
  const contents = `import { startScenarios } from './src/sdk/index.ts';
    startScenarios({ scenarios: () => ${JSON.stringify([story])} }).then(() => {
      for (const kind of ${JSON.stringify(KINDS)}) (${openConnection})(kind, location.origin + '/' + kind);
      const [{ target }] = clients;
      target.addEventListener('message', ({ data }) => data === 'ask' && target.send('ask'));
    });`;
  await serveApp(server, undefined, { options: { stdin: { contents, resolveDir: '.' } } });
}

async function checkPage(page) {
  const logs = () => page.evaluate(() => clients.map(({ log }) => log.slice(2)));
  await expect.poll(logs).toEqual([['ask', ...CUT.socket], ['by hand'], ['{"n":1}', 'changed']]);
}

test('a scenario sends, holds and waits for messages in Node', async ({ page, server }) => {
  await serve(server);
  await play(story, { page, baseUrl: server.origin });
  await checkPage(page);
});

test('and in a link', async ({ page, server }) => {
  await serve(server);
  expect(await openLink(page, `${server.origin}/?scenario=live`)).toBe('ready');
  await checkPage(page);
});

test('and in the panel, step by step', async ({ tab: { page }, panel, server }) => {
  await serve(server);
  await page.reload();
  await panel.click('Scenarios');
  expect(await panel.jump('live', 'open')).toBe('at open');
  expect(await panel.jump('live', 'release')).toBe('at release');
  await checkPage(page);
});
