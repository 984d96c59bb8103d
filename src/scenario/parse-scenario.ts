import * as v from 'valibot';
import { InputError, type Problem } from '../base/errors.ts';
import { isJsonObject } from '../base/json.ts';
import { parse, refuseNewerVersion } from '../base/parse.ts';
import { AnyJsonObject, fields, Text } from '../base/schemas.ts';
import { RuleSchema } from '../rules/rule.ts';
import { CommandSchema } from './command-schema.ts';
import { COMMON_FIELDS } from './recorder-schema.ts';
import { isRef, referencePaths } from './references.ts';
import { SCENARIO_FORMAT, SCENARIO_VERSION, type Scenario } from './scenario.ts';

/** A scenario but for its commands, which may have references and so are checked one by one. */
export const OutlineSchema = v.object({
  $schema: v.optional(v.string()),
  format: v.literal(SCENARIO_FORMAT),
  version: v.literal(SCENARIO_VERSION),
  name: Text,
  description: v.optional(v.string()),
  timeout: COMMON_FIELDS.timeout,
  variables: v.optional(AnyJsonObject),
  rules: v.optional(v.array(RuleSchema)),
  steps: v.pipe(
    v.array(fields({ name: Text, description: v.optional(v.string()), do: v.array(AnyJsonObject) })),
    v.nonEmpty('must have at least one step'),
  ),
});

/** Checks a scenario and gives it back as it was written. What a reference stands for is checked when it is run. */
export function parseScenario(data: unknown): Scenario {
  refuseNewerVersion(data, SCENARIO_VERSION);
  const { steps, timeout } = parse(OutlineSchema, data);
  const names = new Set<string>();
  const problems = steps.flatMap((step, index): Problem[] => {
    const repeated = names.has(step.name)
      ? [{ field: `steps[${index}].name`, message: `"${step.name}" is used twice` }]
      : [];
    names.add(step.name);
    return [
      ...repeated,
      ...step.do.flatMap((command, position) =>
        under(`steps[${index}].do[${position}]`, commandProblems(command)),
      ),
    ];
  });
  if (problems.length > 0) throw new InputError(problems);
  const scenario = data as Scenario;
  return scenario.timeout === timeout ? scenario : { ...scenario, timeout };
}

export function commandProblems(command: Record<string, unknown>): Problem[] {
  const { type, scenario } = command;
  if (type === 'include' && isRef(scenario))
    return [{ field: 'scenario', message: 'must not be a reference' }];
  const references = referencePaths(command).filter((path) => path !== 'type');
  const isAboutReference = ({ field }: Problem): boolean =>
    references.some((path) => field === path || field.startsWith(`${path}.`));
  return [
    ...problemsOf(() => parse(CommandSchema, command)).filter((problem) => !isAboutReference(problem)),
    ...(type === 'include' && isJsonObject(scenario)
      ? under(
          'scenario',
          problemsOf(() => parseScenario(scenario)),
        )
      : []),
  ];
}

function problemsOf(check: () => unknown): Problem[] {
  try {
    check();
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
}

export function under(parent: string, problems: Problem[]): Problem[] {
  return problems.map(({ field, message }) => ({ field: field ? `${parent}.${field}` : parent, message }));
}
