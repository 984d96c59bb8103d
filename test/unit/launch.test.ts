import { chmodSync } from 'node:fs';
import { describe, expect, vi } from 'vitest';
import { chromeFlagsFor } from '../../src/node/chrome-flags.ts';
import { play } from '../../src/node/index.ts';
import { launchBrowser } from '../../src/node/launch.ts';
import { describeFailure } from '../../src/node/launch-failure.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';

const DBUS = '[7:9:0101/000000.1:ERROR:dbus/bus.cc:408] Failed to connect to the bus';
const NO_SANDBOX =
  '[7:7:0101/000000.2:FATAL:zygote_host_impl_linux.cc(128)] No usable sandbox! If you are running on Ubuntu 23.10+, see the docs.';

describe.skipIf(process.platform === 'win32')('a browser that dies at launch', () => {
  const program = (cli, name, script) => {
    chmodSync(cli.path(cli.write(name, script)), 0o755);
    return cli.path(name);
  };

  test('gives the command its reason and the remedy, on one line', async ({ cli, server }) => {
    cli.env.CHROME_PATH = program(
      cli,
      'chrome',
      `#!/bin/sh\necho '${NO_SANDBOX}\n#0 0x55 main' >&2\nexit 133`,
    );
    const { code, stderr } = await cli.launch('run', '--base-url', server.origin).done;
    expect(code).toBe(2);
    expect(stderr).toMatch(
      /^faultline: \S+ did not start: No usable sandbox\. .*--browser-arg=--no-sandbox.*\n$/,
    );
  });

  test('is told apart from another that starts at the same time', async ({ cli, onTestFinished }) => {
    onTestFinished(() => void vi.unstubAllEnvs());
    const launch = (name, script) => {
      vi.stubEnv('CHROME_PATH', program(cli, name, script));
      return launchBrowser({}).catch(({ message }) => message);
    };
    expect(
      await Promise.all([
        launch('a', `#!/bin/sh\necho 'Out of luck\n${DBUS}' >&2\nexit 3`),
        launch('b', '#!/bin/sh\nkill -KILL $$'),
        launch('c', '#!/no/such/interpreter\n'),
      ]),
    ).toEqual([
      expect.stringContaining(
        'a did not start: it exited with code 3, and its last message was "Out of luck".',
      ),
      expect.stringContaining('b did not start: it was ended by SIGKILL.'),
      expect.stringMatching(/c did not start: spawn \S+ ENOENT. This machine cannot run that program/),
    ]);
  });
});

test.for([
  [
    'chrome: error while loading shared libraries: libnss3.so: cannot open shared object file',
    /libnss3.so.*Install the missing library/,
  ],
  ['Failed to move to new namespace: errno = Operation not permitted', /not permitted.*--no-sandbox/],
  [
    '[1:1:0101/0.1:ERROR:ozone_platform_x11.cc:257] Missing X server or $DISPLAY',
    /^Missing X server.*xvfb-run/,
  ],
  ['Opening in existing browser session.', /session\. Another Chrome is using this profile/],
  ['DevTools remote debugging is disallowed by the system admin.', /admin\. A policy/],
  [
    '[1:1:0101/0.1:FATAL:gpu.cc:1] GPU process is not usable.\n#0 0x55 main\nBye',
    /"GPU process is not usable"/,
  ],
])('a browser that says "%s" is explained', ([line, expected]) => {
  const output = `${DBUS}\n${line}\n${DBUS}\n`;
  expect(describeFailure({ output, ending: 'it exited with code 1' }, 'Target closed')).toMatch(expected);
});

test('each of Chrome’s flags comes by itself', () => {
  expect(chromeFlagsFor({ insecure: true, browserArgs: ['--user-agent=A B', '--mute-audio'] })).toEqual([
    '--ignore-certificate-errors',
    '--user-agent=A B',
    '--mute-audio',
  ]);
  for (const arg of ['', '--', '--lang de', '--a --b=c'])
    expect(() => chromeFlagsFor({ browserArgs: [arg] })).toThrow('is not a flag for Chrome');
  expect(() => chromeFlagsFor({ browserArgs: '--lang=de' })).toThrow('browserArgs: must be a list');
});

test.for([{ insecure: true }, { browserArgs: ['--lang=de'] }])(
  '%j is refused for a page of your own',
  (options) =>
    expect(play(scenarioOf('one', [OPEN]), { page: {}, ...options })).rejects.toThrow(
      `"${Object.keys(options)}" is for a browser that Faultline starts`,
    ),
);
