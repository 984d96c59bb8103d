import type { Page } from 'puppeteer-core';
import { Engine } from '../network/engine.ts';
import type { Rule } from '../rules/rule.ts';
import { BrowserDriver } from '../runtime/browser-driver.ts';
import { puppeteerPageOf } from '../runtime/puppeteer-page.ts';
import { combineLayers, type RunLayer, type UserLayer } from '../runtime/run-layer.ts';
import { relayApp } from './app-relay.ts';
import { printDebugLog } from './debug-output.ts';
import { type AnyPage, SessionPort } from './session-port.ts';

/** The extension's engine on a page of Puppeteer or Playwright. */
export class NodeHost {
  readonly engine = new Engine();
  #user: UserLayer = { rules: [], conditions: {} };
  #run: RunLayer = {};

  private constructor(
    private readonly page: AnyPage,
    private readonly port: SessionPort,
  ) {}

  static async attach(page: AnyPage, listing: boolean): Promise<NodeHost> {
    printDebugLog();
    const host = new NodeHost(page, await SessionPort.open(page));
    await host.engine.configure({ listing });
    await host.engine.connect(host.port);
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
    return new BrowserDriver({ page, engine, connection, app, baseUrl, setRunLayer, greetApp: greet });
  }

  /** Lets all that is held go on first. */
  async detach(): Promise<void> {
    this.engine.pipeline.setRules([]);
    await this.engine.whenSettled();
    this.engine.disconnect();
    await this.port.close();
  }
}
