import { unlessAborted } from '../base/until.ts';
import { nameOf } from '../rules/endpoints/endpoint.ts';
import { type Crawl, type CrawlOptions, crawl } from '../sweep/crawl/crawl.ts';
import { describeCrawlGaps } from '../sweep/crawl/crawl-plan.ts';
import type { SweepResult, Verdict } from '../sweep/judge/results.ts';
import { REORDER_BUDGET } from '../sweep/plan/budget.ts';
import { chooseEndpoints, type EndpointChoice, isWorthListing } from '../sweep/plan/choose-endpoints.ts';
import { describeGaps, type Extent, pairsOf } from '../sweep/plan/estimate.ts';
import type { SweepFault } from '../sweep/plan/faults.ts';
import type { FoundEndpoint } from '../sweep/plan/find-endpoints.ts';
import { describeUnsweptFunctions } from '../sweep/plan/unswept-functions.ts';
import { describeStop, type SweepReport } from '../sweep/report/report.ts';
import { CleanRunError } from '../sweep/run/clean-run.ts';
import { discover } from '../sweep/run/discover.ts';
import { type SweepPlan, sweep } from '../sweep/run/sweep.ts';
import type { BrowserSource } from './browser-source.ts';
import { addCertificateAdvice } from './certificates.ts';
import type { SweepTarget } from './plan-sweep.ts';
import { sweepHosts } from './sweep-hosts.ts';

export interface SweepSettings extends EndpointChoice {
  faults: readonly SweepFault[];
  failOn: readonly Verdict[];
  ignore?: string[];
  live?: boolean;
  workers?: number;
  /** How many pages to visit, with the start page. */
  crawl?: number;
  reorderBudget?: number;
}

const LOGIN_ONLY =
  'All that was found is a login page. Give --storage-state, or a scenario that signs in, to sweep the app behind it.';

/** A sweep whose endpoints have been found, with each run in a fresh context. */
export class SweepRun {
  readonly chosen: FoundEndpoint[];
  readonly notices: string[];
  readonly total: number;
  readonly #endpoints: FoundEndpoint[];
  readonly #extent: Extent;
  readonly #results: SweepResult[] = [];

  private constructor(
    private readonly found: Crawl,
    private readonly target: SweepTarget,
    private readonly settings: SweepSettings,
    warnings: string[],
  ) {
    const { faults, reorderBudget = REORDER_BUDGET } = settings;
    this.#extent = { faults, reorderBudget };
    this.#endpoints = found.discoveries
      .flatMap(({ endpoints }) => endpoints)
      .filter((each) => isWorthListing(each, faults));
    const { chosen, notices } = chooseEndpoints(this.#endpoints, settings);
    this.chosen = chosen;
    this.total = pairsOf(chosen, faults).length;
    this.notices = [
      ...target.omissions.map((omission) => `${omission}.`),
      ...warnings,
      ...(found.discoveries.every(({ isLoginOnly }) => isLoginOnly) ? [LOGIN_ONLY] : []),
      ...describeUnsweptFunctions(found.discoveries),
      ...describeCrawlGaps(found.pages, settings.crawl),
      ...notices,
      ...describeGaps(chosen, this.#extent),
    ];
    if (this.total === 0)
      this.notices.push('There was nothing to sweep, so this says nothing about the app.');
  }

  /** Makes the first clean run, and one of each page that it crawls. */
  static async discover(
    source: BrowserSource,
    target: SweepTarget,
    settings: SweepSettings,
    signal: AbortSignal,
    onPlan: CrawlOptions['onPlan'] = () => undefined,
  ): Promise<SweepRun> {
    const { scenario, site } = target;
    const { crawl: pages = 1, ignore: ignored = [] } = settings;
    const warnings = new Set<string>();
    const hosts = sweepHosts(source, target, pages > 1, (warning) => warnings.add(warning));
    source.openPagesAhead();
    const discovering = discover(scenario, { host: hosts.start, site, signal, ignored }).then((start) =>
      crawl(start, { pages, site, host: hosts.crawled, signal, onPlan }),
    );
    const found = await unlessAborted(discovering, signal).catch((error: unknown) => {
      if (error instanceof CleanRunError) addCertificateAdvice(error, [...warnings]);
      throw error;
    });
    return new SweepRun(found, target, settings, [...warnings]);
  }

  get isComplete(): boolean {
    return this.#results.length === this.total;
  }

  /** So far. Its results are in the order of their endpoints and faults, whichever run ended first. */
  get report(): SweepReport {
    const { chosen, target, found, settings, notices, total } = this;
    const names = chosen.map(({ endpoint }) => nameOf(endpoint));
    const rankOf = (result: SweepResult): number =>
      names.indexOf(nameOf(result)) * settings.faults.length + settings.faults.indexOf(result.fault);
    return {
      ...{ scenario: target.scenario, endpoints: this.#endpoints, chosen, pages: found.pages },
      ...{ ...this.#extent, failOn: settings.failOn },
      results: this.#results.toSorted((one, other) => rankOf(one) - rankOf(other)),
      notices: this.isComplete ? notices : [describeStop(this.#results.length, total), ...notices],
    };
  }

  /** Resolves at once when the signal aborts, and the report then has what there is. */
  async play(onResult: SweepPlan['onResult'], signal: AbortSignal): Promise<void> {
    const { live = false, workers } = this.settings;
    const add: SweepPlan['onResult'] = (result, evidence) => {
      // What could not be seen can be accepted too, but not a run that broke off.
      const isAcceptable = result.flaw || (result.verdict === 'inconclusive' && result.pictures);
      if (isAcceptable && this.target.isKnown(result)) result.accepted = true;
      this.#results.push(result);
      onResult(result, evidence);
    };
    const sweeping = sweep(
      this.found.discoveries,
      { ...this.#extent, endpoints: this.chosen, live, workers, onResult: add },
      signal,
    );
    await unlessAborted(sweeping, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
  }
}
