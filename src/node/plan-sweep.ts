import { InputError } from '../base/errors.ts';
import { selfContained } from '../scenario/library.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { SweepResult } from '../sweep/judge/results.ts';
import { pageScenario } from '../sweep/plan/fault-scenario.ts';
import { parseBaseline } from '../sweep/report/baseline.ts';
import { type BrowserSource, requireServer } from './browser-source.ts';
import { choose, firstUrl, includesUnknown } from './choose-scenarios.ts';
import { openJson } from './files.ts';
import { readPublished } from './published.ts';
import type { ScenarioSource } from './read-inputs.ts';

export interface SweepChoices {
  baseUrl?: string;
  /** The name of one that the app publishes. */
  scenario?: string;
  /** Earlier results, whose flaws are accepted, or the path of a file that has them. */
  baseline?: string | object;
}

export interface SweepTarget {
  /** With its includes written in. */
  scenario: Scenario;
  site: string;
  baseUrl: string | undefined;
  isPublished: boolean;
  /** What its file has and the scenario does not play. */
  omissions: string[];
  isKnown(result: SweepResult): boolean;
}

/**
 * Reads the files and checks all that can be checked before a browser has started. Gives the function that
 * finds the scenario, which may have to ask the app for it.
 * @internal
 */
export async function planSweep(
  read: ScenarioSource | undefined,
  choices: SweepChoices,
): Promise<(source: BrowserSource) => Promise<SweepTarget>> {
  // As a script gives it when its variable is not set.
  const baseline = choices.baseline || { results: [] };
  const isKnown =
    typeof baseline === 'string' ? await openJson(baseline, parseBaseline) : parseBaseline(baseline);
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
        `The app has no scenario "${choices.scenario}". It has: ${published.map(({ name }) => name).join(', ') || 'none'}`,
      );
    return {
      scenario: selfContained(scenario, published),
      site,
      baseUrl,
      isPublished: scenario !== given,
      omissions: (scenario === given && read?.omissions) || [],
      isKnown,
    };
  };
}
