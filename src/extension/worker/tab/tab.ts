import { Emitter } from '../../../base/emitter.ts';
import { InputError } from '../../../base/errors.ts';
import { listCounts } from '../../../base/words.ts';
import type { Connection } from '../../../network/cdp/connection.ts';
import { Engine } from '../../../network/engine.ts';
import { PreflightPairs } from '../../../network/log/preflight-pairs.ts';
import functionGateSource from '../../../page/functions/injected.ts?source';
import gateSource from '../../../page/injected.ts?source';
import { databaseStore } from '../../sessions/database-store.ts';
import type { SessionStore } from '../../sessions/session-store.ts';
import { Player } from '../activities/player.ts';
import { TabRecorder } from '../activities/tab-recorder.ts';
import { TabReplayer } from '../activities/tab-replayer.ts';
import { TabSweeper } from '../activities/tab-sweeper.ts';
import { TabDebugger } from '../chrome/tab-debugger.ts';
import { IncognitoStore } from '../storage/incognito-store.ts';
import type { SiteRules } from '../storage/site-rules.ts';
import type { TabMemory } from '../storage/tab-memory.ts';
import { type ActivityChange, nextActivity } from './activity.ts';
import { DevToolsRequests } from './devtools-requests.ts';
import { Questions } from './questions.ts';
import { TabBridge } from './tab-bridge.ts';
import type { TabContext } from './tab-context.ts';
import { TabEndpoints } from './tab-endpoints.ts';
import { commitNavigation, siteOf } from './tab-location.ts';
import { TabReconciler } from './tab-reconciler.ts';
import { initialState, type TabChoices, type TabState, withChoices } from './tab-state.ts';

/** Owns one tab's state and parts. Chrome follows each change of the state by itself. */
export class Tab implements TabContext {
  readonly engine = new Engine(gateSource, functionGateSource);
  readonly changed = new Emitter();
  readonly questions = new Questions(() => this.changed.emit());
  readonly sessions: SessionStore;
  readonly debugger: TabDebugger;
  readonly bridge: TabBridge;
  readonly recorder = new TabRecorder(this);
  readonly replayer = new TabReplayer(this);
  readonly player: Player;
  readonly sweeper: TabSweeper;
  readonly endpoints: TabEndpoints;
  readonly devToolsRequests = new DevToolsRequests(this.engine);
  notice: string | undefined;
  #state: TabState;
  #pendingChoices = 0;
  readonly #reconciler: TabReconciler;

  constructor(
    readonly id: number,
    url: string | undefined,
    readonly siteRules: SiteRules,
    readonly isIncognito = false,
  ) {
    this.sessions = isIncognito ? new IncognitoStore(id) : databaseStore;
    this.#state = initialState(url);
    this.debugger = new TabDebugger(id);
    this.bridge = new TabBridge(id);
    this.player = new Player(this, this.replayer);
    this.sweeper = new TabSweeper(this, this.player);
    this.endpoints = new TabEndpoints(this, siteRules);
    this.#reconciler = new TabReconciler(this, this.debugger, siteRules);
    const { recorder, log, problem, noticed } = this.engine;
    noticed.on(() => this.changed.emit());
    problem.on((message) => this.debugger.state.is === 'attached' && this.notify(message));
    recorder.navigated.on((loaderId) => {
      this.devToolsRequests.onNavigated();
      if (this.state.choices.keepsLog) return;
      log.clear((record) => record.loaderId === loaderId);
      if (recorder.isListening) this.devToolsRequests.onCleared();
    });
    const preflights = new PreflightPairs(log);
    log.changed.on((record) => preflights.onChanged(record));
    this.debugger.listen(({ method, params }) => {
      if (method.startsWith('Target.')) this.changed.emit();
      // Unlike `webNavigation`'s report, this one is sure to come before the page's requests.
      if (method === 'Page.frameNavigated' && !params.frame.parentId) this.#onCommitted(params.frame.url);
    });
  }

  get state(): Readonly<TabState> {
    return this.#state;
  }

  get listensToPage(): boolean {
    return this.#reconciler.setup.listensToPage;
  }

  update(changes: Partial<Omit<TabState, 'activity'>>): Promise<void> {
    return this.#setState(changes);
  }

  /** Whether the user has changed something that Chrome does not have yet. */
  get isApplying(): boolean {
    return this.#pendingChoices > 0;
  }

  choose(changes: Partial<TabChoices>): Promise<void> {
    this.#pendingChoices++;
    return this.update(withChoices(this.state, changes)).finally(() => {
      this.#pendingChoices--;
      this.changed.emit();
    });
  }

  changeActivity(change: ActivityChange): Promise<void> {
    const before = this.state.activity;
    const activity = nextActivity(before, change);
    if (activity === before) return Promise.resolve();
    const applied = this.#setState({ activity });
    const endsScenario = before.owner === 'scenario' && activity.owner === 'user';
    return endsScenario ? this.player.end('release').then(() => applied) : applied;
  }

  async connect(feature: string): Promise<Connection> {
    await (this.engine.connection
      ? this.#reconciler.reconcileEngine()
      : this.update({ debuggingCanceled: false }));
    if (!this.engine.connection)
      throw new InputError(`${feature} needs the debugger, which cannot attach to this page`);
    return this.engine.connection;
  }

  notify(notice: string | undefined): void {
    this.notice = notice;
    this.changed.emit();
  }

  /** Stops a scenario or cancels a sweep, whichever drives the page. */
  async stopPlaying(): Promise<void> {
    this.questions.answer(undefined);
    await Promise.all([this.sweeper.cancel(), this.changeActivity({ stop: 'scenario' })]);
  }

  /** What the master switch shows. */
  get isOn(): boolean {
    const { choices, location } = this.state;
    const isArmedHere = location.site !== undefined && choices.armedSite === location.site;
    return isArmedHere || Boolean(this.player.current ?? this.replayer.current);
  }

  async switchOff(): Promise<void> {
    await Promise.all([this.choose({ armedSite: undefined }), this.stopPlaying(), this.replayer.stop()]);
  }

  /** A stalled socket shows in the page as nothing at all, so it must not outlast the panel unnoticed. A scenario keeps its state. */
  releaseConnections(): void {
    const { held } = this.engine.pipeline;
    for (const { id, message, request } of this.player.current ? [] : held.list())
      if (message || request.type === 'websocket') held.release(id);
  }

  async onDetached(byUser: boolean): Promise<void> {
    const held = this.engine.pipeline.held.list();
    const heldMessages = held.filter(({ message }) => message).length;
    const released = describeHeld(held.length - heldMessages, heldMessages);
    this.engine.disconnect();
    this.debugger.state = { is: 'idle' };
    const reconciled = byUser ? this.update({ debuggingCanceled: true }) : this.#reconciler.reattach();
    if (this.state.activity.recording)
      this.notify('The recording has stopped, since the debugger was detached. What it had is kept.');
    if (!byUser && released) this.notify(`Chrome detached the debugger, so ${released} went through.`);
    await Promise.all([reconciled, this.recorder.stop(), byUser ? this.switchOff() : this.stopPlaying()]);
  }

  /** Takes over from a worker that Chrome stopped. */
  async restore({
    choices,
    canceled,
    attached,
    heldCount,
    heldMessages = 0,
    counters,
    storageOwner,
  }: TabMemory): Promise<void> {
    // Requests may have paused unseen since. Only detaching is sure to let every one of them go.
    await this.debugger.detach();
    if (attached) {
      const held = describeHeld(heldCount, heldMessages);
      const released = held && `, and ${held} went through`;
      this.notice = `Chrome restarted Faultline. Your rules are back, any scenario, recording or replay has ended, the list starts afresh${released}.`;
    }
    await Promise.all([this.siteRules.load(choices.armedSite), this.endpoints.restore()]);
    const applied = this.update({ choices, debuggingCanceled: canceled });
    for (const [id, counter] of Object.entries(counters)) this.engine.pipeline.rules.setCounter(id, counter);
    await applied;
    // Not awaited, since a page load waits for the tabs to be restored.
    if (storageOwner) void this.replayer.leavePage(storageOwner);
  }

  async close(): Promise<void> {
    const closed = this.#reconciler.close();
    void this.stopPlaying();
    this.engine.disconnect();
    await Promise.all([this.recorder.stop(), this.replayer.stop(), this.endpoints.close(), closed]);
  }

  #onCommitted(url: string): void {
    this.endpoints.onCommitted(url);
    // Rules for functions pause no navigation, so after a redirect this is when they have to sleep or wake.
    const { choices, location } = this.state;
    const site = siteOf(url);
    if (choices.armedSite && site && site !== location.site && !this.#reconciler.setup.pausesNavigation)
      void this.update({ location: commitNavigation(url, location) });
  }

  #setState(changes: Partial<TabState>): Promise<void> {
    const onlyChangesRun = this.#state.run && changes.run && Object.keys(changes).length === 1;
    this.#state = { ...this.#state, ...changes };
    const applied = onlyChangesRun ? this.#reconciler.reconcileEngine() : this.#reconciler.reconcile();
    this.changed.emit();
    return applied;
  }
}

function describeHeld(requests: number, messages: number): string {
  return listCounts({ 'held request': requests, 'held message': messages });
}
