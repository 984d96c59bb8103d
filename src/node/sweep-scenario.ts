import { InputError } from '../base/errors.ts';
import type { Endpoint } from '../rules/endpoints/endpoint.ts';
import type { RunFactory } from '../runtime/create-run.ts';
import { selfContained } from '../scenario/library.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { isFlaw, type SweepResult } from '../sweep/judge/results.ts';
import { pageScenario } from '../sweep/plan/fault-scenario.ts';
import { parseBaseline } from '../sweep/report/baseline.ts';
import { discover } from '../sweep/run/discover.ts';
import { type SweepPlan, sweep } from '../sweep/run/sweep.ts';
import { type BrowserSource, requireServer } from './browser-source.ts';
import { choose, firstUrl, includesUnknown } from './choose-scenarios.ts';
import { openJson } from './files.ts';
import { createRunInBrowser } from './page-run.ts';
import { readPublished } from './published.ts';
import { readScenario } from './read-inputs.ts';

export interface SweepChoices {
  baseUrl?: string;
  /** The name of one that the app publishes. */
  scenario?: string;
  /** A file of earlier results, whose flaws are accepted. */
  baseline?: string;
}

export interface SweepTarget {
  /** With its includes written in. */
  scenario: Scenario;
  site: string;
  baseUrl: string | undefined;
  isPublished: boolean;
  isKnown(result: SweepResult): boolean;
}

export interface SweepOptions extends Omit<SweepPlan, 'endpoints'> {
  onEndpoints(endpoints: Endpoint[]): void;
}

/**
 * Reads the files and checks all that can be checked before a browser has started. Gives the function that
 * finds the scenario, which may have to ask the app for it.
 */
export async function planSweep(
  file: string | undefined,
  choices: SweepChoices,
): Promise<(source: BrowserSource) => Promise<SweepTarget>> {
  const read = file === undefined ? undefined : await readScenario(file);
  const isKnown = choices.baseline ? await openJson(choices.baseline, parseBaseline) : () => false;
  const baseUrl = choices.baseUrl ?? read?.session?.site;
  const given = read?.scenario ?? (baseUrl && pageScenario(baseUrl));
  if (!given) throw new InputError('Name a scenario file, or give --base-url to sweep that page');
  const asksApp = baseUrl !== undefined && (choices.scenario !== undefined || includesUnknown([given]));
  if (!asksApp) choose([given], [given], {}, () => baseUrl);
  const site = URL.parse(baseUrl ?? firstUrl(given, [given]) ?? '')?.origin;
  if (!site?.startsWith('http'))
    throw new InputError(`"${given.name}" names no site, so it needs --base-url`);
  await requireServer(site);

  return async (source) => {
    const published = asksApp ? await readPublished(source, baseUrl) : [];
    const scenario =
      choices.scenario === undefined ? given : published.find(({ name }) => name === choices.scenario);
    if (!scenario)
      throw new InputError(
        `The app has no scenario "${choices.scenario}". It has: ${published.map(({ name }) => name).join(', ')}`,
      );
    return {
      scenario: selfContained(scenario, published),
      site,
      baseUrl,
      isPublished: scenario !== given,
      isKnown,
    };
  };
}

/** Sweeps every endpoint that the scenario calls, each run in a fresh context. */
export async function sweepScenario(
  source: BrowserSource,
  { scenario, site, baseUrl, isPublished, isKnown }: SweepTarget,
  { onEndpoints, onRun, ...plan }: SweepOptions,
): Promise<SweepResult[]> {
  const { signal } = new AbortController();
  const createRun: RunFactory = (each, setup) =>
    createRunInBrowser(source, each, { ...setup, baseUrl, isPublished });
  const discovery = await discover(createRun, scenario, site, signal);
  const { endpoints } = discovery;
  onEndpoints(endpoints);
  if (endpoints.length === 0) return [];
  const acceptKnown = (result?: SweepResult): void => {
    if (result && isFlaw(result) && isKnown(result)) result.accepted = true;
    onRun?.(result);
  };
  return sweep(createRun, discovery, { ...plan, endpoints, onRun: acceptKnown }, signal);
}
