import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { Browser, detectBrowserPlatform, install, resolveBuildId } from '@puppeteer/browsers';
import { messageOf } from '../src/base/errors.ts';
import { BROWSER_CACHE, findBrowser } from '../src/node/find-browser.ts';

function installFromApt(): void {
  console.log('No Chrome or Chromium was found. Installing Debian’s chromium package…');
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  execFileSync('apt-get', ['update'], { stdio: 'inherit', env });
  execFileSync('apt-get', ['install', '--yes', 'chromium'], { stdio: 'inherit', env });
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
  if (canUseApt && !(await findBrowser())) {
    try {
      installFromApt();
    } catch (error) {
      console.error(messageOf(error));
    }
  }
  if (!(await findBrowser())) await download();
} catch (error) {
  console.error(`${messageOf(error)}. Install Chrome or Chromium, or set CHROME_PATH to it.`);
  process.exitCode = 1;
}
