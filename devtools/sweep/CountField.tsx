import type { JSX } from 'preact';

interface CountFieldProps {
  label: string;
  title: string;
  most: number;
  value: number;
  onChange(value: number): void;
}

/** A whole number from 1. What is typed counts as the nearest one, and is put right on leaving the field. */
export function CountField({ label, title, most, value, onChange }: CountFieldProps): JSX.Element {
  const read = ({ valueAsNumber }: HTMLInputElement): number =>
    Math.min(most, Math.max(1, Math.round(valueAsNumber) || 1));
  return (
    <label class="count" title={title}>
      {label}
      <input
        type="number"
        min={1}
        max={most}
        defaultValue={value}
        onInput={({ currentTarget }) => onChange(read(currentTarget))}
        onBlur={({ currentTarget }) => Object.assign(currentTarget, { valueAsNumber: value })}
      />
    </label>
  );
}
