import type { JSX } from 'preact';

export function Spinner({ label }: { label: string }): JSX.Element {
  return <span class="spinner" role="progressbar" aria-label={label} />;
}

export function Problem({
  message,
  onRetry,
}: {
  message: string | undefined;
  onRetry?(): void;
}): JSX.Element | null {
  if (!message) return null;
  return (
    <p class="problem" role="alert">
      <span>{message}</span>
      {onRetry && (
        <button type="button" class="quiet" onClick={onRetry}>
          Try again
        </button>
      )}
    </p>
  );
}
