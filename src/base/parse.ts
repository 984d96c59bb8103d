import * as v from 'valibot';
import { InputError, type Problem } from './errors.ts';
import { isJsonObject, nestsDeeperThan } from './json.ts';
import { LIMITS } from './limits.ts';
import { isLongNumber, textOf } from './long-number.ts';

type Issue = v.BaseIssue<unknown>;

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  Array: 'a list',
  Object: 'an object',
};

/** Checks untrusted data against a schema, and throws an `InputError` that names each wrong field. */
export function parse<Schema extends v.GenericSchema>(schema: Schema, input: unknown): v.InferOutput<Schema> {
  if (nestsDeeperThan(input, LIMITS.nesting)) {
    throw new InputError(`The data nests deeper than the limit of ${LIMITS.nesting} levels`);
  }
  const result = v.safeParse(schema, input, { abortPipeEarly: true, message: defaultMessage });
  if (result.success) return result.output;
  throw new InputError(result.issues.flatMap((issue) => toProblems(issue, '')));
}

/** A transformation whose `InputError` is reported on the field that it reads. */
export function convert<Input, Output>(
  conversion: (input: Input) => Output,
): v.RawTransformAction<Input, Output> {
  return v.rawTransform(({ dataset, addIssue, NEVER }) => {
    try {
      return conversion(dataset.value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      addIssue({ message: error.message });
      return NEVER;
    }
  });
}

function defaultMessage({ expected, received, input }: Issue): string {
  if (expected === 'never') return 'is not a known field';
  if (received === 'undefined') return 'is required';
  const choices = (expected ?? 'valid').replace(/[()]/g, '').split(' | ');
  const wanted = new Intl.ListFormat('en', { type: 'disjunction' }).format(
    new Set(choices.map((choice) => TYPE_WORDS[choice] ?? choice)),
  );
  const given = isLongNumber(input) ? textOf(input) : (TYPE_WORDS[received] ?? received);
  return `must be ${wanted}, not ${given.slice(0, 60)}`;
}

function toProblems(issue: Issue, parent: string): Problem[] {
  const field = (issue.path ?? []).reduce(
    (path, { key }) => (typeof key === 'number' ? `${path}[${key}]` : `${path}${path && '.'}${String(key)}`),
    parent,
  );
  // Of a union's branches, the one that had the right type knows best what is wrong.
  const specific = issue.issues?.filter((branch) => branch.kind !== 'schema' || branch.path) ?? [];
  if (specific.length > 0) return specific.flatMap((branch) => toProblems(branch, field));
  return [{ field, message: issue.message }];
}

export function refuseNewerVersion(data: unknown, known: number): void {
  if (!isJsonObject(data) || typeof data.version !== 'number' || data.version <= known) return;
  const message = `is ${data.version}, but this Faultline reads up to ${known}. Update Faultline to open the file`;
  throw new InputError([{ field: 'version', message }]);
}
