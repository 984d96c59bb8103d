import pLimit from 'p-limit';
import { coalesce } from '../../../base/coalesce.ts';
import { Emitter } from '../../../base/emitter.ts';
import { InputError, messageOf } from '../../../base/errors.ts';
import { sleep } from '../../../base/timers.ts';
import { plural } from '../../../base/words.ts';
import type { Connection } from '../../../network/cdp/connection.ts';
import { Engine } from '../../../network/engine.ts';
import { hasConditions } from '../../../rules/conditions.ts';
import type { Rule } from '../../../rules/rule.ts';
import { withOverlay } from '../../../runtime/overlay-config.ts';
import { Player } from '../activities/player.ts';
import { TabRecorder } from '../activities/tab-recorder.ts';
import { TabReplayer } from '../activities/tab-replayer.ts';
import { TabSweeper } from '../activities/tab-sweeper.ts';
import { Badge } from '../chrome/badge.ts';
import { watchForServiceWorker } from '../chrome/service-worker-watch.ts';
import { TabBlocker } from '../chrome/tab-blocker.ts';
import { TabDebugger } from '../chrome/tab-debugger.ts';
import { startWatchdog } from '../chrome/watchdog.ts';
import type { SiteRules } from '../storage/site-rules.ts';
import { forget, remember, type TabChoices, type TabMemory } from '../storage/tab-memory.ts';
import { Questions } from './questions.ts';
import { TabBridge } from './tab-bridge.ts';
import { domainCovers, TabLocation } from './tab-location.ts';

/** Chrome detaches as a forbidden frame starts to load. Attaching again before it has loaded would stall it. */
const REATTACH_MS = 1000;
const PUBLISH_MS = 20;

/** Owns one tab's state, and keeps Chrome's blocking and debugger in line with it. */
export class Tab {
  readonly engine = new Engine();
  readonly changed = new Emitter();
  readonly debugger: TabDebugger;
  readonly location: TabLocation;
  readonly bridge: TabBridge;
  readonly player: Player;
  readonly recorder = new TabRecorder(this);
  readonly replayer = new TabReplayer(this);
  readonly sweeper = new TabSweeper(this);
  readonly questions = new Questions(() => this.changed.emit());
  choices: TabChoices = { conditions: {}, keepsLog: false, sawServiceWorker: false };
  notice: string | undefined;
  /** How many open panels want the list. */
  panels = 0;
  hasSharedWorker = false;
  readonly #blocker: TabBlocker;
  readonly #badge: Badge;
  readonly #queue = pLimit(1);
  readonly #publishSoon = coalesce(PUBLISH_MS, () => void this.#publish());
  #closed = false;

  constructor(
    readonly id: number,
    url: string | undefined,
    readonly siteRules: SiteRules,
  ) {
    this.debugger = new TabDebugger(id);
    this.location = new TabLocation(url);
    this.bridge = new TabBridge(id);
    this.player = new Player(this);
    this.#blocker = new TabBlocker(id);
    this.#badge = new Badge(id);
    const { pipeline, recorder, log, problem } = this.engine;
    pipeline.forbids = (rule, request) => this.player.forbids(rule, request);
    pipeline.held.changed.on(this.#publishSoon);
    pipeline.counted.on(this.#publishSoon);
    problem.on((message) => this.debugger.state.is === 'attached' && this.notify(message));
    recorder.navigated.on(
      (loaderId) => this.choices.keepsLog || log.clear((record) => record.loaderId === loaderId),
    );
    this.debugger.listen(({ method }) => method.startsWith('Target.') && this.changed.emit());
  }

  get isAsleep(): boolean {
    return this.choices.armedSite !== undefined && this.choices.armedSite !== this.location.site;
  }

  /** Whether anything needs to hear all that the page does. */
  get isWatching(): boolean {
    return this.panels > 0 || this.recorder.isOn || this.#isPlaying;
  }

  async switchOff(): Promise<void> {
    await Promise.all([this.choose({ armedSite: undefined }), this.player.stop(), this.replayer.stop()]);
  }

  /** The debugger's connection, for a feature that cannot do without. */
  async connect(feature: string): Promise<Connection> {
    this.allowDebugger();
    await (this.engine.connection ? this.syncEngine() : this.sync());
    if (!this.engine.connection)
      throw new InputError(`${feature} needs the debugger, which cannot attach to this page`);
    return this.engine.connection;
  }

  /** Resolves when the change is live. */
  choose(changes: Partial<TabChoices>): Promise<void> {
    const movesSite = 'armedSite' in changes && changes.armedSite !== this.choices.armedSite;
    this.choices = { ...this.choices, ...(movesSite && { sawServiceWorker: false }), ...changes };
    if (changes.armedSite) this.allowDebugger();
    return this.sync();
  }

  allowDebugger(): void {
    if (this.debugger.state.is === 'canceled') this.debugger.state = { is: 'idle' };
  }

  notify(notice: string | undefined): void {
    this.notice = notice;
    this.changed.emit();
  }

  /** For a change that only the engine has to know of, such as each rule of a scenario. */
  async syncEngine(): Promise<void> {
    this.#publishSoon();
    this.changed.emit();
    await this.#configureEngine();
  }

  /** Decisions follow the state at once. Resolves when Chrome does too. */
  sync(): Promise<void> {
    void this.#configureEngine();
    return this.#queue(() => this.#reconcile()).catch((error: unknown) => this.notify(messageOf(error)));
  }

  async onDetached(byUser: boolean): Promise<void> {
    const heldCount = this.engine.pipeline.held.list().length;
    this.engine.disconnect();
    this.debugger.state = { is: byUser ? 'canceled' : 'idle' };
    if (this.recorder.isOn)
      this.notify('The recording has stopped, since the debugger was detached. What it had is kept.');
    void this.recorder.stop();
    if (byUser) return this.switchOff();
    void this.player.stop();
    if (heldCount > 0)
      this.notify(`Chrome detached the debugger, so ${plural(heldCount, 'held request')} went through.`);
    void this.#queue(() => sleep(REATTACH_MS));
    return this.sync();
  }

  /** Takes over from a worker that Chrome stopped. */
  async restore({ choices, canceled, attached, heldCount, counters }: TabMemory): Promise<void> {
    // Requests may have paused unheard since. Only detaching is sure to let every one of them go.
    await this.debugger.detach();
    this.choices = choices;
    if (canceled) this.debugger.state = { is: 'canceled' };
    if (attached) {
      const released = heldCount > 0 ? `, and ${plural(heldCount, 'held request')} went through` : '';
      this.notice = `Chrome restarted Faultline. Your rules are back, any scenario, recording or replay has ended, the list starts afresh${released}.`;
    }
    await this.siteRules.load(choices.armedSite);
    const synced = this.sync();
    for (const [id, counter] of Object.entries(counters)) this.engine.pipeline.rules.setCounter(id, counter);
    await synced;
  }

  async close(): Promise<void> {
    this.#closed = true;
    void this.player.stop();
    this.engine.disconnect();
    await this.recorder.stop();
    await Promise.all([this.#queue(() => this.#blocker.install([], undefined)), forget(this.id)]);
  }

  get #isPlaying(): boolean {
    return this.player.current !== undefined || this.replayer.current !== undefined;
  }

  get #armedRules(): Rule[] {
    return this.siteRules.of(this.choices.armedSite).filter(({ enabled }) => enabled);
  }

  get #isArmed(): boolean {
    return (
      this.#armedRules.length > 0 ||
      (this.choices.armedSite !== undefined && hasConditions(this.choices.conditions))
    );
  }

  /** Block rules cannot tell this site from the armed one, so they are out until the tab is seen to return. */
  get #blocksWithdrawn(): boolean {
    const { armedSite } = this.choices;
    const { site } = this.location;
    return this.isAsleep && armedSite !== undefined && site !== undefined && domainCovers(armedSite, site);
  }

  get #needsDebugger(): boolean {
    if (this.debugger.state.is === 'canceled') return false;
    if (this.isWatching) return true;
    const { blockedByHost } = this.engine.config;
    const { conditions, sawServiceWorker } = this.choices;
    return (
      this.#isArmed &&
      (sawServiceWorker ||
        hasConditions(conditions) ||
        this.#armedRules.some(({ id }) => !blockedByHost.has(id)))
    );
  }

  #configureEngine(): Promise<void> {
    const { armedSite, conditions } = this.choices;
    const site = armedSite ?? this.location.site;
    const { overlay, current: playing } = this.player;
    // A scenario or replay goes on wherever it leads, so then the user's own rules sleep by being switched off.
    const active = armedSite !== undefined && !(this.#isPlaying && this.isAsleep);
    const saved = this.siteRules.of(site);
    // Unarmed rules are kept in the engine for their counts.
    const own = active
      ? { rules: saved, conditions }
      : { rules: saved.map((rule) => ({ ...rule, enabled: false })), conditions: {} };
    return this.engine.configure({
      ...withOverlay(own, overlay, playing?.consent.origins),
      site: playing?.site ?? site,
      upstream: playing?.replay ?? this.replayer.current?.replay,
      keepsBodies: this.recorder.isOn || playing?.keepsBodies,
      listing: this.isWatching,
      asleep: this.isAsleep && !this.#isPlaying,
      beforeNavigation: this.#isArmed ? (url) => this.#beforeNavigation(url) : undefined,
    });
  }

  async #beforeNavigation(url: string): Promise<void> {
    const { site } = this.location;
    this.location.headFor(url);
    if (this.location.site !== site) void this.sync();
    // Not the whole sync: a page answers no command while its navigation is paused.
    await this.#installBlocks();
  }

  async #installBlocks(): Promise<void> {
    const rules = this.#blocksWithdrawn || this.#closed ? [] : this.#armedRules;
    const blockedByHost = await this.#blocker.install(rules, this.choices.armedSite);
    if (blockedByHost !== this.engine.config.blockedByHost) void this.engine.configure({ blockedByHost });
  }

  async #reconcile(): Promise<void> {
    if (this.#closed) return;
    if (!this.isWatching && this.bridge.app.connected) this.bridge.hangUp();
    await this.siteRules.load(this.location.site);
    this.changed.emit();
    await this.#installBlocks();
    if (this.#isArmed && !this.isAsleep && !this.#needsDebugger && (await watchForServiceWorker(this.id))) {
      this.choices = { ...this.choices, sawServiceWorker: true };
    }
    await this.#configureEngine();
    if (!this.#needsDebugger) await this.#detach();
    else if (this.debugger.state.is !== 'attached') await this.#attach();
    this.#badge.assumeCleared();
    await this.#publish();
    this.changed.emit();
  }

  async #attach(): Promise<void> {
    // First, so that a worker which takes over knows of the attachment.
    await Promise.all([this.#publish(), startWatchdog()]);
    if (await this.debugger.attach()) await this.engine.connect(this.debugger);
  }

  async #detach(): Promise<void> {
    await this.engine.disconnectWhenIdle();
    await this.debugger.detach();
  }

  async #publish(): Promise<void> {
    if (this.#closed) return;
    const { held, rules } = this.engine.pipeline;
    const heldCount = held.list().length;
    const { is } = this.debugger.state;
    const playing = this.#isPlaying;
    await Promise.all([
      this.#badge.show({
        held: heldCount,
        recording: this.recorder.isOn,
        armed: this.#isArmed || playing,
        asleep: this.isAsleep && !playing,
      }),
      remember(this.id, {
        choices: this.choices,
        canceled: is === 'canceled',
        attached: is === 'attached',
        heldCount,
        counters: rules.counters(),
      }),
    ]);
  }
}
