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

export function startPlainBrowser() {
  return launchPlainBrowser({
    defaultViewport: null,
    args: ['--ignore-certificate-errors', '--window-size=1280,800'],
  });
}

/** It starts when its address is first asked for, since the unit tests that run the command need none. */
export function lazyBrowser() {
  let starting;
  const start = async () => {
    // Each fresh context gets a window, which is cheaper without toolbars.
    const browser = await launchPlainBrowser({ pipe: false, args: ['--kiosk'] });
    // This connection would otherwise attach to every page too.
    await browser.disconnect();
    return browser;
  };
  async function address() {
    starting ??= start();
    return (await starting).wsEndpoint();
  }
  return { address, close: async () => (await starting)?.close() };
}
