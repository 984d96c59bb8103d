import * as v from 'valibot';
import { InputError } from './input-error.ts';
import { isJsonObject } from './json.ts';
import { LIMITS } from './limits.ts';
import { parse } from './parse.ts';
import { type Rule, RuleSchema } from './rule.ts';

export const RULES_FORMAT = 'faultline.rules';
const VERSION = 1;

const RulesFileSchema = v.object({
  format: v.literal(RULES_FORMAT),
  version: v.literal(VERSION),
  rules: v.array(RuleSchema),
});

export type RulesFile = v.InferOutput<typeof RulesFileSchema>;

export function toRulesFile(rules: Rule[]): RulesFile {
  return { format: RULES_FORMAT, version: VERSION, rules };
}

export function parseRulesFile(data: unknown): Rule[] {
  refuseNewerVersion(data, VERSION);
  if (isJsonObject(data) && Array.isArray(data.rules)) checkRuleCount(data.rules.length);
  const { rules } = parse(RulesFileSchema, data);
  const seen = new Set<string>();
  for (const [index, { id }] of rules.entries()) {
    if (seen.has(id))
      throw new InputError([{ field: `rules[${index}].id`, message: `"${id}" is used twice` }]);
    seen.add(id);
  }
  return rules;
}

export function checkRuleCount(count: number): void {
  if (count <= LIMITS.rulesPerSite) return;
  const [wanted, limit] = [count, LIMITS.rulesPerSite].map((number) => number.toLocaleString('en'));
  throw new InputError(`That makes ${wanted} rules, and the limit is ${limit} a site`);
}

export function refuseNewerVersion(data: unknown, known: number): void {
  if (!isJsonObject(data) || typeof data.version !== 'number' || data.version <= known) return;
  const message = `is ${data.version}, but this Faultline reads up to ${known}. Update Faultline to open the file`;
  throw new InputError([{ field: 'version', message }]);
}
