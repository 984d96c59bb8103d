import { InputError } from '../base/errors.ts';
import { allCommands, stepsThrough } from '../scenario/library.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** Whether some `include` names a scenario that only the app could have. */
export function includesUnknown(scenarios: Scenario[]): boolean {
  const isUnknown = (name: unknown): boolean =>
    typeof name === 'string' && !scenarios.some((scenario) => scenario.name === name);
  return scenarios.some(({ steps }) =>
    steps.some((step) =>
      step.do.some((command) => command.type === 'include' && isUnknown(command.scenario)),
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
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
