import type { Page } from 'puppeteer-core';
import { Engine } from '../network/engine.ts';
import type { Rule } from '../rules/rule.ts';
import { BrowserDriver } from '../runtime/browser-driver.ts';
import { puppeteerPageOf } from '../runtime/puppeteer-page.ts';
import { combineLayers, type RunLayer, type UserLayer } from '../runtime/run-layer.ts';
import type { DialogOwner } from '../runtime/watch-dialogs.ts';
import { relayApp } from './app-relay.ts';
import { requireRecentBrowser } from './browser-version.ts';
import { printDebugLog } from './debug-output.ts';
import { readPageScript } from './page-scripts.ts';
import { type AnyPage, SessionPort } from './session-port.ts';

/** The extension's engine on a page of Puppeteer or Playwright. */
export class NodeHost {
  readonly engine = new Engine(readPageScript('#gate'));
  #user: UserLayer = { rules: [], conditions: {} };
  #run: RunLayer = {};

  private constructor(
    private readonly page: AnyPage,
    private readonly port: SessionPort,
  ) {}

  static async attach(page: AnyPage, listing: boolean): Promise<NodeHost> {
    printDebugLog();
    const port = await SessionPort.open(page);
    await requireRecentBrowser((await port.send('Browser.getVersion')).product, () => port.close());
    const host = new NodeHost(page, port);
    await host.engine.configure({ listing });
    await host.engine.connect(port);
    return host;
  }

  get rules(): readonly Rule[] {
    return this.#user.rules;
  }

  /** Resolves when the change is live. */
  set(changes: Partial<UserLayer>): Promise<void> {
    this.#user = { ...this.#user, ...changes };
    return this.engine.configure(combineLayers(this.#user, this.#run));
  }

  /** As `set`, but if Chrome refuses any of the change, it rejects and takes all of it back. */
  async setOrRefuse(changes: Partial<UserLayer>): Promise<void> {
    const before = this.#user;
    const refusals = new Set<string>();
    const stop = this.engine.refused.on((refusal) => refusals.add(refusal));
    await this.set(changes).finally(stop);
    if (refusals.size === 0) return;
    await this.set(before);
    throw new Error([...refusals].join('; '));
  }

  async driver(baseUrl: string | undefined): Promise<BrowserDriver> {
    const { engine, port } = this;
    const { connection } = engine;
    if (!connection) throw new Error('Faultline has been detached from this page');
    await engine.configure({ site: baseUrl && new URL(baseUrl).origin });
    // Recorder steps need Puppeteer, so it is connected to a Playwright page too.
    const page = 'createCDPSession' in this.page ? (this.page as Page) : await puppeteerPageOf(connection);
    const { app, greet } = await relayApp(port);
    const setRunLayer = (layer: RunLayer): Promise<void> => {
      this.#run = layer;
      return this.set({});
    };
    const dialogOwner = this.page as unknown as DialogOwner;
    return new BrowserDriver({
      dialogOwner,
      page,
      engine,
      connection,
      app,
      baseUrl,
      setRunLayer,
      greetApp: greet,
    });
  }

  /** Lets all that is held go on first. */
  async detach(): Promise<void> {
    await this.engine.configure({
      rules: [],
      reachedConnections: [],
      conditions: { ...this.engine.config.conditions, offline: false },
    });
    await this.engine.whenSettled();
    this.engine.disconnect();
    await this.port.close();
  }
}
