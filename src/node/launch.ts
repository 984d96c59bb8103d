import puppeteer, { type Browser, type LaunchOptions } from 'puppeteer-core';
import { InputError } from '../base/errors.ts';
import { requireRecentBrowser } from './browser-version.ts';
import { findBrowser } from './find-browser.ts';
import { explainingFailure } from './launch-failure.ts';

/** A flag that leaves Chrome no host but this machine. */
export const LOOPBACK_ONLY =
  '--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.*';

/**
 * Each fresh context would load the address bar's popups as pages, and start a spare process. With nobody to see the
 * window, that only triples its cost.
 */
export const UNUSED_WHEN_HEADLESS = 'WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess';

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

export async function launchBrowser({ args = [], ...options }: LaunchOptions): Promise<Browser> {
  const executablePath = await findBrowser();
  if (!executablePath)
    throw new InputError('No Chrome or Chromium was found. Install one, or set CHROME_PATH');
  // Chrome does not start as root with its sandbox on.
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  // A pipe allows installing an extension, and takes the browser along if this process dies. Puppeteer would leave it
  // out beside a debugging port.
  const pipe = options.pipe === false ? [] : ['--remote-debugging-pipe'];
  const browser = await explainingFailure(executablePath, () =>
    puppeteer.launch({
      executablePath,
      pipe: true,
      networkEnabled: false,
      issuesEnabled: false,
      args: [
        ...args,
        ...asRoot,
        ...pipe,
        ...(options.headless === false ? [] : [`--disable-features=${UNUSED_WHEN_HEADLESS}`]),
      ],
      ...options,
    }),
  );
  await requireRecentBrowser(await browser.version(), () => browser.close());
  return browser;
}
