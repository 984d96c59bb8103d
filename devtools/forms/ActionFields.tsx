import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { stringifyJson } from '../../src/base/json.ts';
import { type Action, faultOf } from '../../src/rules/action.ts';
import { CORRUPTIONS } from '../../src/rules/corruptions.ts';
import { NETWORK_ERRORS } from '../../src/rules/network-errors.ts';
import { CALL_PRESETS, PRESETS } from '../../src/rules/presets.ts';
import { THROTTLING_PRESETS } from '../../src/rules/throttling.ts';
import { BodyField } from './BodyField.tsx';
import { CloseFields } from './connection-forms.tsx';
import { useDraft } from './draft.ts';
import { CheckField, MoreFields, NumberField, SelectField, TextField } from './fields.tsx';
import {
  CallAnswerFields,
  CallCorruptFields,
  CallRewriteFields,
  CallStageField,
} from './function-fields.tsx';
import { PairsField } from './PairsField.tsx';

interface ActionForm {
  label: string;
  initial: Action;
  Fields(): JSX.Element | null;
}

const FORMS: Record<Action['type'], ActionForm> = {
  block: { label: 'Block', initial: { type: 'block' }, Fields: () => null },
  hold: { label: 'Hold', initial: { type: 'hold' }, Fields: StageField },
  fail: { label: 'Fail', initial: { type: 'fail' }, Fields: () => <FailFields Stage={StageField} /> },
  respond: { label: 'Respond', initial: { type: 'respond', status: 500 }, Fields: RespondFields },
  delay: { label: 'Delay', initial: { type: 'delay', ms: 2000 }, Fields: DelayFields },
  throttle: {
    label: 'Throttle',
    initial: { type: 'throttle', ...THROTTLING_PRESETS['3G'] },
    Fields: () => <ThrottlingFields path="action" />,
  },
  rewrite: { label: 'Rewrite', initial: { type: 'rewrite' }, Fields: RewriteFields },
  corrupt: { label: 'Corrupt', initial: { type: 'corrupt', mode: 'malformed-json' }, Fields: CorruptFields },
  close: { label: 'Close', initial: { type: 'close' }, Fields: () => <CloseFields path="action." /> },
};

/** What some of them are called, and take, for a message. */
const MESSAGE_FORMS: Partial<Record<Action['type'], Partial<ActionForm>>> = {
  block: { label: 'Drop' },
  hold: { Fields: () => null },
  fail: { label: 'Cut', Fields: () => null },
  rewrite: { Fields: () => <BodyChangeFields label="New data" /> },
};

/** The actions that a function can have, and how their forms differ. */
const CALL_FORMS: Partial<Record<Action['type'], Partial<ActionForm>>> = {
  block: {},
  hold: { Fields: CallStageField },
  fail: { Fields: () => <FailFields Stage={CallStageField} /> },
  respond: { initial: { type: 'respond' }, Fields: CallAnswerFields },
  delay: {},
  rewrite: { Fields: CallRewriteFields },
  corrupt: { initial: { type: 'corrupt', mode: 'empty-arrays' }, Fields: CallCorruptFields },
};

export function ActionFields(): JSX.Element {
  const draft = useDraft();
  // Fields keep what was typed in them, so a new action needs new fields.
  const [generation, setGeneration] = useState(0);
  const type = draft.get('action.type') as Action['type'];
  const isForMessages = draft.get('match.message') !== undefined;
  const isForCalls = draft.get('match.call') !== undefined;
  const presets = isForCalls ? CALL_PRESETS : PRESETS;
  const formOf = (name: Action['type']): ActionForm => ({
    ...FORMS[name],
    ...(isForMessages && MESSAGE_FORMS[name]),
    ...(isForCalls && CALL_FORMS[name]),
  });
  const offered = (Object.keys(FORMS) as Action['type'][]).filter((name) => {
    const { onMessage, onRequest, onResponse } = faultOf({ type: name });
    return (
      name === type || (isForCalls ? CALL_FORMS[name] : isForMessages ? onMessage : (onRequest ?? onResponse))
    );
  });
  const { Fields } = formOf(type);
  const start = (action: Action | undefined): void => {
    if (action) draft.set('action', action);
    setGeneration(generation + 1);
  };
  const problem = draft.problems.value.find(({ field }) => field === 'action');
  return (
    <>
      <div class="field">
        <label for="action-type">Action</label>
        <div class="pair">
          <select
            id="action-type"
            value={type}
            onChange={({ currentTarget }) => start(formOf(currentTarget.value as Action['type']).initial)}
          >
            {offered.map((name) => (
              <option key={name} value={name}>
                {formOf(name).label}
              </option>
            ))}
          </select>
          <select
            key={generation}
            aria-label="Preset"
            hidden={isForMessages}
            onChange={({ currentTarget }) => start(presets[currentTarget.selectedIndex - 1]?.action)}
          >
            <option>Presets</option>
            {presets.map(({ name }) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </div>
      </div>
      <Fields key={generation} />
      {problem && <p class="caution">This action {problem.message}</p>}
    </>
  );
}

function StageField(): JSX.Element {
  const options: [string, unknown][] = [
    ['Request: before the server sees it', undefined],
    ['Response: after the server has done the work', 'response'],
  ];
  return <SelectField label="Stage" path="action.stage" options={options} />;
}

function FailFields({ Stage }: { Stage(): JSX.Element }): JSX.Element {
  return (
    <>
      <SelectField
        label="Error"
        path="action.error"
        options={Object.entries(NETWORK_ERRORS).map(([name, { words }]) => [words, name])}
      />
      <Stage />
    </>
  );
}

const BODY_KINDS = { json: 'JSON', body: 'Text', base64: 'Base64' } as const;
type BodyKind = keyof typeof BODY_KINDS;

function RespondFields(): JSX.Element {
  const draft = useDraft();
  const [kind, setKind] = useState(
    () =>
      (Object.keys(BODY_KINDS) as BodyKind[]).find((each) => draft.get(`action.${each}`) !== undefined) ??
      'json',
  );
  const [setAside] = useState(() => new Map<BodyKind, unknown>());
  const switchTo = (next: BodyKind): void => {
    const value = draft.get(`action.${kind}`);
    setAside.set(kind, value);
    draft.set(`action.${kind}`, undefined);
    draft.set(
      `action.${next}`,
      setAside.get(next) ?? (kind === 'json' && next === 'body' ? stringifyJson(value, 2) : undefined),
    );
    setKind(next);
  };
  return (
    <>
      <NumberField label="Status" path="action.status" placeholder="200" />
      <PairsField label="Headers" path="action.headers" />
      <div class="field">
        <label for="body-kind">Body format</label>
        <select
          id="body-kind"
          value={kind}
          onChange={({ currentTarget }) => switchTo(currentTarget.value as BodyKind)}
        >
          {Object.entries(BODY_KINDS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </div>
      <BodyField key={kind} label="Body" path={`action.${kind}`} kind={kind === 'json' ? 'json' : 'text'} />
      <CheckField label="Add CORS headers" path="action.cors" byDefault />
    </>
  );
}

function DelayFields(): JSX.Element {
  return (
    <>
      <NumberField label="Delay (ms)" path="action.ms" />
      <NumberField label="Jitter (ms)" path="action.jitterMs" hint="Up to this much shorter or longer" />
    </>
  );
}

export function ThrottlingFields({ path }: { path: string }): JSX.Element {
  return (
    <>
      <NumberField label="Download (kbit/s)" path={`${path}.downloadKbps`} />
      <NumberField label="Upload (kbit/s)" path={`${path}.uploadKbps`} />
      <NumberField label="Latency (ms)" path={`${path}.latencyMs`} />
    </>
  );
}

function RewriteFields(): JSX.Element {
  const corsOptions: [string, unknown][] = [
    ['As the server sent them', undefined],
    ['Allow the page', true],
    ['Remove them', false],
  ];
  return (
    <>
      <MoreFields title="Change the request" paths={['action.request']}>
        <TextField
          label="New URL"
          path="action.request.url"
          hint="An origin alone keeps the path and query"
        />
        <TextField label="New method" path="action.request.method" />
        <PairsField label="Request headers" path="action.request.headers" removable />
        <BodyField label="Request body" path="action.request.body" kind="text" />
      </MoreFields>
      <MoreFields title="Change the response" paths={['action.response']}>
        <NumberField label="New status" path="action.response.status" />
        <PairsField label="Response headers" path="action.response.headers" removable />
        <BodyChangeFields label="Response body" />
        <SelectField label="CORS headers" path="action.response.cors" options={corsOptions} />
      </MoreFields>
    </>
  );
}

function BodyChangeFields({ label }: { label: string }): JSX.Element {
  return (
    <>
      <BodyField label={label} path="action.response.body" kind="text" />
      <BodyField
        label="Merge JSON"
        path="action.response.mergeJson"
        kind="json"
        hint="Merged into the body, key by key"
      />
    </>
  );
}

function CorruptFields(): JSX.Element {
  return (
    <SelectField
      label="Turn it into"
      path="action.mode"
      options={Object.entries(CORRUPTIONS).map(([mode, { words }]) => [words, mode])}
    />
  );
}
