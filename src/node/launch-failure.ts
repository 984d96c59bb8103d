import { AsyncLocalStorage } from 'node:async_hooks';
import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { debugLog } from '../base/debug-log.ts';
import { InputError, messageOf } from '../base/errors.ts';
import { within } from '../base/timers.ts';

/** What a browser printed, and how it ended if it did. */
export interface LastWords {
  output: string;
  ending?: string;
}

const KEPT_CHARACTERS = 64 * 1024;
const REASON_CHARACTERS = 300;
/** How long the output of a browser that has died may take to arrive. */
const OUTPUT_MS = 1000;

const NO_SANDBOX =
  'If you trust the pages that it opens, pass --browser-arg=--no-sandbox (in Node, browserArgs: ["--no-sandbox"])';
const OTHER_BROWSER = 'set CHROME_PATH to another Chrome or Chromium';

/** A line of the browser's output, and what to do about it. The first that is found decides. */
const REMEDIES: [sign: RegExp, remedy: string][] = [
  [
    /No usable sandbox|SUID sandbox helper|Failed to move to new namespace|sandbox\/linux\/services\/credentials/,
    `Chrome cannot set up its sandbox, as happens on Ubuntu 23.10 and later and in containers. ${NO_SANDBOX}. To keep the sandbox on Ubuntu, install Google Chrome from its .deb package, or run "sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0"`,
  ],
  [/Running as root without --no-sandbox/, `Run it as another user. ${NO_SANDBOX}`],
  [
    /error while loading shared libraries|Error loading shared library|Library not loaded/,
    'Install the missing library. Installing Chrome or Chromium with the system’s package manager brings all that it needs',
  ],
  [/version .GLIBC\w*_[\d.]+. not found/, `It needs a newer system. Update that, or ${OTHER_BROWSER}`],
  [
    /Missing X server|cannot open display|Failed to connect to Wayland/i,
    'It cannot reach a display. Check DISPLAY, or run the command under xvfb-run',
  ],
  [
    /ProcessSingleton|profile appears to be in use|Opening in existing browser session|already running for/,
    'Another Chrome is using this profile. Close it, or choose another folder with --profile',
  ],
  [
    /requires the chromium snap/,
    `This program only stands in for a snap package. Install that, or ${OTHER_BROWSER}`,
  ],
  [
    /disallowed by the system admin/,
    `A policy of your organisation forbids this. Ask its administrator, or ${OTHER_BROWSER}`,
  ],
  [
    /requires a non-default data directory/,
    'Chrome cannot be controlled in your everyday profile. Choose another folder',
  ],
  [
    /--database is required|Failed to create (headless user )?data directory|Read-only file system/,
    'Chrome needs folders that it can write to. Check HOME, XDG_CONFIG_HOME, XDG_CACHE_HOME and TMPDIR',
  ],
  [
    /Exec format error|cannot execute binary|Syntax error: .* unexpected|^spawn .*E[A-Z]+$/,
    `This machine cannot run that program. Install it again, or ${OTHER_BROWSER}`,
  ],
];

/**
 * Runs a launch, and if it fails throws the browser's own reason with a remedy. Puppeteer reports only that its pipe
 * has closed, and does not hand out the process, so Node is asked to tell of it.
 */
export async function explainingFailure<Result>(
  program: string,
  launch: () => Promise<Result>,
): Promise<Result> {
  const inLaunch = new AsyncLocalStorage<true>();
  let readLastWords: (() => Promise<LastWords>) | undefined;
  const onChild = (message: unknown): void => {
    if (inLaunch.getStore()) readLastWords ??= watch((message as { process: ChildProcess }).process);
  };
  subscribe('child_process', onChild);
  try {
    return await inLaunch.run(true, launch);
  } catch (error) {
    const lastWords = (await readLastWords?.()) ?? { output: '' };
    debugLog.add('start the browser', error);
    throw new InputError(`${program} did not start: ${describeFailure(lastWords, messageOf(error))}`);
  } finally {
    unsubscribe('child_process', onChild);
    inLaunch.disable();
  }
}

function watch(child: ChildProcess): () => Promise<LastWords> {
  const words: LastWords = { output: '' };
  const add = (text: unknown): void => {
    words.output = `${words.output}${text}`.slice(-KEPT_CHARACTERS);
  };
  child.once('spawn', () => {
    for (const stream of [child.stdout, child.stderr]) stream?.on('data', add);
  });
  child.once('error', ({ message }) => add(message));
  child.once('exit', (code, signal) => {
    words.ending = signal ? `it was ended by ${signal}` : `it exited with code ${code}`;
  });
  const closed = new Promise((resolve) => child.once('close', resolve));
  return () => within(OUTPUT_MS, closed).then(() => words);
}

export function describeFailure({ output, ending }: LastWords, launchError: string): string {
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  for (const [sign, remedy] of REMEDIES) {
    const line = [...lines, launchError].find((each) => sign.test(each));
    if (line) return `${toReason(line)}. ${remedy}`;
  }
  // A healthy Chrome logs errors too, such as those about D-Bus, and a crash ends with a stack trace.
  const telling = lines.filter(
    (line) => !/dbus|^\s*#\d+ 0x|^\s+\w+: [\da-f]{16}|end of stack trace/i.test(line),
  );
  const last = telling.find((line) => line.includes(':FATAL:')) ?? telling.at(-1);
  const reason = [ending ?? toReason(launchError), last && `its last message was "${toReason(last)}"`];
  return `${reason.filter(Boolean).join(', and ')}. Check that it starts by itself with the same flags, or ${OTHER_BROWSER}`;
}

/** Without the prefix of Chrome's log, and without advice that is for other tools. */
function toReason(line: string): string {
  const [first = ''] = line.trim().split('\n');
  return first
    .replace(/^\[[^\]]*:(FATAL|ERROR|WARNING):[^\]]*\]\s*/, '')
    .replace(/(?<=No usable sandbox)!.*| Use a different `userDataDir`.*/, '')
    .slice(0, REASON_CHARACTERS)
    .replace(/[.!\s]+$/, '');
}
