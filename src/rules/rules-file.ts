import * as v from 'valibot';
import { InputError } from '../base/errors.ts';
import { isJsonObject } from '../base/json.ts';
import { LIMITS } from '../base/limits.ts';
import { parse, refuseNewerVersion } from '../base/parse.ts';
import { type Rule, RuleSchema } from './rule.ts';

export const RULES_FORMAT = 'faultline.rules';
const VERSION = 1;

export const RulesFileSchema = v.object({
  $schema: v.optional(v.string()),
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
