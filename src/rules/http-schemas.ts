import * as v from 'valibot';
import { InputError } from '../base/errors.ts';
import { isJsonObject } from '../base/json.ts';
import { convert } from '../base/parse.ts';
import { Double, dictionary, Text } from '../base/schemas.ts';

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export const Method = v.pipe(Text, v.regex(TOKEN, 'must be an HTTP method, such as GET'), v.toUpperCase());

const NOT_A_STATUS = 'must be a whole number from 200 to 599';
export const Status = v.pipe(
  Double,
  v.integer(NOT_A_STATUS),
  v.minValue(200, NOT_A_STATUS),
  v.maxValue(599, NOT_A_STATUS),
);

export const HeaderName = v.pipe(v.string(), v.trim(), v.regex(TOKEN, 'is not a valid header name'));
export const HeaderValue = v.pipe(
  v.string(),
  v.check((value) => !/[\r\n\0]/.test(value), 'must not contain a line break or a null character'),
);
export const HeaderValues = v.union([HeaderValue, v.array(HeaderValue)]);

/** The headers that a rule sets, by name. */
export function headersOf<Value extends v.GenericSchema>(
  value: Value,
): ReturnType<typeof dictionary<typeof HeaderName, Value>> {
  const schema = dictionary(HeaderName, value);
  return v.lazy((input) => {
    // valibot would leave these out without a word.
    const name = ['__proto__', 'prototype', 'constructor'].find(
      (each) => isJsonObject(input) && Object.hasOwn(input, each),
    );
    const refusal: v.GenericSchema = v.never(`cannot have the name "${name}"`);
    return (name ? refusal : schema) as v.RecordSchema<typeof HeaderName, Value, undefined>;
  });
}

export const Origin = v.pipe(
  Text,
  convert((text: string): string => {
    const url = URL.parse(text);
    if (url && url.href === `${url.origin}/` && !text.includes('*')) return url.origin;
    throw new InputError('must be an origin, such as https://api.example.com');
  }),
);
