import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.ts';
import { parseJson, stringifyJson } from '../../src/base/json.ts';
import { reportError } from '../../src/ui/toasts.ts';
import { useDraft } from './draft.ts';
import { Field, type FieldProps } from './fields.tsx';

interface BodyFieldProps extends FieldProps {
  /** `json` stores the parsed value and refuses anything else. Text that looks like JSON is only marked. */
  kind: 'text' | 'json';
}

export function BodyField({ kind, ...field }: BodyFieldProps): JSX.Element {
  const draft = useDraft();
  const onChange = (text: string): void => {
    if (kind === 'text' || text.trim() === '')
      return draft.set(field.path, (kind === 'text' && text) || undefined);
    try {
      draft.set(field.path, parseJson(text));
    } catch (error) {
      draft.set(field.path, draft.get(field.path), `is not valid JSON: ${messageOf(error)}`);
    }
  };
  const [initial] = useState(() => {
    const value = draft.get(field.path);
    return kind === 'text' ? String(value ?? '') : (stringifyJson(value, 2) ?? '');
  });
  return (
    <Field {...field}>{() => <Editor label={field.label} initial={initial} onChange={onChange} />}</Field>
  );
}

function Editor({
  label,
  initial,
  onChange,
}: {
  label: string;
  initial: string;
  onChange(text: string): void;
}): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const mounted = import('./code-editor.ts').then(
      ({ mountEditor }) => parent.current && mountEditor(parent.current, label, initial, onChange),
    );
    mounted.catch(reportError);
    return () => void mounted.then((editor) => editor?.destroy());
  }, []);
  return <div class="editor" ref={parent} />;
}
