import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { isJsonObject, type JsonObject } from '../../base/json.ts';
import { parse } from '../../base/parse.ts';
import { AnyJsonObject, Double } from '../../base/schemas.ts';
import { plural } from '../../base/words.ts';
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
const LISTED_NAMES = 20;

const FlowSchema = v.object({
  title: v.string(),
  timeout: v.optional(Double),
  steps: v.pipe(v.array(AnyJsonObject), v.nonEmpty('must have at least one step')),
});

/** One command for each Recorder step. The steps that other tools add, such as Lighthouse's, are left out and named. */
export function parseFlow(data: unknown): { scenario: Scenario; omissions: string[] } {
  const { title, timeout, steps } = parse(FlowSchema, data);
  const commands: JsonObject[] = [];
  const unknownTypes: string[] = [];
  const problems = steps.flatMap((step, index) => {
    const command =
      step.type === 'customStep' && step.name === CUSTOM_NAME && isJsonObject(step.parameters)
        ? step.parameters
        : step;
    const found = commandProblems(command);
    if (command === step && typeof step.type === 'string' && found.some(({ field }) => field === 'type')) {
      unknownTypes.push(step.type);
      return [];
    }
    commands.push(command);
    return under(`steps[${index}]`, found);
  });
  if (problems.length > 0) throw new InputError(problems);
  if (commands.length === 0)
    throw new InputError(`The flow has no step that Faultline can play, only ${listNames(unknownTypes)}`);
  const scenario = parseScenario({
    ...scenarioOf(title.trim() || 'Recording', groupIntoSteps(commands as CommandData[])),
    ...(timeout && { timeout }),
  });
  return { scenario, omissions: describeUnplayed(unknownTypes, commands) };
}

function describeUnplayed(unknownTypes: string[], commands: JsonObject[]): string[] {
  const customNames = commands.flatMap(({ type, name }) => (type === 'customStep' ? String(name) : []));
  return [
    unknownTypes.length > 0 &&
      `Left out ${plural(unknownTypes.length, 'step')} of another tool: ${listNames(unknownTypes)}`,
    customNames.length > 0 &&
      `Kept ${plural(customNames.length, 'custom step')} that Faultline skips: ${listNames(customNames)}`,
  ].filter((line) => line !== false);
}

function listNames(all: string[]): string {
  const names = [...new Set(all)];
  const listed = names.slice(0, LISTED_NAMES).map((name) => JSON.stringify(name.slice(0, 60)));
  return listed.join(', ') + (names.length > LISTED_NAMES ? ` and ${names.length - LISTED_NAMES} more` : '');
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
