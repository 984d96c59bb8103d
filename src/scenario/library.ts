import { InputError, messageOf } from '../base/errors.ts';
import { isJsonObject } from '../base/json.ts';
import { parseScenario } from './parse-scenario.ts';
import type { CommandData, Scenario, Step } from './scenario.ts';

/** Includes can multiply, so a small file could otherwise stand for an endless run. */
const MOST_COMMANDS = 100_000;

export interface Published {
  scenarios: Scenario[];
  /** One line for each that could not be read. */
  problems: string[];
}

/** Reads an app's list. One bad scenario does not hide the others. */
export function readPublished(list: unknown): Published {
  if (!Array.isArray(list)) return { scenarios: [], problems: ['The app’s "scenarios" must be a list'] };
  const scenarios = new Map<string, Scenario>();
  const problems = list.flatMap((data, index) => {
    try {
      const scenario = parseScenario(data);
      if (scenarios.has(scenario.name)) throw new InputError('name: is used twice');
      scenarios.set(scenario.name, scenario);
      return [];
    } catch (error) {
      return `${isJsonObject(data) && typeof data.name === 'string' ? data.name : `Scenario ${index + 1}`}: ${messageOf(error)}`;
    }
  });
  return { scenarios: [...scenarios.values()], problems };
}

/** The steps up to and with the named one; all of them if none is named. */
export function stepsThrough({ name, steps }: Scenario, last?: string): Step[] {
  const index = last === undefined ? steps.length - 1 : steps.findIndex((step) => step.name === last);
  if (index >= 0) return steps.slice(0, index + 1);
  throw new InputError(
    `"${name}" has no step "${last}". Its steps are: ${steps.map((step) => step.name).join(', ')}`,
  );
}

export function includedScenario(reference: unknown, library: readonly Scenario[]): Scenario {
  if (typeof reference !== 'string') return reference as Scenario;
  const found = library.find(({ name }) => name === reference);
  if (found) return found;
  throw new InputError(
    `There is no scenario "${reference}" to include. There are: ${library.map(({ name }) => name).join(', ') || 'none'}`,
  );
}

/** Every command that playing through a step would run, includes unfolded. Refuses a cycle. */
export function allCommands(scenario: Scenario, library: readonly Scenario[], last?: string): CommandData[] {
  const commands: CommandData[] = [];
  let visited = 0;
  const visit = (current: Scenario, until: string | undefined, parents: string[]): void => {
    const chain = [...parents, current.name];
    if (parents.includes(current.name))
      throw new InputError(`Scenarios include each other in a cycle: ${chain.join(' → ')}`);
    commands.push(...(current.rules ?? []).map((rule): CommandData => ({ type: 'arm', ...rule })));
    for (const command of stepsThrough(current, until).flatMap((step) => step.do)) {
      if (++visited > MOST_COMMANDS)
        throw new InputError(
          `"${scenario.name}" unfolds to over ${MOST_COMMANDS.toLocaleString('en')} commands`,
        );
      if (command.type !== 'include') commands.push(command);
      else
        visit(
          includedScenario(command.scenario, library),
          typeof command.until === 'string' ? command.until : undefined,
          chain,
        );
    }
  };
  visit(scenario, last, []);
  return commands;
}

/** The scenario with those that it includes by name written into it, so that it can travel alone. */
export function selfContained(scenario: Scenario, library: readonly Scenario[]): Scenario {
  const inline = (command: CommandData): CommandData =>
    command.type === 'include'
      ? { ...command, scenario: selfContained(includedScenario(command.scenario, library), library) }
      : command;
  return { ...scenario, steps: scenario.steps.map((step) => ({ ...step, do: step.do.map(inline) })) };
}
