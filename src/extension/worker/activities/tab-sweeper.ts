import { Emitter } from '../../../base/emitter.ts';
import { InputError, messageOf } from '../../../base/errors.ts';
import { selfContained } from '../../../scenario/library.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import { crawl } from '../../../sweep/crawl/crawl.ts';
import { describeCrawlGaps } from '../../../sweep/crawl/crawl-plan.ts';
import type { SweepResult, Verdict } from '../../../sweep/judge/results.ts';
import probeSource from '../../../sweep/observe/probe/main.ts?source';
import { REORDER_BUDGET } from '../../../sweep/plan/budget.ts';
import { chooseByPlace, type Places } from '../../../sweep/plan/choose-endpoints.ts';
import { describeGaps, type Extent, pairsOf, toListed } from '../../../sweep/plan/estimate.ts';
import { scenarioOfResult } from '../../../sweep/plan/fault-scenario.ts';
import type { FoundEndpoint } from '../../../sweep/plan/find-endpoints.ts';
import { describeUnsweptFunctions } from '../../../sweep/plan/unswept-functions.ts';
import { describeStop, type SweepReport } from '../../../sweep/report/report.ts';
import { type Discovery, discover, replayOf } from '../../../sweep/run/discover.ts';
import type { SweepHost } from '../../../sweep/run/observed-run.ts';
import { type SweepPlan, sweep } from '../../../sweep/run/sweep.ts';
import type { ScenarioKey, SweepView } from '../../messages.ts';
import { loadPage, shownUrl } from '../chrome/load-page.ts';
import type { TabContext } from '../tab/tab-context.ts';
import type { Player } from './player.ts';

type StartingView = Omit<SweepView, 'done' | 'startedAt' | 'error'>;

interface Found {
  key: ScenarioKey;
  scenario: Scenario;
  discoveries: Discovery[];
  endpoints: FoundEndpoint[];
}

/** For the runs of a crawled page, whose scenario is given with each. */
const A_PAGE: ScenarioKey = { source: 'page', name: 'Crawled page' };

const LOGIN_ONLY = 'All that was found is a login page. Sign in, and find the endpoints again.';

/** Sweeps in one tab, one run after another. */
export class TabSweeper {
  readonly changed = new Emitter();
  view: SweepView | undefined;
  results: SweepResult[] = [];
  #found: Found | undefined;
  #plan: Extent & { endpoints: FoundEndpoint[] } = {
    endpoints: [],
    faults: [],
    reorderBudget: REORDER_BUDGET,
  };
  #cancel: AbortController | undefined;

  constructor(
    private readonly tab: TabContext,
    private readonly player: Player,
  ) {}

  discover(key: ScenarioKey, ignored: string[], pages: number): Promise<void> {
    const view: StartingView = {
      ...{ name: key.name, phase: 'discovering', ignored, crawl: pages, pages: [] },
      ...{ endpoints: [], notices: [], total: 0, live: false },
    };
    return this.#ownTab(view, 'choosing', async (signal) => {
      this.#found = undefined;
      const { run, site, library } = await this.player.prepare(key);
      const start = await discover(selfContained(run.scenario, library), {
        host: this.#hostFor(key),
        site,
        ignored,
        signal,
      });
      const crawled = await crawl(start, {
        ...{ pages, site, signal, host: this.#hostFor(A_PAGE) },
        onPlan: (planned) => this.#update({ pages: structuredClone([...planned]) }),
      });
      const { discoveries } = crawled;
      const endpoints = discoveries.flatMap((discovery) => discovery.endpoints);
      this.#found = { key, scenario: start.scenario, discoveries, endpoints };
      this.#update({
        endpoints: endpoints.map(toListed),
        notices: [
          ...(discoveries.every(({ isLoginOnly }) => isLoginOnly) ? [LOGIN_ONLY] : []),
          ...describeUnsweptFunctions(discoveries),
          ...describeCrawlGaps(crawled.pages, pages),
        ],
      });
    });
  }

  run(places: Places, { live, ...extent }: Extent & Pick<SweepPlan, 'live'>): Promise<void> {
    const { discoveries, endpoints: all, view } = this.#requireFound();
    const endpoints = chooseByPlace(all, places);
    const total = pairsOf(endpoints, extent.faults).length;
    const onResult = (result: SweepResult): void => {
      this.results.push(result);
      this.#update({ done: this.results.length });
    };
    return this.#ownTab({ ...view, phase: 'sweeping', total, live }, 'done', (signal) => {
      this.#plan = { ...extent, endpoints };
      return sweep(discoveries, { ...this.#plan, live, onResult }, signal);
    });
  }

  report(failOn: Verdict[]): SweepReport {
    const { scenario, endpoints, view } = this.#requireFound();
    const { done, total, notices, pages } = view;
    const { endpoints: chosen, ...extent } = this.#plan;
    return {
      ...{ ...extent, scenario, endpoints, chosen, pages, results: this.results, failOn },
      notices: [
        ...(done < total ? [describeStop(done, total)] : []),
        ...notices,
        ...describeGaps(chosen, extent),
      ],
    };
  }

  /** The run is ended too, since it may be waiting for a page load or for the user. */
  async cancel(): Promise<void> {
    if (!this.#cancel) return;
    this.#cancel.abort();
    await this.player.end('abort');
  }

  scenarioOf(index: number): Scenario {
    return scenarioOfResult(this.#requireFound().scenario, this.#requireResult(index));
  }

  /** Puts the tab into a result's state. A crawled page needs no scenario to sign in, since the tab is. */
  show(index: number): Promise<void> {
    const [{ discoveries, key }, result] = [this.#requireFound(), this.#requireResult(index)];
    const discovery = discoveries.find(({ page }) => page === result.page) as Discovery;
    const replay = this.view?.live ? undefined : replayOf(discovery);
    return this.player.jump(key, undefined, {
      scenario: scenarioOfResult(discovery.scenario, result),
      replay,
    });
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

  #requireResult(index: number): SweepResult {
    const result = this.results[index];
    if (!result) throw new InputError('That result went with its sweep');
    return result;
  }

  #requireFound(): Found & { view: SweepView } {
    if (!this.#found || !this.view) throw new InputError('Find the endpoints first');
    return { ...this.#found, view: this.view };
  }
}
