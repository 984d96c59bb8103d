import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { isJsonObject, type Json, type JsonObject, stringifyJson } from '../../src/base/json.ts';
import { unescapeKey } from '../../src/base/long-number.ts';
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
  if (!isBranch(value) || Object.keys(value).length === 0) {
    return (
      <div class="json leaf data">
        {label}
        <span class={typeof value === 'string' ? 'string' : 'literal'}>{stringifyJson(value)}</span>
      </div>
    );
  }
  const entries = Object.entries(value).map(([key, child]): [string, Json] => [unescapeKey(key), child]);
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

function isBranch(value: Json): value is Json[] | JsonObject {
  return Array.isArray(value) || isJsonObject(value);
}

function preview(entries: [string, Json][]): string {
  const brief = (value: Json): string => (isBranch(value) ? '…' : stringifyJson(value));
  return entries
    .slice(0, 5)
    .map(([key, value]) => `${key}: ${brief(value)}`)
    .join(', ')
    .slice(0, PREVIEW_LENGTH);
}
