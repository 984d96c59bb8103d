import { homedir } from 'node:os';
import path from 'node:path';
import { getInstalledBrowsers } from '@puppeteer/browsers';
import which from 'which';
import { InputError } from '../base/errors.ts';

/** Where a downloaded Chrome for Testing is kept. */
export const BROWSER_CACHE = path.join(homedir(), '.cache', 'faultline');

const COMMANDS = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'];

/** Chrome or Chromium, from `CHROME_PATH`, PATH, the usual places or an earlier download. */
export async function findBrowser(env: NodeJS.ProcessEnv = process.env): Promise<string | undefined> {
  const findProgram = (name: string): string | null => which.sync(name, { path: env.PATH, nothrow: true });
  if (env.CHROME_PATH) {
    const chosen = findProgram(path.resolve(env.CHROME_PATH));
    if (chosen) return chosen;
    throw new InputError(`CHROME_PATH is ${env.CHROME_PATH}, where there is no program`);
  }
  for (const name of [...COMMANDS, ...usualPlaces(process.platform, env)]) {
    const found = findProgram(name);
    if (found) return found;
  }
  const downloaded = await getInstalledBrowsers({ cacheDir: BROWSER_CACHE });
  return downloaded.map(({ executablePath }) => executablePath).findLast(findProgram);
}

export function usualPlaces(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (platform === 'win32') {
    const roots = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].flatMap(
      (root) => root ?? [],
    );
    return roots.flatMap((root) =>
      ['Google\\Chrome', 'Chromium'].map((name) => path.win32.join(root, name, 'Application', 'chrome.exe')),
    );
  }
  if (platform === 'darwin') {
    const roots = ['/Applications', `${homedir()}/Applications`];
    return roots.flatMap((root) =>
      ['Google Chrome', 'Chromium'].map((name) => `${root}/${name}.app/Contents/MacOS/${name}`),
    );
  }
  return [
    '/opt/google/chrome/chrome',
    '/usr/bin/chromium',
    '/usr/bin/chromium-browser',
    '/snap/bin/chromium',
  ];
}
