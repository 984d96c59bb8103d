import type { JSX } from 'preact';

interface SwitchProps {
  id?: string;
  label: string;
  on: boolean;
  disabled?: boolean;
  onChange(on: boolean): void;
}

/** Moves only when its owner says so, and so never shows a state that the worker lacks. */
export function Switch({ id, label, on, disabled, onChange }: SwitchProps): JSX.Element {
  return (
    <button
      id={id}
      type="button"
      role="switch"
      class="switch"
      aria-label={label}
      aria-checked={on}
      disabled={disabled}
      onClick={() => onChange(!on)}
    />
  );
}
