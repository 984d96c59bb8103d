import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import * as v from 'valibot';
import { plural } from '../../src/base/words.ts';
import { describeRule } from '../../src/rules/describe.ts';
import { type Rule, type RuleInput, RuleSchema } from '../../src/rules/rule.ts';
import { ask, status } from '../../src/ui/store.ts';
import { requests } from '../requests/request-store.ts';
import { addRule, saveRule } from '../rules/rule-actions.ts';
import { useAnswer } from '../shell/use-answer.ts';
import { ActionFields } from './ActionFields.tsx';
import { Draft } from './draft.ts';
import { Form } from './Form.tsx';
import { MoreFields, NumberField, TextField } from './fields.tsx';
import { MatchFields } from './MatchFields.tsx';

/** A draft drops an object that has been emptied, and an empty match means every request. */
const RuleDraftSchema = v.pipe(
  v.looseObject({ match: v.optional(v.unknown(), {}) }),
  v.transform((draft): unknown => draft),
  RuleSchema,
);

export function RuleForm({ rule }: { rule: RuleInput }): JSX.Element {
  const [draft] = useState(() => new Draft<Rule>(RuleDraftSchema, withDirection(rule)));
  const isNew = rule.id === undefined;
  return (
    <Form
      title={isNew ? 'New rule' : 'Edit rule'}
      submitLabel="Save"
      draft={draft}
      footer={<Preview rule={draft.output.value} />}
      onSubmit={isNew ? addRule : saveRule}
    >
      <MatchFields />
      <hr />
      <ActionFields />
      <hr />
      <MoreFields title="Schedule and label" paths={['when', 'label']}>
        <NumberField label="Skip" path="when.skip" hint="Let this many calls or messages pass first" />
        <NumberField label="Times" path="when.times" hint="Then fire this many times" />
        <NumberField label="Probability" path="when.probability" placeholder="0 to 1" />
        <NumberField label="Seed" path="when.seed" hint="The same seed picks the same calls" />
        <TextField label="Label" path="label" />
      </MoreFields>
    </Form>
  );
}

/** Or clearing a message's other fields would empty it, and make this a rule for whole requests. */
function withDirection({ match, ...rule }: RuleInput): RuleInput {
  return {
    ...rule,
    match: match.message ? { ...match, message: { direction: 'in', ...match.message } } : match,
  };
}

function Preview({ rule }: { rule: Rule | undefined }): JSX.Element | null {
  const match = rule?.match;
  const { value: count } = useAnswer(
    async () => match && ask('countMatches', { match }),
    [JSON.stringify(match), Math.min(requests.value.size, 1000)],
  );
  if (!rule) return null;
  return (
    <>
      <strong>{describeRule(rule, status.value?.site)}</strong>
      <p class="muted" role="status">
        {count &&
          `Matches ${count.matching.toLocaleString('en')} of ${plural(count.listed, 'listed request')}`}
      </p>
    </>
  );
}
