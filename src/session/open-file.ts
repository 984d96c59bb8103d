import { InputError } from '../rules/input-error.ts';
import { isJsonObject } from '../rules/json.ts';
import type { Rule } from '../rules/rule.ts';
import { parseRulesFile, RULES_FORMAT } from '../rules/rules-file.ts';
import { parseScenario } from '../scenario/parse-scenario.ts';
import { SCENARIO_FORMAT, type Scenario } from '../scenario/scenario.ts';
import { readJson } from './read-json.ts';

export type OpenedFile = { kind: 'rules'; rules: Rule[] } | { kind: 'scenario'; scenario: Scenario };

/** Opens any supported file, telling the formats apart by content. */
export function openFile(bytes: Uint8Array): OpenedFile {
  const data = readJson(bytes);
  if (isJsonObject(data) && data.format === RULES_FORMAT)
    return { kind: 'rules', rules: parseRulesFile(data) };
  if (isJsonObject(data) && data.format === SCENARIO_FORMAT)
    return { kind: 'scenario', scenario: parseScenario(data) };
  throw new InputError([
    {
      field: 'format',
      message: `must be "${RULES_FORMAT}" or "${SCENARIO_FORMAT}". This is not a file that Faultline opens`,
    },
  ]);
}
