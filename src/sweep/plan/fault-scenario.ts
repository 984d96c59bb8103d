import { stringifyJson } from '../../base/json.ts';
import type { Action } from '../../rules/action.ts';
import { type Endpoint, matchOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { type Scenario, type Step, scenarioOf } from '../../scenario/scenario.ts';
import { redactFile } from '../../session/redaction/redact-file.ts';
import type { SweepResult } from '../judge/results.ts';
import { applyScript } from './script.ts';

const PAGE = 'page';

/** "Reload this page", as a scenario. */
export function pageScenario(url: string): Scenario {
  return scenarioOf(PAGE, [{ name: 'load', do: [{ type: 'navigate', url }] }]);
}

export function isPageScenario({ name, steps }: Scenario): boolean {
  return name === PAGE && steps.length === 1 && steps[0]?.do.length === 1;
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
  const { script, page, fault, verdict, evidence } = result;
  const lastStep = { name: `under ${fault}`, description: `${verdict}: ${evidence}` };
  const scenario = applyScript(page ? pageScenario(page) : swept, script, lastStep);
  // A crawled page may need the sign-in that the swept scenario makes.
  const opening: Step[] =
    page && !isPageScenario(swept) ? [{ name: 'start', do: [{ type: 'include', scenario: swept }] }] : [];
  return {
    ...scenario,
    name: `${swept.name}: ${nameOf(result).replaceAll('/', ' ')} ${fault}`.replace(/ +/g, ' '),
    steps: [...opening, ...scenario.steps],
  };
}

/** For what is passed around, as a report is. */
export function withoutSecrets(scenario: Scenario): Scenario {
  return redactFile({ kind: 'scenario', scenario }).data.scenario;
}

export function scenarioFileOf(scenario: Scenario): string {
  return `${stringifyJson(scenario, 2)}\n`;
}
