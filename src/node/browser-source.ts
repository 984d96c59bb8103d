import { once } from 'node:events';
import { connect } from 'node:net';
import puppeteer, { type Browser, type BrowserContext, type Page, type Viewport } from 'puppeteer-core';
import { debugLog, logFailure } from '../base/debug-log.ts';
import { InputError } from '../base/errors.ts';
import { TARGET_GONE } from '../network/protocol.ts';
import type { StorageState } from '../session/formats/storage-state.ts';
import { requireRecentBrowser } from './browser-version.ts';
import { chromeFlagsFor, type LaunchChoices } from './chrome-flags.ts';
import { hasDisplay, launchBrowser } from './launch.ts';
import { applyStorageState, readStorageState, storageStateWarnings } from './storage-state.ts';

export interface BrowserOptions extends LaunchChoices {
  headed?: boolean;
  /** A running Chrome to use instead of starting one, as in `http://127.0.0.1:9222`. */
  browserUrl?: string;
  /** Signs each fresh context in: a storage state of Playwright's or a session, as a file's path or its content. */
  storageState?: string | object;
}

const VIEWPORT = { width: 1280, height: 800 };
const CONNECT_MS = 5000;
const INSECURE_IN_RUNNING_BROWSER =
  'With --browser-url, --insecure does not reach popups or service workers. For those, start that Chrome with --ignore-certificate-errors.';

/**
 * A browser that hands out pages, each in a fresh context. Closing it leaves someone else's browser as it was.
 * @internal
 */
export class BrowserSource {
  readonly #contexts = new Set<BrowserContext>();
  #opensAhead = false;
  #spare: Promise<Page | undefined> | undefined;

  private constructor(
    readonly browser: Browser,
    private readonly options: BrowserOptions,
    private readonly state: StorageState | undefined,
    /** Where an option does less than it says. */
    readonly warnings: string[],
  ) {}

  static async open(options: BrowserOptions & { baseUrl?: string }): Promise<BrowserSource> {
    const { headed, browserUrl, storageState, insecure, browserArgs } = options;
    const args = chromeFlagsFor(options);
    if (browserUrl && browserArgs?.length)
      throw new InputError(
        `--browser-arg cannot change the Chrome that is already running at ${browserUrl}. Start that one with ${browserArgs.join(' ')}, or leave out --browser-url`,
      );
    const baseUrl = options.baseUrl && parseHttpUrl(options.baseUrl).href;
    const state = storageState === undefined ? undefined : await readStorageState(storageState, baseUrl);
    const warnings = [
      ...(state && baseUrl ? storageStateWarnings(state, baseUrl) : []),
      ...(browserUrl && insecure ? [INSECURE_IN_RUNNING_BROWSER] : []),
    ];
    const defaultViewport = headed ? null : VIEWPORT;
    if (headed && !browserUrl) requireDisplay();
    const browser = browserUrl
      ? await connectToBrowser(browserUrl, defaultViewport)
      : await launchBrowser({
          args,
          headless: !headed,
          defaultViewport,
          handleSIGINT: false,
          handleSIGTERM: false,
        });
    return new BrowserSource(browser, options, state, warnings);
  }

  get #isOurs(): boolean {
    return !this.options.browserUrl;
  }

  /** For many runs in a row: opens each page during the run before, unless its window could cover that run's. */
  openPagesAhead(): void {
    this.#opensAhead = this.#isOurs && !this.options.headed;
  }

  async newPage(): Promise<Page> {
    const spare = this.#spare;
    this.#spare = undefined;
    const page = (await spare) ?? (await this.#openPage());
    if (this.#opensAhead)
      this.#spare ??= this.#openPage().catch(logFailure('open a page ahead', TARGET_GONE));
    return page;
  }

  async #openPage(): Promise<Page> {
    const context = await this.browser.createBrowserContext();
    this.#contexts.add(context);
    const page = await context.newPage();
    // Asking it of the whole browser would switch the checks off in its owner's tabs too.
    if (this.options.insecure && !this.#isOurs)
      await (await page.createCDPSession()).send('Security.setIgnoreCertificateErrors', { ignore: true });
    if (this.state) await applyStorageState(page, this.state);
    return page;
  }

  async closePage(page: Page): Promise<void> {
    const context = page.browserContext();
    if (this.#contexts.delete(context)) await closeContext(context);
  }

  async close(): Promise<void> {
    if (this.#isOurs) return this.browser.close();
    await Promise.all([...this.#contexts].map(closeContext));
    await this.browser.disconnect();
  }
}

async function connectToBrowser(url: string, defaultViewport: Viewport | null): Promise<Browser> {
  const address = url.startsWith('ws') ? { browserWSEndpoint: url } : { browserURL: url };
  const browser = await puppeteer
    .connect({ ...address, defaultViewport, networkEnabled: false, issuesEnabled: false })
    .catch((error: unknown) => {
      debugLog.add('connect to the browser', error);
      throw new InputError(
        `No browser answers at ${url}. Start Chrome with --remote-debugging-port, and with a --user-data-dir that is not your everyday profile`,
      );
    });
  await requireRecentBrowser(await browser.version(), () => browser.disconnect());
  return browser;
}

function closeContext(context: BrowserContext): Promise<void> {
  return context.close().catch(logFailure('close a browser context', TARGET_GONE));
}

/** @internal */
export function whenClosed(page: Page): Promise<void> {
  const browser = page.browser();
  return new Promise((resolve) => {
    const done = (): void => {
      browser.off('disconnected', done);
      resolve();
    };
    page.once('close', done);
    browser.on('disconnected', done);
    if (page.isClosed() || !browser.connected) done();
  });
}

export function requireDisplay(): void {
  if (!hasDisplay()) throw new InputError('There is no display to show a browser on');
}

export function parseHttpUrl(text: string): URL {
  const url = URL.parse(/^\w+:\/\//.test(text) ? text : `http://${text}`);
  if (!url || !/^https?:$/.test(url.protocol)) throw new InputError(`"${text}" is not an http or https URL`);
  return url;
}

/** Only connects, so that the server sees no request that the scenario did not make. */
export async function requireServer(address: string): Promise<void> {
  const { hostname, port, protocol, origin } = new URL(address);
  // Chrome takes any name under `localhost` for this machine, and behind a proxy only Chrome can tell.
  const host = hostname.endsWith('.localhost') ? 'localhost' : hostname.replace(/^\[|\]$/g, '');
  if (
    !/^(localhost|127\.|::1)/.test(host) &&
    Object.keys(process.env).some((name) => /^(https?|all)_proxy$/i.test(name))
  )
    return;
  const socket = connect({ host, port: Number(port) || (protocol === 'https:' ? 443 : 80) });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_MS) });
  } catch (error) {
    debugLog.add('connect to the server', error);
    throw new InputError(`No server answers at ${origin}. Start the app first`);
  } finally {
    socket.destroy();
  }
}
