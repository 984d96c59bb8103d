import * as v from 'valibot';
import { parse } from '../base/parse.ts';
import { randomId } from '../base/random.ts';
import { Count, Double, fields, Text } from '../base/schemas.ts';
import { ActionSchema } from './action.ts';
import { MatchSchema } from './match-schema.ts';

const WhenSchema = fields({
  skip: v.optional(Count),
  times: v.optional(v.pipe(Count, v.minValue(1, 'must be at least 1'))),
  probability: v.optional(
    v.pipe(
      Double,
      v.check((chance) => chance >= 0 && chance <= 1, 'must be from 0 to 1'),
    ),
  ),
  seed: v.optional(v.pipe(Double, v.safeInteger('must be a whole number'))),
});

export const RULE_FIELDS = {
  id: v.optional(Text, randomId),
  label: v.optional(v.string()),
  enabled: v.optional(v.boolean(), true),
  match: MatchSchema,
  when: v.optional(WhenSchema),
  action: ActionSchema,
};

export const RuleSchema = fields(RULE_FIELDS);

export type Rule = v.InferOutput<typeof RuleSchema>;
export type RuleInput = v.InferInput<typeof RuleSchema>;
export type When = v.InferOutput<typeof WhenSchema>;

export function parseRule(input: unknown): Rule {
  return parse(RuleSchema, input);
}
