import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { closeDialog } from './dialogs.ts';

interface DialogProps {
  title: string;
  submitLabel: string;
  disabled?: boolean;
  /** Stands before the buttons. */
  footer?: ComponentChildren;
  children: ComponentChildren;
  onSubmit(): void;
}

export function Dialog({
  title,
  submitLabel,
  disabled,
  footer,
  children,
  onSubmit,
}: DialogProps): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opened = element.current;
    const opener = document.activeElement;
    opened?.showModal();
    return () => {
      opened?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);

  const submit = (event: Event): void => {
    event.preventDefault();
    onSubmit();
  };
  // DevTools would take Escape to open its drawer.
  const keepEscape = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') event.stopPropagation();
  };
  return (
    <dialog ref={element} aria-label={title} onCancel={closeDialog} onKeyDown={keepEscape}>
      <form onSubmit={submit} noValidate>
        <h2>{title}</h2>
        <div class="dialog-body">{children}</div>
        <footer>
          <div class="grow">{footer}</div>
          <button type="button" onClick={closeDialog}>
            Cancel
          </button>
          <button type="submit" class="primary" disabled={disabled}>
            {submitLabel}
          </button>
        </footer>
      </form>
    </dialog>
  );
}
