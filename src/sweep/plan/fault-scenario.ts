import type { Action } from '../../rules/action.ts';
import { type Endpoint, matchOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { actsOnApp } from '../../scenario/commands/run-command.ts';
import { type CommandData, type Scenario, type Step, scenarioOf } from '../../scenario/scenario.ts';
import type { SweepResult } from '../judge/results.ts';
import { SWEEP_FAULTS } from './faults.ts';

export const SWEEP_RULE = 'swept';

/** "Reload this page", as a scenario. */
export function pageScenario(url: string): Scenario {
  return scenarioOf('page', [{ name: 'load', do: [{ type: 'navigate', url }] }]);
}

export function withFault(scenario: Scenario, endpoint: Endpoint, action: Action): Scenario {
  return {
    ...scenario,
    rules: [{ id: SWEEP_RULE, match: matchOf(endpoint), action }, ...(scenario.rules ?? [])],
  };
}

/** A scenario that ends in a result's state. The swept one must have its includes written in. */
export function scenarioOfResult(swept: Scenario, result: SweepResult): Scenario {
  const last: Step = {
    name: `under ${result.fault}`,
    description: `${result.verdict}: ${result.evidence}`,
    do: [{ type: 'waitForRequest', match: matchOf(result) }, { type: 'waitForIdle' }],
  };
  const scenario = withFault(swept, result, SWEEP_FAULTS[result.fault]);
  return {
    ...scenario,
    name: `${swept.name}: ${nameOf(result).replaceAll('/', ' ')} ${result.fault}`.replace(/ +/g, ' '),
    steps: [...upTo(swept.steps, { actions: result.actions }), last],
  };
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
