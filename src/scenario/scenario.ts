import type { JsonObject } from '../base/json.ts';
import type { RuleInput } from '../rules/rule.ts';
import type { CommandInput } from './command-schema.ts';
import type { WithRefs } from './references.ts';

export const SCENARIO_FORMAT = 'faultline.scenario';
export const SCENARIO_VERSION = 1;

type Unresolved<Command> = Command extends unknown
  ? { [Key in keyof Command]: Key extends 'type' ? Command[Key] : WithRefs<Command[Key]> }
  : never;

/** A command as it is written, references and all. */
export type CommandData = Unresolved<CommandInput>;

export interface Step {
  name: string;
  description?: string;
  do: CommandData[];
}

export interface Scenario {
  format: typeof SCENARIO_FORMAT;
  version: typeof SCENARIO_VERSION;
  /** What comes before the last "/" is its group. */
  name: string;
  description?: string;
  /** For each command that has none of its own, in milliseconds. */
  timeout?: number;
  /** Their first values. An `include`'s arguments replace them. */
  variables?: JsonObject;
  /** Armed from the start. */
  rules?: RuleInput[];
  steps: Step[];
}

export function scenarioOf(name: string, steps: Step[]): Scenario {
  return { format: SCENARIO_FORMAT, version: SCENARIO_VERSION, name, steps };
}

/** The value of `?scenario=` that opens a step. */
export function stepAddress(scenario: string, step: string): string {
  return `${scenario}.${step}`;
}

export function scenarioQuery(address: string): string {
  return `scenario=${encodeURIComponent(address).replaceAll('%2F', '/')}`;
}

export function stepLink(base: string, scenario: string, step: string): string {
  const url = new URL(base);
  url.search = scenarioQuery(stepAddress(scenario, step));
  return url.href;
}

export function groupOf(scenario: string): string {
  return scenario.slice(0, Math.max(0, scenario.lastIndexOf('/')));
}
