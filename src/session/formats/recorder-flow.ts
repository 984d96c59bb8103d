import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { isJsonObject } from '../../base/json.ts';
import { parse } from '../../base/parse.ts';
import { AnyJsonObject, Double } from '../../base/schemas.ts';
import { allCommands } from '../../scenario/library.ts';
import { hasCustomRequest } from '../../scenario/navigation.ts';
import { commandProblems, parseScenario, under } from '../../scenario/parse-scenario.ts';
import { RECORDER_STEPS } from '../../scenario/recorder-schema.ts';
import { referencePaths } from '../../scenario/references.ts';
import type { CommandData, Scenario } from '../../scenario/scenario.ts';
import { scenarioOf } from '../../scenario/scenario.ts';
import { groupIntoSteps } from '../group-steps.ts';
import type { Omissions } from './omissions.ts';

/** Recorder skips a custom step that no extension claims, so our own commands can ride along in one. */
const CUSTOM_NAME = 'faultline';
const LONGEST_TIMEOUT_MS = 30_000;

const FlowSchema = v.object({
  title: v.string(),
  timeout: v.optional(Double),
  steps: v.pipe(v.array(AnyJsonObject), v.nonEmpty('must have at least one step')),
});

/** One command for each Recorder step. */
export function parseFlow(data: unknown): Scenario {
  const { title, timeout, steps } = parse(FlowSchema, data);
  const commands = steps.map((step) =>
    step.type === 'customStep' && step.name === CUSTOM_NAME && isJsonObject(step.parameters)
      ? step.parameters
      : step,
  );
  const problems = commands.flatMap((command, index) => under(`steps[${index}]`, commandProblems(command)));
  if (problems.length > 0) throw new InputError(problems);
  return parseScenario({
    ...scenarioOf(title.trim() || 'Recording', groupIntoSteps(commands as CommandData[])),
    ...(timeout && { timeout }),
  });
}

export function toFlow(scenario: Scenario, baseUrl: string | undefined, omissions: Omissions): object {
  const steps = allCommands(scenario, []).map((command) => {
    const isPlainNavigation = command.type === 'navigate' && !hasCustomRequest(command);
    const isRecorders =
      isPlainNavigation || RECORDER_STEPS.some(({ entries }) => entries.type.literal === command.type);
    const hasList = command.type === 'change' && Array.isArray(command.value);
    if (!isRecorders || hasList || referencePaths(command).length > 0) {
      omissions.add(`"${command.type}" is kept as a custom step, which Recorder skips`);
      return { type: 'customStep', name: CUSTOM_NAME, parameters: command };
    }
    const step =
      typeof command.timeout === 'number'
        ? { ...command, timeout: Math.max(1, Math.min(command.timeout || Infinity, LONGEST_TIMEOUT_MS)) }
        : command;
    switch (step.type) {
      case 'navigate': {
        const url = URL.parse(String(step.url), baseUrl)?.href;
        if (!url) omissions.add('A relative URL stays relative, and Recorder needs a whole one');
        return { ...step, url: url ?? step.url, assertedEvents: [{ type: 'navigation' }] };
      }
      case 'click':
      case 'doubleClick':
        return { offsetX: 4, offsetY: 4, ...step };
      case 'setViewport':
        return { deviceScaleFactor: 1, isMobile: false, hasTouch: false, isLandscape: false, ...step };
      default:
        return step;
    }
  });
  return { title: scenario.name, steps };
}
