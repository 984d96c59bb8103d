import * as v from 'valibot';
import { parse } from '../base/parse.ts';
import { randomId } from '../base/random.ts';
import { Count, Double, fields, Text } from '../base/schemas.ts';
import { type Action, ActionSchema, refusalOf } from './action.ts';
import { type Match, MatchSchema } from './match-schema.ts';

const WhenSchema = fields({
  skip: v.optional(Count),
  times: v.optional(v.pipe(Count, v.minValue(1, 'must be at least 1'))),
  probability: v.optional(
    v.pipe(Double, v.minValue(0, 'must be from 0 to 1'), v.maxValue(1, 'must be from 0 to 1')),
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

/** Refuses an action that cannot be done to what the match picks. */
export function actionFitsMatch<Fields extends { match: Match; action: Action }>(): v.RawCheckAction<Fields> {
  return v.rawCheck(({ dataset, addIssue }) => {
    if (!dataset.typed) return;
    const { match, action } = dataset.value;
    const message = refusalOf(action, match.message ? 'message' : match.call ? 'call' : 'request');
    const at = {
      type: 'object',
      origin: 'value',
      input: dataset.value,
      key: 'action',
      value: action,
    } as const;
    if (message) addIssue({ message, path: [at] });
  });
}

export const RuleSchema = v.pipe(fields(RULE_FIELDS), actionFitsMatch());

export type Rule = v.InferOutput<typeof RuleSchema>;
export type RuleInput = v.InferInput<typeof RuleSchema>;
export type When = v.InferOutput<typeof WhenSchema>;

export function parseRule(input: unknown): Rule {
  return parse(RuleSchema, input);
}
