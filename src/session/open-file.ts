import { InputError } from '../base/errors.ts';
import { isJsonObject, type JsonObject } from '../base/json.ts';
import type { Rule } from '../rules/rule.ts';
import { parseRulesFile, RULES_FORMAT } from '../rules/rules-file.ts';
import { parseScenario } from '../scenario/parse-scenario.ts';
import { SCENARIO_FORMAT, type Scenario } from '../scenario/scenario.ts';
import { parseHar } from './formats/har-file.ts';
import { parseFlow } from './formats/recorder-flow.ts';
import { readJson } from './read-json.ts';
import type { Session } from './session.ts';

export type OpenedFile =
  | { kind: 'rules'; rules: Rule[] }
  /** `omissions` name what the file has and the scenario does not play. */
  | { kind: 'scenario'; scenario: Scenario; omissions?: string[] }
  | { kind: 'session'; session: Session };

/** Opens any supported file, telling the formats apart by content. The name serves only to name another tool's HAR. */
export function openFile(bytes: Uint8Array, fileName = 'Recording'): OpenedFile {
  const json = readJson(bytes);
  const data = isJsonObject(json) ? json : {};
  if (data.format === RULES_FORMAT) return { kind: 'rules', rules: parseRulesFile(data) };
  if (data.format === SCENARIO_FORMAT) return { kind: 'scenario', scenario: parseScenario(data) };
  if (isJsonObject(data.log))
    return { kind: 'session', session: parseHar(data, fileName.replace(/(?<=.)\.\w+$/, '')) };
  if (isFlow(data)) return { kind: 'scenario', ...parseFlow(data) };
  const message = `must be "${RULES_FORMAT}" or "${SCENARIO_FORMAT}", and the file is no HAR or Recorder flow either. This is not a file that Faultline opens`;
  throw new InputError([{ field: 'format', message }]);
}

/** One that lacks its title is still told by its steps, so that the error can name what is missing. */
function isFlow({ title, steps }: JsonObject): boolean {
  if (title !== undefined) return steps !== undefined;
  return Array.isArray(steps) && isJsonObject(steps[0]) && 'type' in steps[0];
}
