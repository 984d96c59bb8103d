import pLimit from 'p-limit';
import { logFailure } from '../../../base/debug-log.ts';
import { InputError, messageOf } from '../../../base/errors.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import { DEFAULT_VIEWPORTS, type Story } from '../../../reports/storyboard.ts';
import type { HttpRequest } from '../../../rules/http.ts';
import type { Rule } from '../../../rules/rule.ts';
import { BrowserDriver } from '../../../runtime/browser-driver.ts';
import { createRun, type RunHandle, type RunSetup } from '../../../runtime/create-run.ts';
import { puppeteerPageOf } from '../../../runtime/puppeteer-page.ts';
import { type RunFailure, toFailure } from '../../../runtime/run-failure.ts';
import { takeStoryboard } from '../../../runtime/take-storyboard.ts';
import type { CommandOf } from '../../../scenario/command-schema.ts';
import type { Capture } from '../../../scenario/driver.ts';
import { allCommands, type Published } from '../../../scenario/library.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import { accessesOfAction } from '../../../scenario/trust.ts';
import { DEFAULT_REPLAY } from '../../../session/replay/replay.ts';
import { toScenario } from '../../../session/to-scenario.ts';
import { pageScenario } from '../../../sweep/plan/fault-scenario.ts';
import type { RunView, ScenarioKey } from '../../messages.ts';
import { savedScenarios } from '../storage/saved-scenarios.ts';
import type { TabContext } from '../tab/tab-context.ts';
import { AppRestarter } from './app-restarter.ts';
import { AppScenarios } from './app-scenarios.ts';
import { Consent } from './consent.ts';
import { watchRemounts } from './remounts/watch-remounts.ts';
import { SecretAnswers } from './secret-answers.ts';
import { StartAddresses } from './start-addresses.ts';
import type { TabReplayer } from './tab-replayer.ts';

/** The run that a tab has now. */
export interface TabRun extends RunHandle {
  key: ScenarioKey;
  site: string;
  /** The step that was asked for. */
  target?: string;
  consent: Consent;
  library: Scenario[];
  variation?: Variation;
  captures: Capture[];
  busy: boolean;
  failure?: RunFailure;
  /** When it last came to rest. */
  restedAt?: number;
  undoneBy?: RunView['undoneBy'];
}

/** For a run that is not a plain jump. `scenario` takes the place of the one that the key names. */
type Variation = RunSetup & { scenario?: Scenario };

/** Plays scenarios in one tab, one at a time. */
export class Player {
  current: TabRun | undefined;
  returnsAfterReload = false;
  readonly #apps: AppScenarios;
  readonly #restarter: AppRestarter;
  readonly #secrets: SecretAnswers;
  readonly #starts = new StartAddresses();
  readonly #queue = pLimit(1);
  #watching: AbortController | undefined;

  constructor(
    private readonly tab: TabContext,
    private readonly replayer: TabReplayer,
  ) {
    this.#apps = new AppScenarios(tab.bridge.app);
    this.#restarter = new AppRestarter(tab);
    this.#secrets = new SecretAnswers(tab.questions);
    tab.engine.pipeline.forbids = (rule, request) => this.#forbids(rule, request);
  }

  /** The site that the run is for, wherever it has led. */
  get site(): string | undefined {
    return this.current?.site ?? this.tab.state.location.site;
  }

  /** Asking can make the page load its list, which a run must not see. */
  async published(): Promise<Published> {
    const { site, current } = this;
    const { location, run } = this.tab.state;
    return location.site !== site || (current?.busy && run?.overlay)
      ? this.#apps.remembered(site)
      : this.#apps.ask(site, current !== undefined);
  }

  /** Resets, and plays through the step. Resolves when it is there, has failed or was stopped. */
  async jump(key: ScenarioKey, step?: string, variation?: Variation): Promise<void> {
    void this.tab.changeActivity({ start: 'scenario' });
    await this.#playThrough(await this.prepare(key, variation), step);
  }

  async next(): Promise<void> {
    const { current } = this;
    const step = current?.run.scenario.steps[current.run.done];
    if (!current || !step || current.busy || current.failure) return;
    if (current.undoneBy) await this.jump(current.key, step.name, current.variation);
    else await this.#playThrough(current, step.name);
  }

  /** Plays the run again from its start, through the step that was asked for. */
  async returnToStep(): Promise<void> {
    const { current } = this;
    if (current) await this.jump(current.key, current.target, current.variation);
  }

  async storyboard(key: ScenarioKey): Promise<Story> {
    void this.tab.changeActivity({ start: 'scenario' });
    const tabRun = await this.prepare(key, {});
    this.tab.changed.emit();
    const { scenario, frames, failure } = await takeStoryboard(tabRun, {
      viewports: DEFAULT_VIEWPORTS,
      permitPictures: (url) => tabRun.consent.permit([{ url, to: 'read the page of' }]),
    });
    if (tabRun.run.isEnded) throw new InputError('The storyboard was stopped');
    if (failure) this.#secrets.forget();
    await Promise.all([this.end('abort'), this.tab.changeActivity({ stop: 'scenario' })]);
    return { scenario, frames, failure, appUrl: key.source === 'app' ? tabRun.site : undefined };
  }

  /** Ends the run before, and makes ready a new one. A scenario or a sweep must own the tab. */
  prepare(key: ScenarioKey, variation?: Variation): Promise<TabRun> {
    this.#interrupt();
    return this.#queue(async () => {
      try {
        this.current = await this.#prepare(key, variation);
        return this.current;
      } catch (error) {
        this.current = undefined;
        this.#keepInFocus(false);
        // A later jump, which may be what made this one fail, still needs the tab.
        if (this.#queue.pendingCount === 0) void this.tab.changeActivity({ stop: 'scenario' });
        await this.tab.update({ run: undefined });
        throw error;
      }
    });
  }

  /** Undoes the run. The tab calls it when a scenario loses the page; to stop one, change the tab's activity. */
  end(held: 'release' | 'abort'): Promise<void> {
    this.#interrupt();
    return this.#queue(async () => {
      const tabRun = this.current;
      this.current = undefined;
      if (!tabRun) return;
      this.#keepInFocus(false);
      await tabRun.run.end(held);
      if (tabRun.key.source === 'session') await this.replayer.stop();
      await this.tab.update({ run: undefined });
      await this.replayer.releaseStorage();
    });
  }

  /** A load that the scenario did not cause. `isUsersChoice` if the user opened the address, as in the address bar. */
  async onCommitted(url: string, isUsersChoice: boolean): Promise<void> {
    const { current, tab } = this;
    if (current?.busy) return;
    this.#restarter.forgetPage();
    if (!current) return isUsersChoice ? this.#starts.forget() : undefined;
    if (!current.consent.allows(url)) return tab.changeActivity({ stop: 'scenario' });
    const reloadedAt = await this.#reloadTime(current.driver);
    if (this.current !== current || current.busy) return;
    // Word of the run's own load can come after it has come to rest.
    if (reloadedAt > (current.restedAt ?? Infinity)) await this.#onUndone(current, 'reload');
    else this.#watch(current);
  }

  /** When the page's load began, if it was a reload, and otherwise 0. */
  async #reloadTime({ port }: BrowserDriver): Promise<number> {
    // `webNavigation` calls a reload by script a link, and that is the kind a dev server makes.
    const expression =
      'performance.getEntriesByType("navigation")[0].type === "reload" && performance.timeOrigin';
    const answer = await port
      .send('Runtime.evaluate', { expression })
      .catch(logFailure('ask how the page was loaded', TARGET_GONE));
    return Number(answer?.result.value ?? 0);
  }

  #watch(tabRun: TabRun): void {
    this.#watching?.abort();
    if (tabRun.run.isEnded) return;
    this.#watching = new AbortController();
    watchRemounts(tabRun.driver, this.#watching.signal, () => {
      this.#onUndone(tabRun, 'remount').catch((error: unknown) => this.tab.notify(messageOf(error)));
    });
  }

  /** The app has lost the state that the run put it in. The run's rules stay. */
  async #onUndone(tabRun: TabRun, cause: RunView['undoneBy']): Promise<void> {
    // The restart hook would keep the modules that a hot update has left behind.
    this.#restarter.forgetPage();
    tabRun.undoneBy = cause;
    if (this.returnsAfterReload) return this.returnToStep();
    this.#watch(tabRun);
    this.tab.changed.emit();
  }

  async #playThrough(tabRun: TabRun, step: string | undefined): Promise<void> {
    const { run } = tabRun;
    this.#watching?.abort();
    Object.assign(tabRun, { target: step, busy: true });
    this.tab.changed.emit();
    await run.playThrough(step).catch((error: unknown) => {
      if (run.isEnded) return;
      tabRun.failure = toFailure(run, error);
      this.#secrets.forget();
    });
    Object.assign(tabRun, { busy: false, restedAt: Date.now() });
    if (this.current === tabRun) this.#watch(tabRun);
    this.tab.changed.emit();
  }

  async #prepare(key: ScenarioKey, variation: Variation | undefined): Promise<TabRun> {
    const { tab, replayer, current: before } = this;
    await before?.run.end('abort');
    if (before?.key.source === 'session' && key.name !== before.key.name) await replayer.stop();
    const replaying =
      key.source === 'session' ? await replayer.load(key.name, key.replay ?? DEFAULT_REPLAY) : undefined;
    const site = replaying?.site ?? this.site;
    if (!site) throw new InputError('Open your app in this tab first');
    const consent = replaying?.consent ?? (await Consent.load(site, tab.questions));
    if (variation?.replay) await replayer.prepareStorage(variation.replay, consent);
    else await this.#leaveOwnReplay();
    const driver = await this.#createDriver(site, consent);
    driver.startUrl = this.#starts.startOf(key, site, before ? undefined : driver.urlOf({}));
    const recorded = replaying && toScenario(replaying.session);
    const { scenario, library } = recorded
      ? { ...recorded, library: [] }
      : await this.#find(key, site, driver);

    const captures: Capture[] = [];
    const handle = await createRun(driver, variation?.scenario ?? scenario, {
      ...variation,
      library,
      actionTimes: recorded?.actionTimes,
      isAttended: !variation,
      permit: (accesses) => consent.permit(accesses),
      askSecret: (name) => this.#secrets.get(site, scenario.name, name),
      onStepStart: () => tab.changed.emit(),
      onCapture: (capture) => captures.push(capture),
    });
    handle.run.warnings.changed.on(() => tab.changed.emit());
    return { ...handle, key, site, consent, library, captures, variation, busy: true };
  }

  /** The page of the run before must not go on with storage that is not the user's. */
  async #leaveOwnReplay(): Promise<void> {
    if (!this.tab.state.run?.replay?.start) return;
    await this.tab.update({ run: undefined });
    await this.replayer.releaseStorage();
  }

  async #createDriver(site: string, consent: Consent): Promise<BrowserDriver> {
    const { tab } = this;
    const connection = await tab.connect('A scenario');
    this.#keepInFocus(true);
    const driver: BrowserDriver = new BrowserDriver({
      page: await puppeteerPageOf(connection),
      engine: tab.engine,
      connection,
      app: tab.bridge.app,
      baseUrl: `${site}/`,
      replay: tab.state.activity.replay,
      setRunLayer: (layer) => tab.update({ run: { ...layer, site, consent } }),
      greetApp: () => tab.bridge.wake(),
      restartApp: (command) => this.#restart(driver, command),
    });
    return driver;
  }

  async #find(
    key: ScenarioKey,
    site: string,
    driver: BrowserDriver,
  ): Promise<{ scenario: Scenario; library: Scenario[] }> {
    if (key.source === 'page')
      return { scenario: pageScenario(driver.urlOf({}).replace(site, '')), library: [] };
    await this.#apps.ensureLoaded(driver, site);
    const [{ scenarios: published }, saved] = await Promise.all([this.published(), savedScenarios(site)]);
    const scenario = (key.source === 'app' ? published : saved).find(({ name }) => name === key.name);
    if (!scenario) throw new InputError(`There is no scenario "${key.name}" any more`);
    return { scenario, library: [...published, ...saved] };
  }

  async #restart(driver: BrowserDriver, command: CommandOf<'navigate'>): Promise<boolean> {
    const { current } = this;
    if (current?.driver !== driver) return false;
    // A storyboard and a sweep need the load itself.
    if (!current.variation)
      return this.#restarter.restart(command, allCommands(current.run.scenario, current.library));
    this.#restarter.forgetPage();
    return false;
  }

  /** Keeps a run's rules from acting for origins that they do not name and the user was never asked about. */
  #forbids(rule: Rule, request: HttpRequest): boolean {
    const { current } = this;
    if (!current || !this.tab.state.run?.overlay?.rules.some(({ id }) => id === rule.id)) return false;
    return accessesOfAction(rule.action, request, current.site).some(
      ({ url }) => !current.consent.allows(url),
    );
  }

  /** A tab behind other windows draws no frames, and input waits for those. */
  #keepInFocus(enabled: boolean): void {
    this.tab.engine.connection?.port
      .send('Emulation.setFocusEmulationEnabled', { enabled })
      .catch(logFailure('emulate focus', TARGET_GONE));
  }

  #interrupt(): void {
    this.#watching?.abort();
    this.current?.run.halt();
    this.tab.questions.answer(undefined);
  }
}
