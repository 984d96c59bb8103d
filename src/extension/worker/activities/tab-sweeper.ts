import { logFailure } from '../../../base/debug-log.ts';
import { Emitter } from '../../../base/emitter.ts';
import { InputError, messageOf } from '../../../base/errors.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import type { RunFactory } from '../../../runtime/create-run.ts';
import { selfContained } from '../../../scenario/library.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import type { SweepResult } from '../../../sweep/judge/results.ts';
import { runCount } from '../../../sweep/plan/estimate.ts';
import { scenarioOfResult } from '../../../sweep/plan/fault-scenario.ts';
import { type Discovery, discover, replayOf } from '../../../sweep/run/discover.ts';
import { type SweepPlan, sweep } from '../../../sweep/run/sweep.ts';
import type { ScenarioKey, SweepView } from '../../messages.ts';
import type { TabContext } from '../tab/tab-context.ts';
import type { Player } from './player.ts';

type StartingView = Omit<SweepView, 'done' | 'startedAt' | 'error'>;

/** Sweeps in one tab, one run after another. */
export class TabSweeper {
  readonly changed = new Emitter();
  view: SweepView | undefined;
  results: SweepResult[] = [];
  #found: { discovery: Discovery; key: ScenarioKey } | undefined;
  #cancel: AbortController | undefined;

  constructor(
    private readonly tab: TabContext,
    private readonly player: Player,
  ) {}

  discover(key: ScenarioKey): Promise<void> {
    const view: StartingView = { name: key.name, phase: 'discovering', endpoints: [], total: 0, live: false };
    return this.#ownTab(view, 'choosing', async (signal) => {
      const { run, site, library } = await this.player.prepare(key);
      const discovery = await discover(
        this.#runFactory(key),
        selfContained(run.scenario, library),
        site,
        signal,
      );
      this.#found = { discovery, key };
      this.#update({ endpoints: discovery.endpoints });
    });
  }

  run(plan: Pick<SweepPlan, 'endpoints' | 'faults' | 'live'>): Promise<void> {
    const { discovery, key } = this.#requireFound();
    const view: StartingView = {
      name: key.name,
      phase: 'sweeping',
      endpoints: discovery.endpoints,
      total: runCount(plan.endpoints, plan.faults),
      live: plan.live,
    };
    const onRun = (result?: SweepResult): void => {
      if (result) this.results.push(result);
      this.#update({ done: (this.view?.done ?? 0) + 1 });
    };
    return this.#ownTab(view, 'done', (signal) =>
      sweep(this.#runFactory(key), discovery, { ...plan, onRun }, signal),
    );
  }

  /** The run is ended too, since it may be waiting for a page load or for the user. */
  async cancel(): Promise<void> {
    if (!this.#cancel) return;
    this.#cancel.abort();
    await this.player.end('abort');
  }

  scenarioOf(index: number): Scenario {
    const result = this.results[index];
    if (!result) throw new InputError('That result went with its sweep');
    return scenarioOfResult(this.#requireFound().discovery.scenario, result);
  }

  /** Puts the tab into a result's state. */
  show(index: number): Promise<void> {
    const { discovery, key } = this.#requireFound();
    const replay = this.view?.live ? undefined : replayOf(discovery);
    return this.player.jump(key, undefined, { scenario: this.scenarioOf(index), replay });
  }

  #runFactory(key: ScenarioKey): RunFactory {
    return (scenario, setup) => this.player.prepare(key, { ...setup, scenario });
  }

  /** Has the tab to itself while `work` lasts, and then goes to the phase `after`. */
  async #ownTab(
    view: StartingView,
    after: SweepView['phase'],
    work: (signal: AbortSignal) => Promise<unknown>,
  ): Promise<void> {
    const { tab } = this;
    void tab.changeActivity({ start: 'sweep' });
    this.#cancel = new AbortController();
    const { signal } = this.#cancel;
    this.results = [];
    this.view = { ...view, done: 0, startedAt: Date.now() };
    this.changed.emit();

    const error = await work(signal).then(() => undefined, messageOf);
    this.#cancel = undefined;
    try {
      await this.player.end('abort');
      // The page is in whatever state the last fault left it.
      await tab.engine.connection?.port.send('Page.reload').catch(logFailure('reload the page', TARGET_GONE));
    } finally {
      void tab.changeActivity({ stop: 'sweep' });
      this.#update({ phase: after, error: signal.aborted ? 'The sweep was canceled.' : error });
    }
  }

  #update(changes: Partial<SweepView>): void {
    if (this.view) this.view = { ...this.view, ...changes };
    this.changed.emit();
  }

  #requireFound(): { discovery: Discovery; key: ScenarioKey } {
    if (!this.#found) throw new InputError('Find the endpoints first');
    return this.#found;
  }
}
