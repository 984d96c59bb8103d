import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { IconButton } from './Icon.tsx';
import { attempt, type ToastAction, toast } from './toasts.ts';

const BRIEF_MS = 4000;

function dismiss(): void {
  toast.value = undefined;
}

export function Toast(): JSX.Element {
  const message = toast.value;
  useEffect(() => {
    // An error, or a chance to undo, stays until it is dealt with or replaced.
    if (!message || message.isError || message.isProgress || message.actions || message.details?.length)
      return undefined;
    const timer = setTimeout(dismiss, BRIEF_MS);
    return () => clearTimeout(timer);
  }, [message]);

  const choose = ({ run }: ToastAction): void => {
    dismiss();
    void attempt(run);
  };
  return (
    <div role="status" class="toasts">
      {message && (
        <div
          class={message.isError ? 'toast failure' : 'toast'}
          aria-busy={message.isProgress}
          role={message.isError ? 'alert' : undefined}
        >
          <div class="grow">
            {message.text}
            {message.details?.map((detail) => (
              <p key={detail} class="muted">
                {detail}
              </p>
            ))}
          </div>
          {message.actions?.map((action) => (
            <button key={action.label} type="button" class="link" onClick={() => choose(action)}>
              {action.label}
            </button>
          ))}
          <IconButton icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
