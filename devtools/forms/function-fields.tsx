import type { JSX } from 'preact';
import { CORRUPTIONS } from '../../src/rules/corruptions.ts';
import { allEndpoints } from '../endpoints/endpoint-store.ts';
import { BodyField } from './BodyField.tsx';
import { useDraft } from './draft.ts';
import { Field, NumberField, SelectField } from './fields.tsx';

// The fields of a rule for a `faultable` function.

/** An empty name stays in the draft, since without one the rule would be for every request. */
export function FunctionNameField(): JSX.Element {
  const draft = useDraft();
  const names = allEndpoints.value.rows.flatMap(({ endpoint }) => endpoint?.call ?? []);
  return (
    <Field label="Function" path="match.call" hint="The name given to faultable. * matches any characters">
      {(control) => (
        <>
          <input
            {...control}
            type="text"
            class="data"
            list="function-names"
            spellcheck={false}
            autocomplete="off"
            value={String(draft.get('match.call'))}
            onInput={({ currentTarget }) => draft.set('match.call', currentTarget.value)}
          />
          <datalist id="function-names">
            {names.map((name) => (
              <option key={name} value={name} />
            ))}
          </datalist>
        </>
      )}
    </Field>
  );
}

export function CallStageField(): JSX.Element {
  const options: [string, unknown][] = [
    ['Before the function runs', undefined],
    ['After it has done its work', 'response'],
  ];
  return <SelectField label="Stage" path="action.stage" options={options} />;
}

export function CallAnswerFields(): JSX.Element {
  const isText = useDraft().get('action.body') !== undefined;
  return (
    <>
      <BodyField
        label="Result"
        path={isText ? 'action.body' : 'action.json'}
        kind={isText ? 'text' : 'json'}
        hint={isText ? undefined : 'JSON. Leave it empty for undefined'}
      />
      <NumberField
        label="Status"
        path="action.status"
        placeholder="200"
        hint="From 400, the call throws an error that has the result’s fields"
      />
    </>
  );
}

export function CallRewriteFields(): JSX.Element {
  return (
    <>
      <BodyField
        label="New arguments"
        path="action.request.body"
        kind="text"
        hint='A JSON list, such as ["Milk", 2]'
      />
      <BodyField label="New result" path="action.response.body" kind="text" hint="JSON" />
      <BodyField
        label="Merge JSON"
        path="action.response.mergeJson"
        kind="json"
        hint="Merged into the result, key by key"
      />
    </>
  );
}

export function CallCorruptFields(): JSX.Element {
  const modes = ['empty-arrays', 'null-fields'] as const;
  return (
    <SelectField
      label="Turn it into"
      path="action.mode"
      options={modes.map((mode) => [CORRUPTIONS[mode].words, mode])}
    />
  );
}
