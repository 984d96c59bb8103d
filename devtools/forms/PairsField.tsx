import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { groupByName } from '../../src/base/lists.ts';
import type { HeaderChanges } from '../../src/rules/headers.ts';
import { IconButton } from '../../src/ui/Icon.tsx';
import { useDraft } from './draft.ts';
import { Field, type FieldProps } from './fields.tsx';

interface Pair {
  key: number;
  name: string;
  value: string | null;
}

let nextKey = 0;

/** Names and values, as for headers. With `removable`, a name can be marked for removal instead. */
export function PairsField({ removable, ...field }: FieldProps & { removable?: boolean }): JSX.Element {
  const draft = useDraft();
  const [pairs, setPairs] = useState(() => toPairs((draft.get(field.path) ?? {}) as HeaderChanges));
  const store = (next: Pair[]): void => {
    setPairs(next);
    const unnamed = next.some(({ name, value }) => name.trim() === '' && value);
    draft.set(field.path, toRecord(next), unnamed ? 'has a value with no name' : undefined);
  };
  const change = (key: number, changes: Partial<Pair>): void =>
    store(pairs.map((pair) => (pair.key === key ? { ...pair, ...changes } : pair)));

  return (
    <Field {...field}>
      {({ id, ...control }) => (
        <>
          {pairs.map(({ key, name, value }) => (
            <div key={key} class="pair">
              <input
                class="data"
                aria-label={`${field.label} name`}
                placeholder="Name"
                spellcheck={false}
                value={name}
                onInput={({ currentTarget }) => change(key, { name: currentTarget.value })}
              />
              {/* An input would swallow a pasted line break instead of letting it be refused. */}
              <textarea
                {...control}
                aria-invalid={
                  control['aria-invalid'] && (!name || draft.problemAt(`${field.path}.${name}`) !== undefined)
                }
                class="data"
                aria-label={`${field.label} value`}
                placeholder={value === null ? 'Removed' : 'Value'}
                spellcheck={false}
                disabled={value === null}
                value={value ?? ''}
                onInput={({ currentTarget }) => change(key, { value: currentTarget.value })}
              />
              {removable && (
                <IconButton
                  icon="block"
                  label="Strip this header"
                  pressed={value === null}
                  onClick={() => change(key, { value: value === null ? '' : null })}
                />
              )}
              <IconButton
                icon="close"
                label="Delete this line"
                onClick={() => store(pairs.filter((pair) => pair.key !== key))}
              />
            </div>
          ))}
          <button
            id={id}
            type="button"
            class="link"
            aria-label={`Add to ${field.label}`}
            onClick={() => store([...pairs, { key: nextKey++, name: '', value: '' }])}
          >
            Add
          </button>
        </>
      )}
    </Field>
  );
}

function toPairs(record: HeaderChanges): Pair[] {
  return Object.entries(record).flatMap(([name, values]) =>
    [values].flat().map((value) => ({ key: nextKey++, name, value })),
  );
}

function toRecord(pairs: Pair[]): Record<string, unknown> | undefined {
  const named = pairs.filter(({ name }) => name.trim() !== '');
  return named.length > 0 ? groupByName(named.map(({ name, value }) => [name, value])) : undefined;
}
