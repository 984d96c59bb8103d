import * as v from 'valibot';
import { isJsonObject, type Json, type JsonObject } from './json.ts';
import { isLongNumber, type LongNumber, toDouble } from './long-number.ts';
import { opaqueTypeOf } from './opaque-type.ts';

export const Text = v.pipe(v.string(), v.trim(), v.nonEmpty('must not be empty'));

/** For a time, a size or a chance. Some tools write these with more digits than a double has, which mean nothing. */
export const Double: v.GenericSchema<number> = v.lazy((input) =>
  isLongNumber(input) ? Rounded : v.number(),
);
const Rounded = v.pipe(
  v.custom<number | LongNumber>(isLongNumber),
  v.transform(toDouble),
) as v.GenericSchema<number>;

export const Amount = v.pipe(Double, v.finite('must be finite'), v.minValue(0, 'must not be negative'));
export const Count = v.pipe(Amount, v.integer('must be a whole number'));
export const Ordinal = v.pipe(Count, v.minValue(1, 'must be at least 1'));

export const Base64 = v.pipe(
  v.string(),
  v.check((text) => text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text), 'is not valid base64'),
);

// Their input types are loose because valibot's types cannot follow a recursive one.
export const AnyJson: v.GenericSchema<unknown, Json> = v.custom<Json>((value) => value !== undefined);
export const AnyJsonObject: v.GenericSchema<object, JsonObject> = v.custom<JsonObject>(
  (value) => isJsonObject(value) && !opaqueTypeOf(value),
  'must be an object',
);

/** valibot takes a list or a `URL` for an empty object, which as a match would be a rule for every request. */
export function fields<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.LazySchema<v.StrictObjectSchema<Entries, undefined>> {
  return onlyPlainObjects(v.strictObject(entries));
}

export function dictionary<Key extends v.GenericSchema<string, string>, Value extends v.GenericSchema>(
  key: Key,
  value: Value,
): v.LazySchema<v.RecordSchema<Key, Value, undefined>> {
  return onlyPlainObjects(v.record(key, value));
}

function onlyPlainObjects<Schema extends v.GenericSchema>(schema: Schema): v.LazySchema<Schema> {
  return v.lazy((input) => {
    const problem = whyNotPlain(input);
    const chosen: v.GenericSchema = problem ? v.never(problem) : schema;
    return chosen as Schema;
  });
}

function whyNotPlain(input: unknown): string | undefined {
  if (Array.isArray(input)) return 'must be an object, not a list';
  if (isLongNumber(input)) return 'must be an object, not a number';
  const type = opaqueTypeOf(input);
  return type && `must be a plain object, and this is of the type ${type}`;
}

/** One value or several, read as a list. */
export function oneOrMany<Input, Output>(
  item: v.GenericSchema<Input, Output>,
): v.GenericSchema<Input | Input[], Output[]> {
  const many = v.pipe(v.array(item), v.nonEmpty('must not be an empty list'));
  const one = v.pipe(
    item,
    v.transform((value) => [value]),
  );
  return v.lazy((input) => (Array.isArray(input) ? many : one));
}

export function countGiven(...values: unknown[]): number {
  return values.filter((value) => value !== undefined).length;
}
