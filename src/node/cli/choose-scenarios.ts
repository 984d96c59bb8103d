import { InputError } from '../../base/errors.ts';
import type { Rule } from '../../rules/rule.ts';
import { allCommands, stepsThrough } from '../../scenario/library.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { Session } from '../../session/session.ts';
import { toScenario } from '../../session/to-scenario.ts';
import type { BrowserSource } from '../browser-source.ts';
import { openPath } from '../files.ts';
import { readPublishedBy } from '../stage.ts';

/** A scenario to play, and the session that it was drawn from, if any. */
export async function readScenario(file: string): Promise<{ scenario: Scenario; session?: Session }> {
  const opened = await openPath(file);
  if (opened.kind === 'rules')
    throw new InputError(`${file}: these are rules, not a scenario. Pass them with --rules`);
  return opened.kind === 'session'
    ? { scenario: toScenario(opened.session).scenario, session: opened.session }
    : opened;
}

export async function readSession(file: string): Promise<Session> {
  const opened = await openPath(file);
  if (opened.kind !== 'session')
    throw new InputError(`${file}: --replay takes a session or a HAR, and this is a ${opened.kind} file`);
  return opened.session;
}

export async function readRules(file: string): Promise<Rule[]> {
  const opened = await openPath(file);
  if (opened.kind !== 'rules')
    throw new InputError(`${file}: --rules takes a rules file, and this is a ${opened.kind}`);
  return opened.rules;
}

export async function readApp(source: BrowserSource, baseUrl: string): Promise<Scenario[]> {
  const page = await source.newPage();
  const { scenarios, problems } = await readPublishedBy(page, baseUrl).finally(() => source.closePage(page));
  if (problems.length > 0) throw new InputError(problems.join('; '));
  return scenarios;
}

/** Whether some `include` names a scenario that only the app could have. */
export function includesStrangers(scenarios: Scenario[]): boolean {
  const isStranger = (name: unknown): boolean =>
    typeof name === 'string' && !scenarios.some((scenario) => scenario.name === name);
  return scenarios.some(({ steps }) =>
    steps.some((step) =>
      step.do.some((command) => command.type === 'include' && isStranger(command.scenario)),
    ),
  );
}

/** Those that fit `--grep` and have the `--until` step, once they are known to be playable. */
export function choose(
  all: Scenario[],
  library: Scenario[],
  { grep, until }: { grep?: string; until?: string },
  baseUrlOf: (scenario: Scenario) => string | undefined,
): Scenario[] {
  const named = all.filter(
    ({ name }) => grep === undefined || name.includes(grep) || asRegExp(grep)?.test(name),
  );
  const [first] = named;
  if (!first)
    throw new InputError(
      `No scenario's name matches "${grep ?? ''}". There are: ${all.map(({ name }) => name).join(', ') || 'none'}`,
    );
  const chosen = named.filter(({ steps }) => until === undefined || steps.some(({ name }) => name === until));
  if (chosen.length === 0 && named.length === 1) stepsThrough(first, until);
  if (chosen.length === 0) throw new InputError(`No scenario has a step "${until}"`);
  for (const scenario of chosen) {
    const url = firstUrl(scenario, library, until);
    if (!baseUrlOf(scenario) && !URL.canParse(url ?? ''))
      throw new InputError(`"${scenario.name}" opens ${url ?? 'no page'}, so it needs --base-url`);
  }
  return chosen;
}

export function firstUrl(scenario: Scenario, library: Scenario[], until?: string): string | undefined {
  const url = allCommands(scenario, library, until).find((command) => command.type === 'navigate')?.url;
  // What a reference stands for is not known yet.
  return typeof url === 'object' ? 'about:blank' : url;
}

function asRegExp(source: string): RegExp | undefined {
  try {
    return new RegExp(source);
  } catch {
    return undefined;
  }
}
