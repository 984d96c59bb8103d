import type { KeyInput, Page } from 'puppeteer-core';
import { encodeText, fromBase64 } from '../base/bytes.ts';
import { logFailure } from '../base/debug-log.ts';
import { messageOf } from '../base/errors.ts';
import { within } from '../base/timers.ts';
import { until } from '../base/until.ts';
import type { Connection } from '../network/cdp/connection.ts';
import type { Engine } from '../network/engine.ts';
import type { Pipeline } from '../network/pipeline.ts';
import { flushEvents, type ProtocolPort, TARGET_GONE } from '../network/protocol.ts';
import type { Traffic } from '../network/traffic.ts';
import { toHeaders } from '../rules/headers.ts';
import { API_TYPES, withoutFragment } from '../rules/http.ts';
import type { Match } from '../rules/match-schema.ts';
import type { AppLink } from '../scenario/bridge/app-link.ts';
import type { CommandOf, Cookie } from '../scenario/command-schema.ts';
import type { Deadline, Driver, ElementReading, Overlay } from '../scenario/driver.ts';
import { brief } from '../scenario/expectations.ts';
import { type InputCommand, isInputStep } from '../scenario/input-schema.ts';
import { hasCustomRequest } from '../scenario/navigation.ts';
import { readElements } from '../scenario/read-elements.ts';
import type { RecorderCommand, Selectors } from '../scenario/recorder-schema.ts';
import type { CommandData } from '../scenario/scenario.ts';
import type { Replay } from '../session/replay/replay.ts';
import { CookieJar } from './cookie-jar.ts';
import { findElements, frameOf } from './find-elements.ts';
import { FileChoosers } from './input/file-choosers.ts';
import { performInput } from './input/input-steps.ts';
import { whenUncovered } from './input/uncovered.ts';
import { performStep } from './recorder-steps.ts';
import type { RunLayer } from './run-layer.ts';
import { type DialogOwner, watchDialogs } from './watch-dialogs.ts';

export interface BrowserHost {
  page: Page;
  engine: Engine;
  connection: Connection;
  app: AppLink;
  baseUrl: string | undefined;
  /** The page as its program has it. */
  dialogOwner?: DialogOwner;
  /** A replay that is on in the tab by itself, and that a run without its own plays against. */
  replay?: Replay;
  /** Resolves when it is live. */
  setRunLayer(layer: RunLayer): Promise<void>;
  /** Asks the current document's SDK, if it has one, to announce itself. */
  greetApp(): void;
  /** May stand in for the load that a run opens with. False if the page has to be loaded. */
  restartApp?(command: CommandOf<'navigate'>): Promise<boolean>;
}

/** A page whose navigation is held answers nothing. */
const FLUSH_MS = 500;

/** The driver of both the extension and Node: an engine for the network, Puppeteer for the page. */
export class BrowserDriver implements Driver {
  readonly app: AppLink;
  readonly pipeline: Pipeline;
  readonly traffic: Traffic;
  readonly baseUrl: string | undefined;
  /** Each element that is clicked was in sight when it was recorded, and so can be waited for. */
  playsRecording = false;
  /** Where a scenario that opens no page starts, if not where the page is by then. */
  startUrl: string | undefined;
  readonly #cookies: CookieJar;
  readonly #choosers: FileChoosers;
  #choosesFiles = false;
  #undoViewport: (() => Promise<void>) | undefined;
  #hasNavigated = false;
  #layer: RunLayer = {};

  constructor(readonly host: BrowserHost) {
    this.app = host.app;
    this.pipeline = host.engine.pipeline;
    this.traffic = host.engine.traffic;
    this.baseUrl = host.baseUrl;
    this.#cookies = new CookieJar(host.connection.port);
    this.#choosers = new FileChoosers(host.connection);
  }

  get port(): ProtocolPort {
    return this.host.connection.port;
  }

  get page(): Page {
    return this.host.page;
  }

  prepare(commands: CommandData[]): void {
    this.#choosesFiles = commands.some(({ type }) => type === 'upload');
  }

  rest(): void {
    this.#choosers.release();
  }

  watchDialogs(answer: Parameters<typeof watchDialogs>[2]): () => void {
    return watchDialogs(this.port, this.host.dialogOwner, answer);
  }

  setOverlay(overlay: Overlay | undefined): Promise<void> {
    return this.changeLayer({ overlay });
  }

  changeLayer(changes: RunLayer): Promise<void> {
    this.#layer = { ...this.#layer, ...changes };
    return this.host.setRunLayer(this.#layer);
  }

  /** Each answer comes behind all that the page had sent on that channel. */
  async flush(): Promise<void> {
    const { app, connection } = this.host;
    await within(
      FLUSH_MS,
      Promise.all([app.ping(), flushEvents(connection.port), connection.messages.gates.flush()]),
    );
  }

  urlOf(command: { frame?: number[]; target?: string }): string {
    const { page } = this.host;
    return (
      frameOf(page, command)?.url() ??
      (command.target && command.target !== 'main' ? command.target : page.url())
    );
  }

  async reload(deadline: Deadline): Promise<void> {
    const here = this.host.page.url();
    const url = URL.parse(this.startUrl ?? (here.startsWith('http') ? here : (this.baseUrl ?? '')));
    if (!url) return;
    // With these the page would start a scenario of its own.
    for (const name of ['scenario', 'meta']) if (url.searchParams.has(name)) url.searchParams.delete(name);
    await this.navigate({ type: 'navigate', url: url.href }, deadline);
  }

  async navigate(command: CommandOf<'navigate'>, deadline: Deadline): Promise<void> {
    const opensRun = !this.#hasNavigated;
    this.#hasNavigated = true;
    if (!(opensRun && (await this.host.restartApp?.(command)))) await this.#load(command, deadline, opensRun);
  }

  async perform(command: RecorderCommand | InputCommand, deadline: Deadline): Promise<void> {
    const { page, engine } = this.host;
    // A replay opens no popup, and gives the page what the recorded one handed back.
    if (engine.config.upstream?.task.hasPopups && !frameOf(page, { target: command.target })) return;
    if (this.#choosesFiles) await this.#choosers.intercept();
    if (this.playsRecording) await this.#awaitUncovered(command, deadline);
    if (isInputStep(command)) return performInput(page, this.#choosers, command, deadline);
    // The library first asks the page something, and one whose navigation is held takes only input.
    if ((command.type === 'keyDown' || command.type === 'keyUp') && blocksDocument(this.pipeline))
      return page.keyboard[command.type === 'keyDown' ? 'down' : 'up'](command.key as KeyInput);
    const viewport = page.viewport();
    if (command.type === 'setViewport') this.#undoViewport ??= () => page.setViewport(viewport);
    await performStep(page, command, deadline);
  }

  evaluate(expression: string): Promise<unknown> {
    return this.host.page.evaluate(expression);
  }

  async readElement(selectors: Selectors, reading: ElementReading): Promise<unknown> {
    const frame = this.host.page.mainFrame();
    const elements = await findElements(frame, selectors);
    try {
      return await frame.evaluate(readElements, reading, ...elements);
    } finally {
      for (const element of elements) void element.dispose();
    }
  }

  sendMessage(...args: Parameters<Driver['sendMessage']>): Promise<void> {
    const { connection, engine } = this.host;
    return connection.messages.withGates(() => engine.connections.send(...args));
  }

  cutConnections(match: Match, signal: AbortSignal): Promise<void> {
    return this.host.connection.messages.actions.cutMatching(match, signal);
  }

  setCookies(cookies: (Cookie & { url: string })[]): Promise<void> {
    return this.#cookies.set(cookies);
  }

  async capture({ format, fullPage }: CommandOf<'capture'>): Promise<Uint8Array> {
    const { page, connection } = this.host;
    if (format === 'html') return encodeText(await page.content());
    if (format === 'pdf')
      return fromBase64((await connection.port.send('Page.printToPDF', { printBackground: true })).data);
    return page.screenshot({ fullPage });
  }

  /** The tab may be gone, and then there is nothing to undo. */
  async restore(): Promise<void> {
    await within(
      FLUSH_MS,
      Promise.all([
        this.#cookies.restore().catch(logFailure('put the cookies back', TARGET_GONE)),
        this.#undoViewport?.().catch(logFailure('put the viewport back', TARGET_GONE)),
      ]),
    );
    this.#undoViewport = undefined;
  }

  async #awaitUncovered(command: RecorderCommand | InputCommand, deadline: Deadline): Promise<void> {
    if (command.type !== 'click' && command.type !== 'doubleClick' && command.type !== 'drag') return;
    const cover = await whenUncovered(this.host.page, command, deadline);
    if (cover)
      this.pipeline.warnings.add(
        `The ${command.type} on ${brief(command.selectors)} landed on ${cover}, which covers it.`,
      );
  }

  async #load(command: CommandOf<'navigate'>, { signal }: Deadline, opensRun: boolean): Promise<void> {
    const { url, method, headers, body } = command;
    const { page, app, connection, greetApp } = this.host;
    const frame = frameOf(page, command) ?? page.mainFrame();
    if (frame === page.mainFrame()) app.disconnect();
    const go = async (): Promise<unknown> => {
      if (hasCustomRequest(command)) {
        const request = {
          url,
          method: method ?? (body === undefined ? 'GET' : 'POST'),
          headers: toHeaders(headers),
          body,
        };
        return Promise.all([frame.waitForNavigation({ timeout: 0 }), connection.resend(request, true)]);
      }
      // Going to a fragment of the same page loads nothing, and a run has to start from a fresh one.
      const isHere = url === page.url() || (opensRun && withoutFragment(url) === withoutFragment(page.url()));
      if (!isHere || !url.includes('#')) return frame.goto(url, { timeout: 0 });
      if (url !== page.url())
        await page.evaluate((to) => History.prototype.replaceState.call(history, null, '', to), url);
      return page.reload({ timeout: 0 });
    };
    const done = new AbortController();
    const earlier = new Set(this.pipeline.held.list());
    // A held document, script or image keeps the load from ending, and that is the state that was asked for.
    const blocksLoad = (): true | undefined =>
      this.pipeline.held
        .list()
        .some(
          (held) =>
            !earlier.has(held) && !API_TYPES.includes(held.request.type) && held.request.type !== 'websocket',
        ) || undefined;
    try {
      await Promise.race([
        go(),
        until(blocksLoad, this.pipeline.held.changed, AbortSignal.any([signal, done.signal])),
      ]);
    } catch (error) {
      throw new Error(`could not open ${url}: ${messageOf(error).replace(/ at \S+$/, '')}`);
    } finally {
      done.abort();
      if (!app.connected && !blocksDocument(this.pipeline)) greetApp();
    }
  }
}

function blocksDocument({ held }: Pipeline): boolean {
  return held.list().some(({ request }) => request.type === 'document');
}
