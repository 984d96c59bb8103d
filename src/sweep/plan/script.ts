import type { RuleInput } from '../../rules/rule.ts';
import { actsOnApp } from '../../scenario/commands/run-command.ts';
import type { CommandData, Scenario, Step } from '../../scenario/scenario.ts';

/** How to change a scenario so that it leads to a fault. Actions go by their numbers, from 1. */
export interface Script {
  /** The last action to take. What the scenario expects after it may well not come true. */
  actions: number;
  /** From this action on, the user is quick: nothing is waited for. It is the last one by default. */
  from?: number;
  /** Armed ahead of the scenario's own. */
  rules?: RuleInput[];
  /** Right before and right after the action `from`. */
  before?: CommandData[];
  after?: CommandData[];
  /** A step of their own, at the end. */
  last: CommandData[];
}

/** Longer than a sweep waits for a retry. */
export const WAIT_MS = 40_000;
export const IDLE: CommandData = { type: 'waitForIdle', timeout: WAIT_MS };

/** The scenario must have its includes written in. */
export function applyScript(scenario: Scenario, script: Script, lastStep: Omit<Step, 'do'>): Scenario {
  const { actions, from = actions, rules = [], before = [], after = [], last } = script;
  let taken = 0;
  const change = (command: CommandData): CommandData[] => {
    if (taken === actions) return [];
    if (command.type === 'include') {
      const included = command.scenario as Scenario;
      const end = included.steps.findIndex(({ name }) => name === command.until) + 1 || undefined;
      const steps = changeAll(included.steps.slice(0, end));
      return [{ ...command, until: undefined, scenario: { ...included, steps } }];
    }
    if (!actsOnApp(command)) return taken >= from && isWait(command) ? [] : [command];
    if (++taken < from) return [command];
    return taken === from ? [...before, hurried(command), ...after] : [hurried(command)];
  };
  const changeAll = (steps: Step[]): Step[] =>
    steps.flatMap((step) => (taken === actions ? [] : { ...step, do: step.do.flatMap(change) }));

  // A scenario that opens no page starts with a reload, which is no action of its own.
  const opening =
    from === 0 && before.length > 0 ? [{ name: 'the page loads', do: [...before, ...after] }] : [];
  return {
    ...scenario,
    rules: [...rules, ...(scenario.rules ?? [])],
    steps: [...opening, ...changeAll(scenario.steps), { ...lastStep, do: last }],
  };
}

/** It does not wait for its own outcome, which may be held. */
function hurried(command: CommandData): CommandData {
  if (command.type === 'call') return { ...command, await: false };
  return 'assertedEvents' in command ? { ...command, assertedEvents: undefined } : command;
}

function isWait({ type }: CommandData): boolean {
  return /^(wait|expect|capture)/.test(type);
}
