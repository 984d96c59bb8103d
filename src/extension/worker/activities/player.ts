import pLimit from 'p-limit';
import { InputError, messageOf } from '../../../base/errors.ts';
import type { HttpRequest } from '../../../rules/http.ts';
import type { Rule } from '../../../rules/rule.ts';
import { borrowPage } from '../../../runtime/borrowed-page.ts';
import { BrowserDriver } from '../../../runtime/browser-driver.ts';
import type { Capture, Overlay } from '../../../scenario/driver.ts';
import type { Published } from '../../../scenario/library.ts';
import { Run, type RunOptions } from '../../../scenario/run.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import { ScenarioError } from '../../../scenario/scenario-error.ts';
import { reachesOfAction } from '../../../scenario/trust.ts';
import { DEFAULT_REPLAY, type Replay } from '../../../session/replay/replay.ts';
import { toScenario } from '../../../session/to-scenario.ts';
import { pageScenario } from '../../../sweep/plan/fault-scenario.ts';
import type { RunView, ScenarioKey } from '../../messages.ts';
import { savedScenarios } from '../storage/saved-scenarios.ts';
import type { Tab } from '../tab/tab.ts';
import { AppRestarter } from './app-restarter.ts';
import { AppScenarios } from './app-scenarios.ts';
import { Consent } from './consent.ts';

export interface Playing {
  key: ScenarioKey;
  site: string;
  /** The step that was asked for. */
  target?: string;
  consent: Consent;
  driver: BrowserDriver;
  run: Run;
  library: Scenario[];
  /** It is played for a storyboard or a sweep. */
  isDirected: boolean;
  /** A sweep's own stand-in for the API, and its wish for a recording. */
  replay?: Replay;
  keepsBodies?: boolean;
  captures: Capture[];
  busy: boolean;
  failure?: RunView['failure'];
}

/** Changes how one run goes, as a storyboard or a sweep does. */
export type Direction = (
  driver: BrowserDriver,
) => RunOptions & Pick<Playing, 'replay' | 'keepsBodies'> & { scenario?: Scenario };

/** Plays scenarios in one tab, one at a time. */
export class Player {
  current: Playing | undefined;
  overlay: Overlay | undefined;
  returnsAfterReload = false;
  readonly #apps: AppScenarios;
  readonly #restarter: AppRestarter;
  /** What the user typed for a scenario's secrets, until the tab or the worker ends. */
  readonly #secrets = new Map<string, string>();
  readonly #queue = pLimit(1);

  constructor(private readonly tab: Tab) {
    this.#apps = new AppScenarios(tab.bridge.app);
    this.#restarter = new AppRestarter(tab);
  }

  /** The site that the run is for, wherever it has led. */
  get site(): string | undefined {
    return this.current?.site ?? this.tab.location.site;
  }

  /** Keeps a run's rules from speaking for origins that they do not name and the user was never asked about. */
  forbids(rule: Rule, request: HttpRequest): boolean {
    const { current, overlay } = this;
    if (!current || !overlay?.rules.some(({ id }) => id === rule.id)) return false;
    return reachesOfAction(rule.action, request, current.site).some(
      ({ url }) => !current.consent.allows(url),
    );
  }

  /** Asking can make the page load its list, which a run must not see. */
  async published(): Promise<Published> {
    const { site, current, overlay, tab } = this;
    return tab.location.site !== site || (current?.busy && overlay)
      ? this.#apps.remembered(site)
      : this.#apps.ask(site, current !== undefined);
  }

  /** Resets, and plays through the step. Resolves when it is there, has failed or was stopped. */
  async jump(key: ScenarioKey, step?: string, direction?: Direction): Promise<Playing> {
    const playing = await this.prepare(key, direction);
    await this.playThrough(playing, step);
    return playing;
  }

  /** Ends the run before, and makes ready a new one. */
  prepare(key: ScenarioKey, direction?: Direction): Promise<Playing> {
    this.#interrupt();
    return this.#queue(async () => {
      try {
        this.current = await this.#prepare(key, direction);
        // The app's reset hook may call the API, and must already find a replay in place.
        await this.tab.syncEngine();
        return this.current;
      } catch (error) {
        this.current = undefined;
        this.#keepInFocus(false);
        await this.tab.sync();
        throw error;
      }
    });
  }

  async playThrough(playing: Playing, step: string | undefined): Promise<void> {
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
      // A mistyped secret is a likely cause, so it is asked for again.
      if (!run.isEnded) this.#secrets.clear();
    }
    playing.busy = false;
    this.tab.changed.emit();
  }

  async next(): Promise<void> {
    const { current } = this;
    const step = current?.run.scenario.steps[current.run.done];
    if (current && step && !current.busy && !current.failure) await this.playThrough(current, step.name);
  }

  stop(held: 'release' | 'abort' = 'release'): Promise<void> {
    this.tab.sweeper.cancel();
    this.#interrupt();
    return this.#queue(async () => {
      const playing = this.current;
      this.current = undefined;
      if (!playing) return;
      this.#keepInFocus(false);
      await playing.run.end(held);
      if (playing.key.source === 'session') await this.tab.replayer.stop();
      await this.tab.sync();
    });
  }

  /** A load that the scenario did not cause. */
  async onCommitted(url: string): Promise<void> {
    const playing = this.current;
    if (playing?.busy) return;
    this.#restarter.forgetPage();
    if (!playing) return;
    if (!playing.consent.allows(url)) return this.stop();
    if (!this.returnsAfterReload) return;
    // `webNavigation` calls a reload by script a link, and that is the kind a dev server makes.
    const expression = 'performance.getEntriesByType("navigation")[0].type';
    const answer = await this.tab.engine.connection?.port.send('Runtime.evaluate', { expression });
    if (answer?.result.value === 'reload') await this.jump(playing.key, playing.target);
  }

  /** A tab behind other windows draws no frames, and input waits for those. */
  #keepInFocus(enabled: boolean): void {
    this.tab.engine.connection?.port
      .send('Emulation.setFocusEmulationEnabled', { enabled })
      .catch(() => undefined);
  }

  #interrupt(): void {
    this.current?.run.halt();
    this.tab.questions.answer(undefined);
  }

  async #prepare(key: ScenarioKey, direction: Direction | undefined): Promise<Playing> {
    const { tab, current: before } = this;
    const { replayer } = tab;
    await before?.run.end('abort');
    if (before?.key.source === 'session' && key.name !== before.key.name) await replayer.stop();
    const replaying =
      key.source === 'session' ? await replayer.start(key.name, key.replay ?? DEFAULT_REPLAY) : undefined;
    const site = replaying?.site ?? this.site;
    if (!site) throw new InputError('Open your app in this tab first');
    const driver = await this.#driverFor(site);
    const consent = replaying?.consent ?? (await Consent.load(site, tab.questions));
    const { scenario, library } = replaying
      ? { scenario: toScenario(replaying.session).scenario, library: [] }
      : await this.#find(key, site, driver);

    const captures: Capture[] = [];
    const directed = direction?.(driver);
    const replay = directed?.replay ?? replayer.current?.replay;
    const run = new Run(directed?.scenario ?? scenario, driver, {
      library,
      permit: (reaches) => consent.permit(reaches),
      askSecret: replay?.options.onMiss === 'fail' ? undefined : (name) => this.#secret(name, scenario),
      isReplayed: replay !== undefined,
      onStepStart: () => tab.changed.emit(),
      onCapture: (capture) => captures.push(capture),
      ...directed,
      onReady: () => {
        replay?.rewind();
        return directed?.onReady?.();
      },
    });
    return {
      key,
      site,
      consent,
      driver,
      run,
      library,
      captures,
      busy: true,
      isDirected: directed !== undefined,
      replay: directed?.replay,
      keepsBodies: directed?.keepsBodies,
    };
  }

  async #find(
    key: ScenarioKey,
    site: string,
    driver: BrowserDriver,
  ): Promise<{ scenario: Scenario; library: Scenario[] }> {
    if (key.source === 'page')
      return { scenario: pageScenario(driver.urlOf({}).replace(site, '')), library: [] };
    await this.#apps.reach(driver, site);
    const [{ scenarios: published }, saved] = await Promise.all([this.published(), savedScenarios(site)]);
    const scenario = (key.source === 'app' ? published : saved).find(({ name }) => name === key.name);
    if (!scenario) throw new InputError(`There is no scenario "${key.name}" any more`);
    return { scenario, library: [...published, ...saved] };
  }

  async #secret(name: string, scenario: Scenario): Promise<string> {
    const key = JSON.stringify([this.site, scenario.name, name]);
    const value = this.#secrets.get(key) ?? (await this.tab.questions.ask({ secret: name }));
    if (value === undefined) throw new Error(`it needs ${name}, which was redacted`);
    this.#secrets.set(key, value);
    return value;
  }

  async #driverFor(site: string): Promise<BrowserDriver> {
    const { tab } = this;
    const { engine, bridge } = tab;
    const connection = await tab.connect('A scenario');
    const setOverlay = (overlay: Overlay | undefined): Promise<void> => {
      this.overlay = overlay;
      return tab.syncEngine();
    };
    this.#keepInFocus(true);
    const page = await borrowPage(connection);
    const driver: BrowserDriver = new BrowserDriver({
      page,
      engine,
      connection,
      app: bridge.app,
      baseUrl: `${site}/`,
      setOverlay,
      greetApp: () => bridge.wake(),
      restartApp: async (command) =>
        this.current?.driver === driver && this.#restarter.restart(this.current, command),
    });
    return driver;
  }
}
