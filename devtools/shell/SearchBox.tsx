import type { Signal } from '@preact/signals';
import type { JSX } from 'preact';

export function SearchBox({
  label,
  title,
  text,
}: {
  label: string;
  title?: string;
  text: Signal<string>;
}): JSX.Element {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      title={title}
      value={text.value}
      onInput={({ currentTarget }) => {
        text.value = currentTarget.value;
      }}
    />
  );
}

/** Whether every word of the search is in the text. */
export function hasWords(text: string, search: string): boolean {
  const lower = text.toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lower.includes(word));
}
