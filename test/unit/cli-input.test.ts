import { expect } from 'vitest';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';

test.for([
  [
    'has no step "nope". Its steps are: step1',
    ['run', 'good.json', '--base-url', 'SERVER', '--until', 'nope'],
  ],
  ['cut.json: The file is cut off', ['run', 'cut.json', '--base-url', 'SERVER']],
  ['missing.json: there is no such file', ['run', 'missing.json']],
  ['so it needs --base-url', ['run', 'good.json']],
  ['No scenario\'s name matches "zzz"', ['run', 'good.json', '--base-url', 'SERVER', '--grep', 'zzz']],
  ['No server answers at', ['run', 'good.json', '--base-url', 'CLOSED']],
  ['No browser answers at', ['run', 'good.json', '--base-url', 'SERVER', '--browser-url', 'CLOSED']],
  ['"lang=de" is not a flag for Chrome', ['open', '--browser-arg', 'lang=de']],
  [
    'Start that one with --lang=de --mute-audio, or',
    [
      'sweep',
      '--base-url',
      'SERVER',
      '--browser-url',
      'CLOSED',
      '--browser-arg',
      '--lang=de',
      '--browser-arg=--mute-audio',
    ],
  ],
  ['where there is no program', ['run', 'good.json', '--base-url', 'SERVER'], { CHROME_PATH: '/no/chrome' }],
  ['a whole number from 1 to 99', ['run', '--workers', '0']],
  ["unknown option '--nope'", ['run', '--nope']],
])('"%s" is one line and exit code 2', async ([message, args, env], { cli, server, otherServer }) => {
  otherServer.close();
  Object.assign(cli.env, env);
  cli.write('good.json', scenarioOf('good', [OPEN]));
  cli.write('cut.json', '{"format":');
  const { code, stdout, stderr } = await cli.launch(
    ...args.map((arg) => ({ SERVER: server.origin, CLOSED: otherServer.origin })[arg] ?? arg),
    ...(args[0] === 'open' ? [] : ['--json']),
  ).done;
  expect([code, stdout, stderr.trim().split('\n')]).toEqual([2, '', [expect.stringContaining(message)]]);
});

test.runIf(process.platform === 'linux')(
  '"open" and --headed say so when there is no display',
  async ({ cli, server }) => {
    Object.assign(cli.env, { DISPLAY: '', WAYLAND_DISPLAY: '' });
    for (const args of [['open'], ['run', '--headed', '--base-url', server.origin]]) {
      expect(await cli.launch(...args).done).toEqual({
        code: 2,
        stdout: '',
        stderr: 'faultline: There is no display to show a browser on\n',
      });
    }
  },
);

test('DEBUG=faultline prints the error behind a message', async ({ cli, server }) => {
  server.close();
  cli.env.DEBUG = 'other,faultline';
  const { stderr } = await cli.launch('run', '--base-url', server.origin).done;
  expect(stderr).toMatch(
    /faultline Could not connect to the server: connect ECONNREFUSED.*\nfaultline: No server answers/,
  );
});
