import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { getInstalledBrowsers } from '@puppeteer/browsers';
import { InputError } from '../rules/input-error.ts';

/** Where a downloaded Chrome for Testing is kept. */
export const BROWSER_CACHE = path.join(homedir(), '.cache', 'faultline');

const COMMANDS = [
  'google-chrome',
  'google-chrome-stable',
  'chromium',
  'chromium-browser',
  'chrome',
  'chrome.exe',
];

/** Chrome or Chromium, from `CHROME_PATH`, PATH, the usual places or an earlier download. */
export async function findBrowser(env: NodeJS.ProcessEnv = process.env): Promise<string | undefined> {
  if (env.CHROME_PATH) {
    if (isProgram(env.CHROME_PATH)) return env.CHROME_PATH;
    throw new InputError(`CHROME_PATH is ${env.CHROME_PATH}, where there is no program`);
  }
  const folders = (env.PATH ?? '').split(path.delimiter).filter(Boolean);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => path.join(folder, command)));
  const found = [...onPath, ...usualPlaces(process.platform, env)].find(isProgram);
  if (found) return found;
  const downloaded = await getInstalledBrowsers({ cacheDir: BROWSER_CACHE });
  return downloaded.map(({ executablePath }) => executablePath).findLast(isProgram);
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

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
