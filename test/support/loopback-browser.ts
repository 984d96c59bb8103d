import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { findHeadlessShell } from '../../scripts/headless-shell.ts';
import { findBrowser } from '../../src/node/find-browser.ts';
import { LOOPBACK_ONLY, UNUSED_WHEN_HEADLESS } from '../../src/node/launch.ts';
import { shellQuote } from '../../src/session/copy-as.ts';
import { scratchFolder } from './chrome.ts';

function writeLauncher(file, ...command) {
  writeFileSync(
    file,
    `#!/bin/sh
# Playwright does not know to switch these off, and Chrome reads only the last such flag.
for flag; do case $flag in --disable-features=*) disabled=$flag;; esac; done
exec ${[...command, LOOPBACK_ONLY].map(shellQuote).join(' ')} "$@" "\${disabled:---disable-features=},${UNUSED_WHEN_HEADLESS}"
`,
    { mode: 0o755 },
  );
  return file;
}

/** Makes every Chrome that the tests start, through the command or another library too, keep to loopback. */
export async function setup() {
  const browser = await findBrowser();
  if (!browser || process.platform === 'win32') return undefined;
  const folder = scratchFolder();
  // Whoever chooses a browser wants all the tests to run on it.
  const shell = process.env.CHROME_PATH ? undefined : findHeadlessShell();
  // As Chrome does by itself, so that a frame of another site is a target of its own.
  if (shell)
    process.env.HEADLESS_SHELL_PATH = writeLauncher(path.join(folder, 'shell'), shell, '--site-per-process');
  process.env.CHROME_PATH = writeLauncher(path.join(folder, 'chrome'), browser);
  return () => rmSync(folder, { recursive: true });
}
