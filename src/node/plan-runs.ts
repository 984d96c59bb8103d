import { InputError } from '../base/errors.ts';
import type { Rule } from '../rules/rule.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { omittedStartOf } from '../session/describe-stored.ts';
import type { ReplayOptions } from '../session/replay/replay.ts';
import { gapsOf, type Session } from '../session/session.ts';
import { type BrowserSource, requireServer } from './browser-source.ts';
import { choose, firstUrl, includesUnknown } from './choose-scenarios.ts';
import { readPublished } from './published.ts';
import { readRules, readScenario, readSession, type ScenarioSource } from './read-inputs.ts';

export interface RunChoices {
  baseUrl?: string;
  /** A rules file. */
  rules?: string;
  /** A session or a HAR file. */
  replay?: string;
  replayScope: ReplayOptions['scope'];
  /** Plays a session against the real server. */
  live?: boolean;
  grep?: string;
  until?: string;
}

export interface PlannedRun {
  scenario: Scenario;
  /** Those that `include` can name. */
  library: Scenario[];
  rules: Rule[];
  baseUrl: string | undefined;
  isPublished: boolean;
  /** What answers in the server's place. */
  answers: Session | undefined;
  /** Set if the scenario is that session's own. */
  actionTimes: number[] | undefined;
  /** What its file or session lacks, or has and this run does without. */
  cautions: string[];
}

/**
 * Reads the files and checks all that can be checked before a browser has started. Gives the function that
 * completes the plan, which may have to ask the app for its scenarios.
 */
export async function planRuns(
  files: string[],
  choices: RunChoices,
): Promise<(source: BrowserSource) => Promise<PlannedRun[]>> {
  if (files.length === 0 && !choices.baseUrl)
    throw new InputError('Name scenario files, or give --base-url to play those that the app publishes');
  const sources = new Map<Scenario, ScenarioSource>();
  for (const file of files) {
    const source = await readScenario(file);
    sources.set(source.scenario, source);
  }
  const given = [...sources.keys()];
  const rules = choices.rules ? await readRules(choices.rules) : [];
  const replayed = choices.replay ? await readSession(choices.replay) : undefined;
  const sessionOf = (scenario: Scenario): Session | undefined => replayed ?? sources.get(scenario)?.session;
  const baseUrlOf = (scenario: Scenario): string | undefined => choices.baseUrl ?? sessionOf(scenario)?.site;
  const answersFor = (scenario: Scenario): Session | undefined =>
    choices.live ? undefined : sessionOf(scenario);

  const asksApp = files.length === 0 || includesUnknown(given);
  const servers = asksApp
    ? [choices.baseUrl]
    : choose(given, given, choices, baseUrlOf)
        .filter((scenario) => !answersFor(scenario) || choices.replayScope === 'api')
        .map((scenario) => baseUrlOf(scenario) ?? firstUrl(scenario, given));
  for (const address of new Set(servers)) if (address?.startsWith('http')) await requireServer(address);

  return async (source) => {
    const published = asksApp && choices.baseUrl ? await readPublished(source, choices.baseUrl) : [];
    if (files.length === 0 && published.length === 0)
      throw new InputError(`The app at ${choices.baseUrl} publishes an empty list of scenarios`);
    const library = [...given, ...published];
    return choose(files.length > 0 ? given : published, library, choices, baseUrlOf).map((scenario) => ({
      ...{ scenario, library, rules },
      baseUrl: baseUrlOf(scenario),
      isPublished: published.includes(scenario),
      answers: answersFor(scenario),
      cautions: [
        ...(sources.get(scenario)?.omissions ?? []),
        ...gapsOf(sessionOf(scenario)),
        ...(choices.live ? omittedStartOf(sessionOf(scenario)) : []),
      ],
      actionTimes: replayed ? undefined : sources.get(scenario)?.actionTimes,
    }));
  };
}
