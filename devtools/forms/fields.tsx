import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { useDraft } from './draft.ts';

export interface FieldProps {
  label: string;
  path: string;
  hint?: string;
}

export interface ControlProps {
  id: string;
  'aria-invalid': boolean;
  'aria-describedby': string;
}

/** A label, a control, and under it the field's problem or else its hint. */
export function Field({
  label,
  path,
  hint,
  children,
}: FieldProps & { children(control: ControlProps): ComponentChildren }): JSX.Element {
  const id = useId();
  const problem = useDraft().problemAt(path);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div>
        {children({ id, 'aria-invalid': problem !== undefined, 'aria-describedby': `${id}-note` })}
        <p id={`${id}-note`} class={problem ? 'failure' : 'muted'}>
          {problem ?? hint}
        </p>
      </div>
    </div>
  );
}

interface TextFieldProps extends FieldProps {
  placeholder?: string;
  secret?: boolean;
  /** From what was typed to what is stored, and back. */
  read?(text: string): unknown;
  write?(value: unknown): string;
}

export function TextField({
  placeholder,
  secret,
  read = (text) => text,
  write = String,
  ...field
}: TextFieldProps): JSX.Element {
  const draft = useDraft();
  const value = draft.get(field.path);
  // What was typed stays on show for as long as it is what the value came from.
  const [typed, setTyped] = useState<{ text: string; value: unknown }>();
  const stored = value === undefined ? '' : write(value);
  const onInput = (text: string): void => {
    const next = text.trim() === '' ? undefined : read(text);
    setTyped({ text, value: next });
    draft.set(field.path, next);
  };
  return (
    <Field {...field}>
      {(control) => (
        <input
          {...control}
          {...(secret ? { type: 'password' } : { type: 'text' })}
          class="data"
          spellcheck={false}
          autocomplete="off"
          placeholder={placeholder}
          value={typed && typed.value === value ? typed.text : stored}
          onInput={({ currentTarget }) => onInput(currentTarget.value)}
        />
      )}
    </Field>
  );
}

/** Text that is no number is stored as it is, for the schema to refuse by name. */
export function NumberField(props: TextFieldProps): JSX.Element {
  return <TextField {...props} read={(text) => (Number.isNaN(Number(text)) ? text : Number(text))} />;
}

export function ListField(props: TextFieldProps): JSX.Element {
  const read = (text: string): unknown => {
    const items = text.split(/[\s,]+/).filter(Boolean);
    return items.length === 1 ? items[0] : items;
  };
  return <TextField {...props} read={read} write={(value) => [value].flat().join(', ')} />;
}

interface SelectProps extends FieldProps {
  options: [label: string, value: unknown][];
}

export function SelectField({ options, ...field }: SelectProps): JSX.Element {
  const draft = useDraft();
  const current = JSON.stringify(draft.get(field.path));
  const index = Math.max(
    0,
    options.findIndex(([, value]) => JSON.stringify(value) === current),
  );
  return (
    <Field {...field}>
      {(control) => (
        <select
          {...control}
          value={options[index]?.[0]}
          onChange={({ currentTarget }) => draft.set(field.path, options[currentTarget.selectedIndex]?.[1])}
        >
          {options.map(([label]) => (
            <option key={label}>{label}</option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({
  byDefault = false,
  ...field
}: FieldProps & { byDefault?: boolean }): JSX.Element {
  const draft = useDraft();
  return (
    <Field {...field}>
      {(control) => (
        <input
          {...control}
          type="checkbox"
          checked={Boolean(draft.get(field.path) ?? byDefault)}
          onChange={({ currentTarget: { checked } }) =>
            draft.set(field.path, checked === byDefault ? undefined : checked)
          }
        />
      )}
    </Field>
  );
}

/** Fields that few need. It starts open if any of them is set. */
export function MoreFields({
  title,
  paths,
  children,
}: {
  title: string;
  paths: string[];
  children: ComponentChildren;
}): JSX.Element {
  const draft = useDraft();
  const [startsOpen] = useState(() => paths.some((path) => draft.get(path) !== undefined));
  return (
    <details class="more" open={startsOpen}>
      <summary>{title}</summary>
      <div>{children}</div>
    </details>
  );
}
