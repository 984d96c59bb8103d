import { stringifyJson } from '../../base/json.ts';
import type { Action } from '../../rules/action.ts';
import { type Endpoint, matchOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { actsOnApp } from '../../scenario/commands/run-command.ts';
import { type CommandData, type Scenario, type Step, scenarioOf } from '../../scenario/scenario.ts';
import { redactFile } from '../../session/redaction/redact-file.ts';
import type { SweepResult } from '../judge/results.ts';
import { SWEEP_FAULTS } from './faults.ts';

/** Longer than a sweep waits for a retry. */
const WAIT_MS = 40_000;
const PAGE = 'page';

/** "Reload this page", as a scenario. */
export function pageScenario(url: string): Scenario {
  return scenarioOf(PAGE, [{ name: 'load', do: [{ type: 'navigate', url }] }]);
}

/** For a title. */
export function subjectOf({ name, steps }: Scenario): string {
  const first = steps[0]?.do[0];
  return name === PAGE && first?.type === 'navigate' && typeof first.url === 'string' ? first.url : name;
}

/** With a rule on the endpoint for each action, under its key as the id, ahead of the scenario's own rules. */
export function withRules(scenario: Scenario, endpoint: Endpoint, actions: Record<string, Action>): Scenario {
  const rules = Object.entries(actions).map(([id, action]) => ({ id, match: matchOf(endpoint), action }));
  return { ...scenario, rules: [...rules, ...(scenario.rules ?? [])] };
}

/** A scenario that ends in a result's state. The swept one must have its includes written in. */
export function scenarioOfResult(swept: Scenario, result: SweepResult): Scenario {
  const { actions, calls, isEndless } = result.reach;
  const call: CommandData = { type: 'waitForRequest', match: matchOf(result), timeout: WAIT_MS };
  const idle: CommandData = { type: 'waitForIdle', timeout: WAIT_MS };
  const last: Step = {
    name: `under ${result.fault}`,
    description: `${result.verdict}: ${result.evidence}`,
    do: [...Array.from({ length: calls }, () => call), ...(isEndless ? [] : [idle])],
  };
  const scenario = withRules(swept, result, { swept: SWEEP_FAULTS[result.fault] });
  return {
    ...scenario,
    name: `${swept.name}: ${nameOf(result).replaceAll('/', ' ')} ${result.fault}`.replace(/ +/g, ' '),
    steps: [...upTo(swept.steps, { actions }), last],
  };
}

/** For what is passed around, as a report is. */
export function withoutSecrets(scenario: Scenario): Scenario {
  return redactFile({ kind: 'scenario', scenario }).data.scenario;
}

export function scenarioFileOf(swept: Scenario, result: SweepResult): string {
  return `${stringifyJson(scenarioOfResult(swept, result), 2)}\n`;
}

/** The steps as far as the last action that was taken. What the scenario expects after it may well not come true. */
function upTo(steps: Step[], left: { actions: number }): Step[] {
  const cut = (command: CommandData): CommandData[] => {
    if (left.actions === 0) return [];
    if (command.type === 'include') {
      const included = command.scenario as Scenario;
      const end = included.steps.findIndex(({ name }) => name === command.until) + 1 || undefined;
      return [
        {
          ...command,
          until: undefined,
          scenario: { ...included, steps: upTo(included.steps.slice(0, end), left) },
        },
      ];
    }
    if (actsOnApp(command)) left.actions--;
    return [left.actions === 0 && command.type === 'call' ? { ...command, await: false } : command];
  };
  return steps.flatMap((step) => (left.actions === 0 ? [] : { ...step, do: step.do.flatMap(cut) }));
}
