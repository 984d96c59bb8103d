import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { Browser, detectBrowserPlatform, install, resolveBuildId } from '@puppeteer/browsers';
import { messageOf } from '../src/base/errors.ts';
import { BROWSER_CACHE, findBrowser } from '../src/node/find-browser.ts';
import { findHeadlessShell } from './headless-shell.ts';

/** A failure is only printed: Chrome can still be downloaded, and the tests run without the shell. */
function installFromApt(name: string): void {
  console.log(`Installing Debian’s ${name} package…`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  try {
    execFileSync('apt-get', ['update'], { stdio: 'inherit', env });
    execFileSync('apt-get', ['install', '--yes', name], { stdio: 'inherit', env });
  } catch (error) {
    console.error(messageOf(error));
  }
}

/** The shell only makes the tests quicker, so it is installed only beside the Chromium that it is built with. */
async function wantsHeadlessShell(): Promise<boolean> {
  if (!process.argv.includes('--for-tests') || process.env.CHROME_PATH || findHeadlessShell()) return false;
  return (await findBrowser()) === '/usr/bin/chromium';
}

async function download(): Promise<void> {
  console.log(`No Chrome or Chromium was found. Downloading Chrome for Testing to ${BROWSER_CACHE}…`);
  const platform = detectBrowserPlatform();
  if (!platform) throw new Error('Chrome for Testing is not built for this platform');
  const buildId = await resolveBuildId(Browser.CHROME, platform, 'stable');
  await install({
    browser: Browser.CHROME,
    buildId,
    cacheDir: BROWSER_CACHE,
    downloadProgressCallback: 'default',
  });
}

try {
  const canUseApt = process.getuid?.() === 0 && existsSync('/usr/bin/apt-get');
  if (canUseApt && !(await findBrowser())) installFromApt('chromium');
  if (canUseApt && (await wantsHeadlessShell())) installFromApt('chromium-headless-shell');
  if (!(await findBrowser())) await download();
} catch (error) {
  console.error(`${messageOf(error)}. Install Chrome or Chromium, or set CHROME_PATH to it.`);
  process.exitCode = 1;
}
