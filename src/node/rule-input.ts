import { InputError } from '../base/errors.ts';
import { isJsonObject } from '../base/json.ts';
import { fromProgramValue } from '../base/program-values.ts';
import { parseRule, type Rule } from '../rules/rule.ts';
import { endpoint } from '../scenario/builder/faults.ts';
import type { CommandData } from '../scenario/scenario.ts';
import type { Target } from './attach-types.ts';

const METHOD_FOR_COMMAND = new Map<unknown, string>([
  ['disarm', 'disarm'],
  ['conditions', 'setConditions'],
  ['release', 'release'],
  ['waitForHeld', 'waitForHeld'],
]);

/** Reads a rule, whose match may be written as `GET /api/todos`, or the builder's command that arms one. */
export function readRule(input: unknown): Rule {
  const data = fromProgramValue(input);
  if (!isJsonObject(data)) return parseRule(data);
  const rule = 'type' in data && !('action' in data && data.type !== 'arm') ? ruleOfCommand(data) : data;
  return parseRule(rule.match ? { ...rule, match: endpoint(rule.match as Target) } : rule);
}

/** The ids that the builder's `restore` or `disarm` names. None means all. */
export function idsToDisarm(command: CommandData): unknown[] | undefined {
  if (command?.type !== 'disarm')
    throw new InputError('disarm takes a rule’s id, or the builder’s restore(…)');
  const ids = command.id ?? command.rule;
  return ids === undefined ? undefined : [ids].flat();
}

/** A scope means nothing where there are no steps. */
function ruleOfCommand({
  type,
  scope: _scope,
  timeout: _timeout,
  as: _as,
  ...rule
}: Record<string, unknown>): Record<string, unknown> {
  if (type === 'arm') return rule;
  const method = METHOD_FOR_COMMAND.get(type);
  throw new InputError(
    `arm takes a rule, or the builder’s hold, block, sabotage or arm, and this has the type "${type}"${method ? `. Use the method ${method}` : ''}`,
  );
}
