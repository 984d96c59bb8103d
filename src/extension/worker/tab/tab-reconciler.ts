import pLimit from 'p-limit';
import { coalesce } from '../../../base/coalesce.ts';
import { logFailure } from '../../../base/debug-log.ts';
import { messageOf } from '../../../base/errors.ts';
import { sleep } from '../../../base/timers.ts';
import type { Rule } from '../../../rules/rule.ts';
import { Badge } from '../chrome/badge.ts';
import { watchForServiceWorker } from '../chrome/service-worker-watch.ts';
import { TabBlocker } from '../chrome/tab-blocker.ts';
import type { TabDebugger } from '../chrome/tab-debugger.ts';
import { startWatchdog } from '../chrome/watchdog.ts';
import type { SiteRules } from '../storage/site-rules.ts';
import { deleteTabMemory, saveTabMemory } from '../storage/tab-memory.ts';
import type { TabContext } from './tab-context.ts';
import { startNavigation } from './tab-location.ts';
import { setupFor, type TabSetup } from './tab-setup.ts';
import { withChoices } from './tab-state.ts';

/** Chrome detaches as a forbidden frame starts to load. Attaching again before it has loaded would stall it. */
const REATTACH_MS = 1000;
const PUBLISH_MS = 20;

/** Sets Chrome to what `setupFor` says: the engine, the block rules, the debugger and the badge. */
export class TabReconciler {
  /** For the state as it is now. */
  setup: TabSetup;
  readonly #blocker: TabBlocker;
  readonly #badge: Badge;
  readonly #queue = pLimit(1);
  readonly #publishSoon = coalesce(
    PUBLISH_MS,
    () => void this.#publish().catch(logFailure('save the tab’s state')),
  );
  readonly #stopFollowingRules: () => void;
  /** The rules that declarativeNetRequest has been offered, and has taken or refused. */
  #offered = new Set<Rule>();
  #closed = false;

  constructor(
    private readonly tab: TabContext,
    private readonly tabDebugger: TabDebugger,
    private readonly siteRules: SiteRules,
  ) {
    this.#blocker = new TabBlocker(tab.id);
    this.#badge = new Badge(tab.id);
    this.setup = this.#deriveSetup();
    tab.engine.pipeline.held.changed.on(this.#publishSoon);
    tab.engine.pipeline.counted.on(this.#publishSoon);
    this.#stopFollowingRules = siteRules.changed.on((site) => {
      if (site === tab.state.location.site || site === tab.state.choices.armedSite) void this.reconcile();
    });
  }

  /** The engine follows at once, and the rest in turn. */
  reconcile(): Promise<void> {
    void this.#configureEngine();
    return this.#queue(() => this.#reconcileChrome()).catch((error: unknown) =>
      this.tab.notify(messageOf(error)),
    );
  }

  /** For a change that only the engine has to know of, such as each rule of a scenario. */
  reconcileEngine(): Promise<void> {
    this.#publishSoon();
    return this.#configureEngine();
  }

  /** After Chrome has detached the debugger by itself. */
  reattach(): Promise<void> {
    void this.#queue(() => sleep(REATTACH_MS));
    return this.reconcile();
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#stopFollowingRules();
    await Promise.all([this.#queue(() => this.#installBlocks()), deleteTabMemory(this.tab.id)]);
  }

  #deriveSetup(): TabSetup {
    const { state, engine } = this.tab;
    return setupFor(state, (site) => this.siteRules.of(site), engine.config.blockedByHost);
  }

  #configureEngine(): Promise<void> {
    this.setup = this.#deriveSetup();
    return this.tab.engine.configure({
      ...this.setup.engine,
      offeredToHost: new Set(this.setup.blocking.rules.filter((rule) => !this.#offered.has(rule))),
      beforeNavigation: this.setup.pausesNavigation ? (url) => this.#beforeNavigation(url) : undefined,
    });
  }

  async #reconcileChrome(): Promise<void> {
    const { tab } = this;
    if (this.#closed) return;
    if (!this.setup.listensToPage && tab.bridge.app.connected) tab.bridge.disconnect();
    await this.siteRules.load(tab.state.location.site);
    tab.changed.emit();
    await this.#installBlocks();
    if (
      this.setup.checksForServiceWorker &&
      (await watchForServiceWorker(tab.id)) &&
      !tab.state.choices.sawServiceWorker
    )
      void tab.update(withChoices(tab.state, { sawServiceWorker: true }));
    await this.#configureEngine();
    if (!this.setup.needsDebugger) await this.#detach();
    else if (this.tabDebugger.state.is !== 'attached') await this.#attach();
    this.#badge.assumeCleared();
    await this.#publish();
    tab.changed.emit();
  }

  async #beforeNavigation(url: string): Promise<void> {
    const before = this.tab.state.location;
    const location = startNavigation(before, url);
    // Only the block rules are awaited: a page answers no command while its navigation is paused.
    if (location.site !== before.site || url !== before.destination) void this.tab.update({ location });
    await this.#installBlocks();
  }

  async #installBlocks(): Promise<void> {
    const { rules, site } = this.setup.blocking;
    const blockedByHost = await this.#blocker.install(this.#closed ? [] : rules, site);
    this.#offered = new Set(rules);
    if (blockedByHost === this.tab.engine.config.blockedByHost) return;
    void this.tab.engine.configure({ blockedByHost });
    this.setup = this.#deriveSetup();
  }

  async #attach(): Promise<void> {
    // First, so that a worker which takes over knows of the attachment.
    await Promise.all([this.#publish(), startWatchdog()]);
    if (await this.tabDebugger.attach()) await this.tab.engine.connect(this.tabDebugger);
  }

  async #detach(): Promise<void> {
    await this.tab.engine.whenSettled();
    // Something may have started meanwhile, and be using this very connection.
    if (this.setup.needsDebugger) return;
    this.tab.engine.disconnect();
    await this.tabDebugger.detach();
  }

  async #publish(): Promise<void> {
    if (this.#closed) return;
    const { id, state, engine } = this.tab;
    const held = engine.pipeline.held.list();
    const heldCount = held.filter(({ message }) => !message).length;
    await Promise.all([
      this.#badge.show({ ...this.setup.badge, held: held.length, heldMessages: held.length - heldCount }),
      saveTabMemory(id, {
        choices: state.choices,
        canceled: state.debuggingCanceled,
        attached: this.tabDebugger.state.is === 'attached',
        heldCount,
        heldMessages: held.length - heldCount,
        counters: engine.pipeline.rules.counters(),
        storageOwner: (state.activity.replay ?? state.run?.replay)?.start && engine.storageOwner,
      }),
    ]);
  }
}
