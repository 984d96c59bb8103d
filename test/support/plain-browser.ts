import { launchBrowser } from '../../src/node/launch.ts';
import { IS_QUICK_RUN } from './sample.ts';

/**
 * For tests that need no extension. In `npm test` it is Chromium's headless shell, if that is installed, where a fresh
 * context costs half as much. `npm run test:all`, the benchmark and the soak use Chrome itself.
 */
const SHELL = IS_QUICK_RUN ? process.env.HEADLESS_SHELL_PATH : undefined;

export const PLAIN_BROWSER_PATH = SHELL ?? process.env.CHROME_PATH;

export const PLAYWRIGHT_LAUNCH = {
  executablePath: PLAIN_BROWSER_PATH,
  chromiumSandbox: process.getuid?.() !== 0,
};

export const launchPlainBrowser = (options = {}) =>
  launchBrowser({ ...options, ...(SHELL && { executablePath: SHELL, headless: 'shell' }) });
