import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { isJsonObject, stringifyJson, tryParseJson } from '../../src/base/json.ts';
import { TYPE_GROUPS } from '../requests/row-filter.ts';
import { useDraft } from './draft.ts';
import { Field, ListField, MoreFields, TextField } from './fields.tsx';
import { FunctionNameField } from './function-fields.tsx';
import { PairsField } from './PairsField.tsx';

const METHODS = Object.fromEntries(
  ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD'].map((method) => [method, [method]]),
);
const RARE = ['regex', 'types', 'query', 'headers', 'body', 'graphql', 'operation'].map(
  (field) => `match.${field}`,
);

export function MatchFields(): JSX.Element {
  const isForCalls = useDraft().get('match.call') !== undefined;
  return (
    <>
      {!isForCalls && <RequestMatchFields />}
      <SubjectFields />
    </>
  );
}

function RequestMatchFields(): JSX.Element {
  return (
    <>
      <TextField
        label="Path"
        path="match.path"
        placeholder="/api/todos/:id"
        hint=":name is one segment, * is anything"
      />
      <TextField label="URL contains" path="match.url" />
      <ChipsField label="Methods" path="match.methods" groups={METHODS} />
      <MoreFields title="More to match on" paths={RARE}>
        <ListField label="Origin" path="match.origin" placeholder="https://api.example.com" />
        <TextField label="Regex" path="match.regex" hint="RE2, found anywhere in the URL" />
        <ChipsField label="Types" path="match.types" groups={TYPE_GROUPS} />
        <TextField label="GraphQL operation" path="match.graphql" />
        <TextField
          label="Operation"
          path="match.operation"
          hint="A tRPC procedure, a JSON-RPC method, RSC, or action and its id"
        />
        <PairsField label="Query" path="match.query" hint="Repeat a name to require each of its values" />
        <PairsField label="Has headers" path="match.headers" />
        <ContainsField label="Body contains" path="match.body" />
      </MoreFields>
    </>
  );
}

function SubjectFields(): JSX.Element {
  const draft = useDraft();
  const isForMessages = draft.get('match.message') !== undefined;
  const isForCalls = draft.get('match.call') !== undefined;
  const subject = isForCalls
    ? 'call'
    : isForMessages
      ? String(draft.get('match.message.direction') ?? 'in')
      : '';
  // A function and a request share no field, so each keeps its own for when the user goes back.
  const [setAside] = useState(() => new Map<boolean, { match: unknown; action: unknown }>());
  const switchKind = (toCalls: boolean): void => {
    setAside.set(isForCalls, { match: draft.get('match'), action: draft.get('action') });
    const { match, action } = setAside.get(toCalls) ?? {
      match: toCalls ? { call: '' } : {},
      action: { type: 'hold' },
    };
    draft.set('match', match);
    draft.set('action', action);
  };
  const choose = (direction: string): void => {
    if (isForCalls !== (direction === 'call')) switchKind(!isForCalls);
    if (direction === 'call') return;
    draft.set(direction ? 'match.message.direction' : 'match.message', direction || undefined);
    draft.set('action.stage', undefined);
  };
  return (
    <>
      <Field label="Acts on" path="match.message.direction">
        {(control) => (
          <select {...control} value={subject} onChange={({ currentTarget }) => choose(currentTarget.value)}>
            <option value="">The whole request</option>
            <option value="in">Each incoming message</option>
            <option value="out">Each outgoing message</option>
            <option value="call">Calls of a function</option>
          </select>
        )}
      </Field>
      {isForCalls && <FunctionNameField />}
      {isForCalls && <ContainsField label="Arguments contain" path="match.body" />}
      {isForCalls && (
        <ListField label="Origin" path="match.origin" hint="Only for calls from a frame of this origin" />
      )}
      {isForMessages && (
        <TextField
          label="Event"
          path="match.message.event"
          hint="The name of a server-sent or Socket.IO event"
        />
      )}
      {isForMessages && <ContainsField label="Data contains" path="match.message.body" />}
    </>
  );
}

function ContainsField(field: { label: string; path: string }): JSX.Element {
  const readBody = (text: string): unknown => {
    const json = tryParseJson(text);
    return isJsonObject(json) ? json : text;
  };
  const write = (value: unknown): string => (typeof value === 'string' ? value : stringifyJson(value));
  return <TextField {...field} hint="Text, or part of a JSON object" read={readBody} write={write} />;
}

/** None chosen means any. A stored value outside the groups gets a chip of its own. */
function ChipsField({
  groups,
  ...field
}: {
  label: string;
  path: string;
  groups: Readonly<Record<string, readonly string[]>>;
}): JSX.Element {
  const draft = useDraft();
  const chosen = [draft.get(field.path) ?? []].flat().map(String);
  const isOn = (values: readonly string[]): boolean => values.every((value) => chosen.includes(value));
  const covered = Object.values(groups).filter(isOn).flat();
  const others = chosen
    .filter((value) => !covered.includes(value))
    .map((value): [string, string[]] => [value, [value]]);
  const toggle = (values: readonly string[]): void => {
    const rest = chosen.filter((value) => !values.includes(value));
    const next = isOn(values) ? rest : [...rest, ...values];
    draft.set(field.path, next.length > 0 ? next : undefined);
  };
  return (
    <Field {...field}>
      {({ id }) => (
        <fieldset id={id} class="chips" aria-label={field.label}>
          {[...Object.entries(groups), ...others].map(([name, values]) => (
            <button key={name} type="button" aria-pressed={isOn(values)} onClick={() => toggle(values)}>
              {name}
            </button>
          ))}
        </fieldset>
      )}
    </Field>
  );
}
