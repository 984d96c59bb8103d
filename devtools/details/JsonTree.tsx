import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Json } from '../../src/base/json.ts';
import { LongList } from '../../src/ui/LongList.tsx';

const PREVIEW_LENGTH = 80;

interface JsonTreeProps {
  value: Json;
  name?: string;
  depth?: number;
}

/** Branches are built when opened, so a large body costs only what is in sight. */
export function JsonTree({ value, name, depth = 0 }: JsonTreeProps): JSX.Element {
  const [open, setOpen] = useState(depth < 2);
  const label = name !== undefined && <span class="key">{name}: </span>;
  if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) {
    return (
      <div class="json leaf data">
        {label}
        <span class={typeof value === 'string' ? 'string' : 'literal'}>{JSON.stringify(value)}</span>
      </div>
    );
  }
  const entries = Object.entries(value);
  return (
    <details class="json data" open={open} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary class="clip">
        {label}
        <span class="muted">
          {Array.isArray(value) ? `Array(${value.length})` : `{${open ? '…' : preview(entries)}}`}
        </span>
      </summary>
      {open && (
        <LongList label={name ?? 'JSON'} items={entries}>
          {([key, child]) => (
            <li key={key}>
              <JsonTree name={key} value={child} depth={depth + 1} />
            </li>
          )}
        </LongList>
      )}
    </details>
  );
}

function preview(entries: [string, Json][]): string {
  const brief = (value: Json): string =>
    typeof value === 'object' && value !== null ? '…' : JSON.stringify(value);
  return entries
    .slice(0, 5)
    .map(([key, value]) => `${key}: ${brief(value)}`)
    .join(', ')
    .slice(0, PREVIEW_LENGTH);
}
