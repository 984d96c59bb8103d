import { haveSameItems } from '../../../base/lists.ts';
import type { Update } from '../../messages.ts';
import { hasSharedWorker, SHARED_WORKER_POLL_MS } from '../chrome/shared-workers.ts';
import { savedScenariosChanged } from '../storage/saved-scenarios.ts';
import { sessionsChanged } from '../storage/session-writer.ts';
import type { Tab } from '../tab/tab.ts';
import { isAsleep } from '../tab/tab-state.ts';
import { LogFeed } from './log-feed.ts';
import { heldViews, statusOf, viewOfRule } from './tab-views.ts';
import { UpdateScheduler } from './update-scheduler.ts';

const SHOWN_COMPONENTS = 500;

/** With their pictures, more could go past the size that Chrome allows a message. */
const RESULTS_AT_ONCE = 20;

type Part = 'status' | 'rules' | 'counters' | 'held' | 'log' | 'endpoints' | 'app' | 'signals' | 'sweep';

/** Sends one view a snapshot of its tab, and then the changes in batches. */
export class ViewFeed {
  readonly #stale = new Set<Part>(['status', 'rules', 'counters', 'held']);
  readonly #log: LogFeed | undefined;
  readonly #subscriptions: (() => void)[];
  readonly #scheduler = new UpdateScheduler(
    () => this.tab.player.current?.busy === true,
    () => this.flush(),
  );
  #savedEdition = 0;
  #sessionsEdition = 0;
  #lastSignalId = 0;
  #sweptSoFar: { results?: unknown; count: number } = { count: 0 };
  #rulesBasis: unknown[] = [];
  #hasSharedWorker = false;
  #snapshot: true | undefined = true;

  constructor(
    private readonly tab: Tab,
    wantsLog: boolean,
    private readonly send: (update: Update) => void,
  ) {
    const { log, pipeline } = tab.engine;
    this.#subscriptions = [
      tab.changed.on(() => this.#mark('status', 'rules', 'counters')),
      pipeline.counted.on(() => this.#mark('counters')),
      pipeline.held.changed.on(() => this.#mark('held')),
    ];
    if (!wantsLog) return;
    const logFeed = new LogFeed(tab.engine);
    this.#log = logFeed;
    this.#subscriptions.push(
      log.changed.on((record) => {
        logFeed.onChanged(record);
        this.#markRows('log');
      }),
      log.removed.on((record) => {
        logFeed.onRemoved(record);
        this.#markRows('log');
      }),
      tab.endpoints.changed.on(() => this.#markRows('endpoints')),
      this.#watchForSharedWorkers(),
    );
    this.#subscriptions.push(
      tab.bridge.app.changed.on(() => this.#mark('app')),
      tab.bridge.signals.changed.on(() => this.#mark('signals')),
      tab.sweeper.changed.on(() => this.#mark('sweep')),
      sessionsChanged.on(() => {
        this.#sessionsEdition++;
        // A recording changes as fast as the list does.
        this.#markRows('app');
      }),
      savedScenariosChanged.on(() => {
        this.#savedEdition++;
        this.#mark('app');
      }),
    );
    this.#mark('log', 'app', 'signals', 'sweep');
  }

  /** Nothing is sent before the first call, so that a view's first state is a settled one. */
  start(): void {
    this.#send({ snapshot: this.#snapshot });
    this.#snapshot = undefined;
  }

  flush(): void {
    if (!this.#snapshot && this.#stale.size > 0) this.#send({});
  }

  close(): void {
    for (const stop of this.#subscriptions) stop();
    this.#stale.clear();
  }

  /** Gives the function that stops it. */
  #watchForSharedWorkers(): () => void {
    const timer = setInterval(async () => {
      const { state, engine } = this.tab;
      const [site, targets] = [state.choices.armedSite, engine.connection?.targets];
      const found = site !== undefined && targets !== undefined && (await hasSharedWorker(site, targets));
      if (found === this.#hasSharedWorker) return;
      this.#hasSharedWorker = found;
      this.#mark('status');
    }, SHARED_WORKER_POLL_MS);
    return () => clearInterval(timer);
  }

  #mark(...parts: Part[]): void {
    for (const part of parts) this.#stale.add(part);
    this.#scheduler.onChange();
  }

  #markRows(part: Part): void {
    this.#stale.add(part);
    this.#scheduler.onRowChange();
  }

  #send(update: Update): void {
    const { tab } = this;
    if (this.#stale.delete('status')) update.status = statusOf(tab, this.#hasSharedWorker);
    if (this.#stale.delete('rules')) update.rules = this.#rulesIfChanged();
    if (update.rules && this.#log) {
      this.#log.onRulesChanged();
      this.#stale.add('log').add('endpoints');
    }
    if (this.#stale.delete('counters'))
      update.counters = isAsleep(tab.state) ? {} : tab.engine.pipeline.rules.counters();
    if (this.#stale.delete('held')) update.held = heldViews(tab);
    if (this.#stale.delete('log')) update.log = this.#takeLogChanges();
    if (this.#stale.delete('endpoints')) update.endpoints = tab.endpoints.view();
    if (this.#stale.delete('app')) update.app = this.#app();
    if (this.#stale.delete('signals')) update.signals = this.#takeSignals();
    if (this.#stale.delete('sweep')) update.sweep = this.#takeSweep();
    this.send(update);
  }

  #takeSweep(): Update['sweep'] {
    const { view, results } = this.tab.sweeper;
    const from = this.#sweptSoFar.results === results ? this.#sweptSoFar.count : 0;
    const batch = results.slice(from, from + RESULTS_AT_ONCE);
    this.#sweptSoFar = { results, count: from + batch.length };
    if (from + batch.length < results.length) this.#mark('sweep');
    return { view, from, results: batch };
  }

  #app(): Update['app'] {
    const { app, refusal, edition } = this.tab.bridge;
    const components = [...app.components.values()].slice(0, SHOWN_COMPONENTS);
    return {
      connected: app.connected,
      components,
      sessionsEdition: this.#sessionsEdition,
      refusal,
      edition: [edition, Boolean(app.published), this.#savedEdition].join(),
    };
  }

  #takeSignals(): Update['signals'] {
    const { rows: all, dropped } = this.tab.bridge.signals;
    const rows = all.filter(({ id }) => id > this.#lastSignalId);
    this.#lastSignalId = rows.at(-1)?.id ?? this.#lastSignalId;
    return { rows, dropped, firstId: all[0]?.id ?? Number.MAX_SAFE_INTEGER };
  }

  /** The list can be long, so it is sent only when something that it is made from has changed. */
  #rulesIfChanged(): Update['rules'] {
    const { tab } = this;
    const { site } = tab.state.location;
    const rules = tab.siteRules.of(site);
    const basis = [
      site,
      rules,
      tab.state.choices.armedSite,
      tab.debugger.state.is,
      tab.engine.config.blockedByHost,
    ];
    if (haveSameItems(basis, this.#rulesBasis)) return undefined;
    this.#rulesBasis = basis;
    return site ? rules.map((rule) => viewOfRule(tab, rule, site)) : [];
  }

  #takeLogChanges(): Update['log'] {
    const changes = this.#log?.take();
    if (this.#log?.hasMore) this.#mark('log');
    this.#scheduler.onRowsSent(changes?.rows.length ?? 0);
    return changes;
  }
}
