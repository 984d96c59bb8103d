import { computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type * as v from 'valibot';
import { InputError, type Problem } from '../../src/base/errors.ts';
import { isJsonObject } from '../../src/base/json.ts';
import { parse } from '../../src/base/parse.ts';

/** Data being edited, addressed by the same dotted paths that the schema's problems name. */
export class Draft<Output = unknown> {
  readonly data: Signal<unknown>;
  /** Present while the data is valid. */
  readonly output: ReadonlySignal<Output | undefined>;
  readonly problems: ReadonlySignal<Problem[]>;
  /** Problems of text that could not even become data, by path. */
  readonly #unreadable = signal<Record<string, string | undefined>>({});

  constructor(schema: v.GenericSchema<unknown, Output>, initial: unknown) {
    this.data = signal(initial);
    const checked = computed((): { output?: Output; problems: Problem[] } => {
      const problems = Object.entries(this.#unreadable.value).flatMap(([field, message]) =>
        message ? { field, message } : [],
      );
      try {
        const output = parse(schema, this.data.value);
        return problems.length > 0 ? { problems } : { output, problems };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { problems: [...problems, ...error.problems] };
      }
    });
    this.output = computed(() => checked.value.output);
    this.problems = computed(() => checked.value.problems);
  }

  get(path: string): unknown {
    return path
      .split('.')
      .reduce((value, key) => (isJsonObject(value) ? value[key] : undefined), this.data.value);
  }

  /** Setting `undefined` removes the field, and with it any object that it leaves empty. */
  set(path: string, value: unknown, unreadable?: string): void {
    this.data.value = withValue(this.data.value, path.split('.'), value) ?? {};
    const others = Object.entries(this.#unreadable.value).filter(([field]) => !isWithin(field, path));
    this.#unreadable.value = { ...Object.fromEntries(others), [path]: unreadable };
  }

  problemAt(path: string): string | undefined {
    const problem = this.problems.value.find(({ field }) => isWithin(field, path));
    const inner = problem?.field.slice(path.length).replace(/^\./, '');
    return problem && `${inner && !inner.startsWith('[') ? inner : 'This'} ${problem.message}`;
  }
}

export const DraftContext = createContext<Draft | undefined>(undefined);

export function useDraft(): Draft {
  const draft = useContext(DraftContext);
  if (!draft) throw new Error('A field needs a Form around it');
  return draft;
}

function isWithin(field: string, path: string): boolean {
  return field === path || field.startsWith(`${path}.`) || field.startsWith(`${path}[`);
}

function withValue(data: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const object = isJsonObject(data) ? data : {};
  const entries = Object.entries({ ...object, [key]: withValue(object[key], rest, value) }).filter(
    ([, each]) => each !== undefined,
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
