import * as v from 'valibot';
import { fromBase64 } from '../../base/bytes.ts';
import { stringifyJson } from '../../base/json.ts';
import { AnyJson, Base64, countGiven, fields, Text } from '../../base/schemas.ts';
import type { Direction, Message } from './message.ts';

/** A message that somebody has written for the page. A `body` that is not text goes as JSON. */
export const HANDED_FIELDS = {
  body: v.optional(AnyJson),
  base64: v.optional(Base64),
  event: v.optional(Text),
};

type HandedFields = v.InferOutput<v.ObjectSchema<typeof HANDED_FIELDS, undefined>>;

export function hasOneBody<Fields extends HandedFields>(): v.CheckAction<Fields, string> {
  return v.check(({ body, base64 }) => countGiven(body, base64) === 1, 'needs one of "body" and "base64"');
}

export const HandedSchema = v.pipe(fields(HANDED_FIELDS), hasOneBody());

export function toHandedMessage({ body, base64, event }: HandedFields, direction: Direction = 'in'): Message {
  if (base64 !== undefined) return { direction, data: fromBase64(base64), event };
  return { direction, data: typeof body === 'string' ? body : stringifyJson(body), event };
}
