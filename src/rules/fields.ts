import * as v from 'valibot';
import { InputError } from './input-error.ts';
import { isJsonObject, type Json, type JsonObject } from './json.ts';
import { convert } from './parse.ts';

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export const Text = v.pipe(v.string(), v.trim(), v.nonEmpty('must not be empty'));
export const Amount = v.pipe(v.number(), v.finite('must be finite'), v.minValue(0, 'must not be negative'));
export const Count = v.pipe(Amount, v.integer('must be a whole number'));

export const Method = v.pipe(Text, v.regex(TOKEN, 'must be an HTTP method, such as GET'), v.toUpperCase());

export const Status = v.pipe(
  v.number(),
  v.check(
    (status) => Number.isInteger(status) && status >= 200 && status <= 599,
    'must be a whole number from 200 to 599',
  ),
);

export const HeaderName = v.pipe(v.string(), v.trim(), v.regex(TOKEN, 'is not a valid header name'));
export const HeaderValue = v.pipe(
  v.string(),
  v.check((value) => !/[\r\n\0]/.test(value), 'must not contain a line break or a null character'),
);
export const HeaderValues = v.union([HeaderValue, v.array(HeaderValue)]);

export const Origin = v.pipe(
  Text,
  convert((text: string): string => {
    const url = URL.parse(text);
    if (url && url.href === `${url.origin}/` && !text.includes('*')) return url.origin;
    throw new InputError('must be an origin, such as https://api.example.com');
  }),
);

// Their input types are loose because valibot's types cannot follow a recursive one.
export const AnyJson: v.GenericSchema<unknown, Json> = v.custom<Json>((value) => value !== undefined);
export const AnyJsonObject: v.GenericSchema<object, JsonObject> = v.custom<JsonObject>(
  isJsonObject,
  'must be an object',
);

/** valibot takes a list for an object, which would turn `"match": []` into a rule for every request. */
export function fields<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.LazySchema<v.StrictObjectSchema<Entries, undefined>> {
  return refuseLists(v.strictObject(entries));
}

export function dictionary<Key extends v.GenericSchema<string, string>, Value extends v.GenericSchema>(
  key: Key,
  value: Value,
): v.LazySchema<v.RecordSchema<Key, Value, undefined>> {
  return refuseLists(v.record(key, value));
}

function refuseLists<Schema extends v.GenericSchema>(schema: Schema): v.LazySchema<Schema> {
  const refusal: v.GenericSchema = v.never('must be an object, not a list');
  return v.lazy((input) => (Array.isArray(input) ? (refusal as Schema) : schema));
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
