import type { Page } from 'puppeteer-core';
import { Engine } from '../network/engine.ts';
import type { Rule } from '../rules/rule.ts';
import { BrowserDriver } from '../runtime/browser-driver.ts';
import { puppeteerPageOf } from '../runtime/puppeteer-page.ts';
import { combineLayers, type RunLayer, type UserLayer } from '../runtime/run-layer.ts';
import type { DialogOwner } from '../runtime/watch-dialogs.ts';
import type { Run } from '../scenario/run.ts';
import type { Replay } from '../session/replay/replay.ts';
import { type AppRelay, relayApp } from './app-relay.ts';
import { requireRecentBrowser } from './browser-version.ts';
import { printDebugLog } from './debug-output.ts';
import { readPageScript } from './page-scripts.ts';
import { PopupPort } from './popup-port.ts';
import { type AnyPage, SessionPort } from './session-port.ts';

/** The extension's engine on a page of Puppeteer or Playwright. */
export class NodeHost {
  readonly engine = new Engine(readPageScript('#gate'), readPageScript('#function-gate'));
  /** A run that stays at its step, and whose rules can be named beside the user's. */
  run: Run | undefined;
  #user: UserLayer = { rules: [], conditions: {} };
  #runLayer: RunLayer = {};
  #replay: Replay | undefined;
  #relay: Promise<AppRelay> | undefined;
  #detaching: Promise<void> | undefined;

  private constructor(
    private readonly page: AnyPage,
    private readonly port: SessionPort | PopupPort,
  ) {}

  static async attach(page: AnyPage, listing: boolean, { popups = false } = {}): Promise<NodeHost> {
    printDebugLog();
    const port = await SessionPort.open(page);
    await requireRecentBrowser((await port.send('Browser.getVersion')).product, () => port.close());
    const browser = popups ? await SessionPort.openBrowserOf(page) : undefined;
    const withPopups = browser && new PopupPort(port, browser);
    const host = new NodeHost(page, withPopups ?? port);
    await host.engine.configure({ listing });
    await host.engine.connect(host.port);
    await withPopups?.watch();
    return host;
  }

  get rules(): readonly Rule[] {
    return this.#user.rules;
  }

  /** Resolves when the change is live. */
  set(changes: Partial<UserLayer>): Promise<void> {
    this.#user = { ...this.#user, ...changes };
    const replay = this.#runLayer.replay ?? this.#replay;
    return this.engine.configure(combineLayers(this.#user, { ...this.#runLayer, replay }));
  }

  /** It answers in the network's place, under each run too that has no replay of its own. */
  setReplay(replay: Replay): Promise<void> {
    this.#replay = replay;
    return this.set({});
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
    this.#relay ??= relayApp(port);
    const { app, greet } = await this.#relay;
    const setRunLayer = (layer: RunLayer): Promise<void> => {
      this.#runLayer = layer;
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
      replay: this.#replay,
      setRunLayer,
      greetApp: greet,
    });
  }

  /** Lets all that is held go on first. */
  detach(): Promise<void> {
    this.#detaching ??= this.#detach();
    return this.#detaching;
  }

  async #detach(): Promise<void> {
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
