import { fromProgramValue, toProgramValue } from '../../base/program-values.ts';
import type { Variables } from '../references.ts';
import {
  type CommandData,
  SCENARIO_FORMAT,
  SCENARIO_VERSION,
  type Scenario,
  type Step,
} from '../scenario.ts';

type Commands = CommandData | CommandData[];

/** They run in this order, however they are written. */
export interface StepParts {
  arrange?: Commands;
  act?: Commands;
  assert?: Commands;
}

export type ScenarioOptions = Pick<Scenario, 'description' | 'timeout' | 'rules'> & { variables?: Variables };

export interface PresetOptions extends ScenarioOptions {
  /** Put before each name, with a "/". */
  group?: string;
  /** The steps that each scenario starts with. */
  opening?: Step[];
}

/** The options may be just the description. */
export type ScenarioBuilder = (name: string, options: ScenarioOptions | string, ...steps: Step[]) => Scenario;

export function step(
  name: string,
  description: string,
  { arrange = [], act = [], assert = [] }: StepParts,
): Step {
  return { name, description, do: [arrange, act, assert].flat() };
}

/** A `scenario` function for a family that shares an opening and defaults. */
export function preset({ group, opening = [], ...defaults }: PresetOptions): ScenarioBuilder {
  return (name, options, ...steps) => {
    const own = typeof options === 'string' ? { description: options } : options;
    const variables = { ...defaults.variables, ...own.variables };
    const rules = [...(own.rules ?? []), ...(defaults.rules ?? [])];
    const data: ScenarioOptions & Omit<Scenario, 'variables'> = {
      format: SCENARIO_FORMAT,
      version: SCENARIO_VERSION,
      name: group ? `${group}/${name}` : name,
      ...defaults,
      ...own,
      ...(Object.keys(variables).length > 0 && { variables }),
      ...(rules.length > 0 && { rules }),
      steps: [...opening, ...steps],
    };
    // Drops each `undefined`, so that the result is what a file would hold. A file has 0 for no time limit.
    const text = JSON.stringify(fromProgramValue(data), (key, value) =>
      key === 'timeout' && value === Infinity ? 0 : value,
    );
    return toProgramValue(JSON.parse(text));
  };
}

export const scenario: ScenarioBuilder = preset({});
