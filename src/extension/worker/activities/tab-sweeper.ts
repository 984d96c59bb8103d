import { Emitter } from '../../../base/emitter.ts';
import { InputError, messageOf } from '../../../base/errors.ts';
import { selfContained } from '../../../scenario/library.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import type { SweepResult, Verdict } from '../../../sweep/judge/results.ts';
import probeSource from '../../../sweep/observe/probe/main.ts?source';
import { pairsOf } from '../../../sweep/plan/estimate.ts';
import { scenarioOfResult } from '../../../sweep/plan/fault-scenario.ts';
import { describeStop, type SweepReport } from '../../../sweep/report/report.ts';
import { type Discovery, discover, replayOf } from '../../../sweep/run/discover.ts';
import type { SweepHost } from '../../../sweep/run/observed-run.ts';
import { type SweepPlan, sweep } from '../../../sweep/run/sweep.ts';
import type { ScenarioKey, SweepView } from '../../messages.ts';
import { loadPage, shownUrl } from '../chrome/load-page.ts';
import type { TabContext } from '../tab/tab-context.ts';
import type { Player } from './player.ts';

type StartingView = Omit<SweepView, 'done' | 'startedAt' | 'error'>;

const LOGIN_ONLY = 'All that was found is a login page. Sign in, and find the endpoints again.';

/** Sweeps in one tab, one run after another. */
export class TabSweeper {
  readonly changed = new Emitter();
  view: SweepView | undefined;
  results: SweepResult[] = [];
  #found: { discovery: Discovery; key: ScenarioKey } | undefined;
  #plan: Pick<SweepPlan, 'endpoints' | 'faults'> = { endpoints: [], faults: [] };
  #cancel: AbortController | undefined;

  constructor(
    private readonly tab: TabContext,
    private readonly player: Player,
  ) {}

  discover(key: ScenarioKey, ignored: string[]): Promise<void> {
    const view: StartingView = {
      ...{ name: key.name, phase: 'discovering', ignored },
      ...{ endpoints: [], notices: [], total: 0, live: false },
    };
    return this.#ownTab(view, 'choosing', async (signal) => {
      this.#found = undefined;
      const { run, site, library } = await this.player.prepare(key);
      const scenario = selfContained(run.scenario, library);
      const discovery = await discover(scenario, { host: this.#hostFor(key), site, ignored, signal });
      this.#found = { discovery, key };
      this.#update({
        endpoints: discovery.endpoints.map(({ endpoint, leftOut, skipped }) => ({
          endpoint,
          leftOut,
          skipped,
        })),
        notices: discovery.isLoginOnly ? [LOGIN_ONLY] : [],
      });
    });
  }

  /** Endpoints go by their places among those that were found. */
  run(places: number[], { faults, live }: Pick<SweepPlan, 'faults' | 'live'>): Promise<void> {
    const { discovery, key, view } = this.#requireFound();
    const endpoints = discovery.endpoints.filter((_, index) => places.includes(index));
    const total = pairsOf(endpoints, faults).length;
    const onResult = (result: SweepResult): void => {
      this.results.push(result);
      this.#update({ done: this.results.length });
    };
    return this.#ownTab({ ...view, phase: 'sweeping', total, live }, 'done', (signal) => {
      this.#plan = { endpoints, faults };
      return sweep(this.#hostFor(key), discovery, { endpoints, faults, live, onResult }, signal);
    });
  }

  report(failOn: Verdict[]): SweepReport {
    const { discovery, view } = this.#requireFound();
    const { done, total, notices } = view;
    return {
      ...{ scenario: discovery.scenario, endpoints: discovery.endpoints, results: this.results, failOn },
      ...{ chosen: this.#plan.endpoints, faults: this.#plan.faults },
      notices: done < total ? [describeStop(done, total), ...notices] : notices,
    };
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

  #hostFor(key: ScenarioKey): SweepHost {
    return {
      createRun: (scenario, setup) => this.player.prepare(key, { ...setup, scenario }),
      probeSource,
      sharesStorage: true,
    };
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
    this.view = { ...view, error: undefined, done: 0, startedAt: Date.now() };
    this.changed.emit();

    const url = await shownUrl(tab.id);
    const error = await work(signal).then(() => undefined, messageOf);
    this.#cancel = undefined;
    try {
      await this.player.end('abort');
      // The page is in whatever state the last fault left it, and a 401 may have led it elsewhere.
      await loadPage(tab.id, url);
    } finally {
      void tab.changeActivity({ stop: 'sweep' });
      this.#update({ phase: after, error: signal.aborted ? 'The sweep was canceled.' : error });
    }
  }

  #update(changes: Partial<SweepView>): void {
    if (this.view) this.view = { ...this.view, ...changes };
    this.changed.emit();
  }

  #requireFound(): { discovery: Discovery; key: ScenarioKey; view: SweepView } {
    if (!this.#found || !this.view) throw new InputError('Find the endpoints first');
    return { ...this.#found, view: this.view };
  }
}
