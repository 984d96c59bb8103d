import type { Page } from 'puppeteer-core';
import { Engine } from '../network/engine.ts';
import type { Conditions } from '../rules/conditions.ts';
import type { Rule } from '../rules/rule.ts';
import { borrowPage } from '../runtime/borrowed-page.ts';
import { BrowserDriver } from '../runtime/browser-driver.ts';
import { withOverlay } from '../runtime/overlay-config.ts';
import type { Overlay } from '../scenario/driver.ts';
import { relayApp } from './app-relay.ts';
import { type AnyPage, SessionPort } from './session-port.ts';

/** The extension's engine on a page of Puppeteer or Playwright. */
export class NodeHost {
  readonly engine = new Engine();
  #own: { rules: readonly Rule[]; conditions: Conditions } = { rules: [], conditions: {} };
  #overlay: Overlay | undefined;

  private constructor(
    private readonly page: AnyPage,
    private readonly port: SessionPort,
  ) {}

  static async attach(page: AnyPage, listing: boolean): Promise<NodeHost> {
    const host = new NodeHost(page, await SessionPort.open(page));
    await host.engine.configure({ listing });
    await host.engine.connect(host.port);
    return host;
  }

  get rules(): readonly Rule[] {
    return this.#own.rules;
  }

  /** Resolves when the change is live. */
  set(changes: { rules?: readonly Rule[]; conditions?: Conditions }): Promise<void> {
    this.#own = { ...this.#own, ...changes };
    return this.engine.configure(withOverlay(this.#own, this.#overlay));
  }

  async driver(baseUrl: string | undefined): Promise<BrowserDriver> {
    const { engine, port } = this;
    const { connection } = engine;
    if (!connection) throw new Error('Faultline has been detached from this page');
    await engine.configure({ site: baseUrl && new URL(baseUrl).origin });
    // Recorder steps need Puppeteer, so a Playwright page gets one on loan.
    const page = 'createCDPSession' in this.page ? (this.page as Page) : await borrowPage(connection);
    const { app, greet } = await relayApp(port);
    const setOverlay = (overlay: Overlay | undefined): Promise<void> => {
      this.#overlay = overlay;
      return this.set({});
    };
    return new BrowserDriver({ page, engine, connection, app, baseUrl, setOverlay, greetApp: greet });
  }

  /** Lets all that is held go on first. */
  async detach(): Promise<void> {
    this.engine.pipeline.setRules([]);
    await this.engine.disconnectWhenIdle();
    await this.port.close();
  }
}
