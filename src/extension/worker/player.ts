import type { Page } from 'puppeteer-core';
import { borrowPage } from '../../driver/borrowed-page.ts';
import { BrowserDriver } from '../../driver/browser-driver.ts';
import type { Connection } from '../../network/cdp/connection.ts';
import { until } from '../../network/until.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { InputError, messageOf } from '../../rules/input-error.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Capture, Overlay } from '../../scenario/driver.ts';
import type { Published } from '../../scenario/library.ts';
import { Run, type RunOptions } from '../../scenario/run.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { ScenarioError } from '../../scenario/scenario-error.ts';
import { reachesOfAction } from '../../scenario/trust.ts';
import type { RunView, ScenarioKey } from '../messages.ts';
import { Consent } from './consent.ts';
import { savedScenarios } from './saved-scenarios.ts';
import { serial } from './serial.ts';
import type { Tab } from './tab.ts';

/** How long a page that has just loaded may take to publish its scenarios. */
const PUBLISH_MS = 5000;

interface Playing {
  key: ScenarioKey;
  /** The step that was asked for. */
  target: string | undefined;
  consent: Consent;
  run: Run;
  captures: Capture[];
  busy: boolean;
  failure?: RunView['failure'];
}

/** Plays scenarios in one tab, one at a time. */
export class Player {
  overlay: Overlay | undefined;
  returnsAfterReload = false;
  /** The app's scenarios as last heard, for when the tab shows a page that cannot be asked. */
  #lastPublished: { site?: string; scenarios: Scenario[] } = { scenarios: [] };
  #playing: Playing | undefined;
  readonly #pages = new WeakMap<Connection, Promise<Page>>();
  readonly #inTurn = serial();

  constructor(private readonly tab: Tab) {}

  get consent(): Consent | undefined {
    return this.#playing?.consent;
  }

  get captures(): Capture[] {
    return this.#playing?.captures ?? [];
  }

  get current(): Playing | undefined {
    return this.#playing;
  }

  /** Keeps a run's rules from speaking for origins that they do not name and the user was never asked about. */
  forbids(rule: Rule, request: HttpRequest): boolean {
    const { consent, overlay } = this;
    if (!consent || !overlay?.rules.some(({ id }) => id === rule.id)) return false;
    return reachesOfAction(rule.action, request, consent.site).some(({ url }) => !consent.allows(url));
  }

  /** Asking can make the page load its list, which a run must not see and its faults may prevent. */
  async published(): Promise<Published> {
    const { bridge, location } = this.tab;
    const site = this.consent?.site ?? location.site;
    const last = {
      scenarios: this.#lastPublished.site === site ? this.#lastPublished.scenarios : [],
      problems: [],
    };
    if (!bridge.app.published || location.site !== site || (this.#playing?.busy && this.overlay)) return last;
    const published = await bridge.app.scenarios();
    if (published.scenarios.length === 0 && (this.#playing || !bridge.app.published)) return last;
    this.#lastPublished = { site, scenarios: published.scenarios };
    return published;
  }

  /** Resets, and plays through the step. Resolves when it is there, has failed or was stopped. */
  async jump(
    key: ScenarioKey,
    step?: string,
    options?: (driver: BrowserDriver) => RunOptions,
  ): Promise<Playing> {
    this.#interrupt();
    const playing = await this.#inTurn(() => this.#prepare(key, options));
    await this.#playThrough(playing, step);
    return playing;
  }

  async next(): Promise<void> {
    const playing = this.#playing;
    const step = playing?.run.scenario.steps[playing.run.done];
    if (playing && step && !playing.busy && !playing.failure) await this.#playThrough(playing, step.name);
  }

  stop(held: 'release' | 'abort' = 'release'): Promise<void> {
    this.#interrupt();
    return this.#inTurn(async () => {
      const playing = this.#playing;
      this.#playing = undefined;
      await playing?.run.end(held);
    });
  }

  /** A load that the scenario did not cause. */
  async onCommitted(url: string): Promise<void> {
    const playing = this.#playing;
    if (!playing || playing.busy) return;
    if (!playing.consent.allows(url)) return this.stop();
    if (!this.returnsAfterReload) return;
    // `webNavigation` calls a reload by script a link, and that is the kind a dev server makes.
    const expression = 'performance.getEntriesByType("navigation")[0].type';
    const answer = await this.tab.engine.connection?.port.send('Runtime.evaluate', { expression });
    if (answer?.result.value === 'reload') await this.jump(playing.key, playing.target);
  }

  #interrupt(): void {
    this.#playing?.run.halt();
    this.consent?.answer(false);
  }

  async #prepare(key: ScenarioKey, options?: (driver: BrowserDriver) => RunOptions): Promise<Playing> {
    const { tab } = this;
    const site = this.consent?.site ?? tab.location.site;
    if (!site) throw new InputError('Open your app in this tab first');
    await this.#playing?.run.end('abort');
    tab.allowDebugger();
    if (!tab.engine.connection) await tab.sync();
    const driver = await this.#driverFor(site);
    if (this.#lastPublished.site === site && this.#lastPublished.scenarios.length > 0)
      await this.#reachApp(driver, site);

    const [{ scenarios: published }, saved] = await Promise.all([this.published(), savedScenarios(site)]);
    const scenario = (key.source === 'app' ? published : saved).find(({ name }) => name === key.name);
    if (!scenario) throw new InputError(`There is no scenario "${key.name}" any more`);
    const changed = (): void => tab.changed.emit();
    const consent = await Consent.load(site, changed);
    const captures: Capture[] = [];
    const run = new Run(scenario, driver, {
      library: [...published, ...saved],
      permit: (reaches) => consent.permit(reaches),
      onStepStart: changed,
      onCapture: (capture) => captures.push(capture),
      ...options?.(driver),
    });
    this.#playing = { key, target: undefined, consent, run, captures, busy: true };
    return this.#playing;
  }

  /** The app's reset hook needs the app, and the last run may have left the tab on an error page or elsewhere. */
  async #reachApp(driver: BrowserDriver, site: string): Promise<void> {
    const { app } = driver;
    const signal = AbortSignal.timeout(PUBLISH_MS);
    if (!driver.urlOf({}).startsWith(`${site}/`))
      await driver.navigate({ type: 'navigate', url: `${site}/` }, { timeout: PUBLISH_MS, signal });
    await until(() => app.published, app.changed, signal).catch(() => undefined);
  }

  async #playThrough(playing: Playing, step: string | undefined): Promise<void> {
    const { run } = playing;
    Object.assign(playing, { target: step, busy: true });
    this.tab.changed.emit();
    try {
      await run.playThrough(step);
    } catch (error) {
      const failed =
        error instanceof ScenarioError
          ? error
          : { step: run.scenario.steps[run.done]?.name ?? '', reason: messageOf(error) };
      if (!run.isEnded) playing.failure = { step: failed.step, reason: failed.reason };
    }
    playing.busy = false;
    this.tab.changed.emit();
  }

  async #driverFor(site: string): Promise<BrowserDriver> {
    const { tab } = this;
    const { engine, bridge } = tab;
    const { connection } = engine;
    if (!connection) throw new InputError('Scenarios need the debugger, which is not attached');
    const page = this.#pages.get(connection) ?? borrowPage(connection);
    this.#pages.set(connection, page);
    const setOverlay = (overlay: Overlay | undefined): Promise<void> => {
      // A tab behind other windows draws no frames, and input waits for those.
      if (!overlay !== !this.overlay)
        connection.port
          .send('Emulation.setFocusEmulationEnabled', { enabled: overlay !== undefined })
          .catch(() => undefined);
      this.overlay = overlay;
      return tab.sync();
    };
    return new BrowserDriver({
      page: await page,
      engine,
      connection,
      app: bridge.app,
      baseUrl: `${site}/`,
      setOverlay,
      greetApp: () => bridge.wake(),
    });
  }
}
