import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError, messageOf } from '../../src/base/errors.ts';
import { Dialog } from '../shell/Dialog.tsx';
import { closeDialog } from '../shell/dialogs.ts';
import { type Draft, DraftContext } from './draft.ts';

interface FormProps<Output> {
  title: string;
  submitLabel: string;
  draft: Draft<Output>;
  footer?: ComponentChildren;
  children: ComponentChildren;
  onSubmit(output: Output): Promise<unknown>;
}

/** Stays open, with all that was typed, until its data is valid and has been taken. */
export function Form<Output>({
  draft,
  footer,
  children,
  onSubmit,
  ...dialog
}: FormProps<Output>): JSX.Element {
  const [refusal, setRefusal] = useState<{ of: unknown; message: string }>();
  const submit = async (): Promise<void> => {
    try {
      const output = draft.output.value;
      if (output === undefined) throw new InputError(draft.problems.value);
      await onSubmit(output);
      closeDialog();
    } catch (error) {
      setRefusal({ of: draft.data.value, message: messageOf(error) });
      const field = document.querySelector<HTMLElement>('dialog [aria-invalid="true"]');
      field?.closest('details')?.setAttribute('open', '');
      field?.focus();
    }
  };
  const failure = refusal && refusal.of === draft.data.value && (
    <span class="failure" role="alert">
      {refusal.message}
    </span>
  );
  return (
    <Dialog {...dialog} footer={failure || footer} onSubmit={submit}>
      <DraftContext.Provider value={draft}>{children}</DraftContext.Provider>
    </Dialog>
  );
}
