import { unlessAborted } from '../base/until.ts';
import { nameOf } from '../rules/endpoints/endpoint.ts';
import type { SweepResult, Verdict } from '../sweep/judge/results.ts';
import { chooseEndpoints, type EndpointChoice } from '../sweep/plan/choose-endpoints.ts';
import { pairsOf } from '../sweep/plan/estimate.ts';
import type { SweepFault } from '../sweep/plan/faults.ts';
import type { FoundEndpoint } from '../sweep/plan/find-endpoints.ts';
import { describeStop, type SweepReport } from '../sweep/report/report.ts';
import { type Discovery, discover } from '../sweep/run/discover.ts';
import type { SweepHost } from '../sweep/run/observed-run.ts';
import { type SweepPlan, sweep } from '../sweep/run/sweep.ts';
import type { BrowserSource } from './browser-source.ts';
import { createRunInBrowser } from './page-run.ts';
import { readPageScript } from './page-scripts.ts';
import type { SweepTarget } from './plan-sweep.ts';

export interface SweepSettings extends EndpointChoice {
  faults: readonly SweepFault[];
  failOn: readonly Verdict[];
  ignore?: string[];
  live?: boolean;
  workers?: number;
}

const LOGIN_ONLY =
  'All that was found is a login page. Give --storage-state, or a scenario that signs in, to sweep the app behind it.';

/** A sweep whose endpoints have been found, with each run in a fresh context. */
export class SweepRun {
  readonly chosen: FoundEndpoint[];
  readonly notices: string[];
  readonly total: number;
  readonly #results: SweepResult[] = [];

  private constructor(
    private readonly host: SweepHost,
    private readonly discovery: Discovery,
    private readonly target: SweepTarget,
    private readonly settings: SweepSettings,
  ) {
    const { chosen, notices } = chooseEndpoints(discovery.endpoints, settings);
    this.chosen = chosen;
    this.total = pairsOf(chosen, settings.faults).length;
    this.notices = [...(discovery.isLoginOnly ? [LOGIN_ONLY] : []), ...notices];
    if (this.total === 0)
      this.notices.push('There was nothing to sweep, so this says nothing about the app.');
  }

  /** Makes the first clean run. */
  static async discover(
    source: BrowserSource,
    target: SweepTarget,
    settings: SweepSettings,
    signal: AbortSignal,
  ): Promise<SweepRun> {
    const { scenario, site, baseUrl, isPublished } = target;
    const host: SweepHost = {
      createRun: (each, setup) => createRunInBrowser(source, each, { ...setup, baseUrl, isPublished }),
      probeSource: readPageScript('#probe'),
    };
    source.openPagesAhead();
    const discovering = discover(scenario, { host, site, signal, ignored: settings.ignore ?? [] });
    return new SweepRun(host, await unlessAborted(discovering, signal), target, settings);
  }

  get isComplete(): boolean {
    return this.#results.length === this.total;
  }

  /** So far. Its results are in the order of their endpoints and faults, whichever run ended first. */
  get report(): SweepReport {
    const { chosen, discovery, settings, notices, total } = this;
    const names = chosen.map(({ endpoint }) => nameOf(endpoint));
    const rankOf = (result: SweepResult): number =>
      names.indexOf(nameOf(result)) * settings.faults.length + settings.faults.indexOf(result.fault);
    return {
      ...{ scenario: discovery.scenario, endpoints: discovery.endpoints, chosen },
      ...{ faults: settings.faults, failOn: settings.failOn },
      results: this.#results.toSorted((one, other) => rankOf(one) - rankOf(other)),
      notices: this.isComplete ? notices : [describeStop(this.#results.length, total), ...notices],
    };
  }

  /** Resolves at once when the signal aborts, and the report then has what there is. */
  async play(onResult: SweepPlan['onResult'], signal: AbortSignal): Promise<void> {
    const { faults, live = false, workers } = this.settings;
    const add: SweepPlan['onResult'] = (result, evidence) => {
      // What could not be seen can be accepted too, but not a run that broke off.
      const isAcceptable = result.flaw || (result.verdict === 'inconclusive' && result.pictures);
      if (isAcceptable && this.target.isKnown(result)) result.accepted = true;
      this.#results.push(result);
      onResult(result, evidence);
    };
    const sweeping = sweep(
      this.host,
      this.discovery,
      { endpoints: this.chosen, faults, live, workers, onResult: add },
      signal,
    );
    await unlessAborted(sweeping, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
  }
}
