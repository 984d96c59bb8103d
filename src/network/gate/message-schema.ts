import * as v from 'valibot';
import { LIMITS } from '../../base/limits.ts';
import { HeaderName, HeaderValue, Method } from '../../rules/http-schemas.ts';
import type { GateMessage } from './wire.ts';

export const Id = v.pipe(v.number(), v.safeInteger());
export const Headers = v.pipe(v.array(v.object({ name: HeaderName, value: HeaderValue })), v.maxLength(1000));
export const upTo = (length: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(length));

/** No longer than Chrome's own limit. */
export const urlWith = (scheme: RegExp): v.GenericSchema<string> =>
  v.pipe(upTo(2 * 1024 * 1024), v.regex(scheme), v.url());

/** A gate runs in the page's world, so the page can forge all that it says. */
export const GateMessageSchema: v.GenericSchema<unknown, GateMessage> = v.variant('kind', [
  v.object({
    kind: v.literal('call'),
    id: Id,
    request: v.object({
      url: urlWith(/^https?:\/\//),
      method: Method,
      type: v.picklist(['fetch', 'xhr']),
      headers: Headers,
      body: v.optional(upTo(LIMITS.bodyBytes)),
    }),
    options: v.object({
      mode: v.picklist(['cors', 'no-cors', 'same-origin']),
      credentials: v.picklist(['include', 'omit', 'same-origin']),
      isWrapped: v.optional(v.boolean()),
      redirect: v.picklist(['follow', 'manual', 'error']),
    }),
  }),
  v.object({
    kind: v.literal('attempted'),
    id: Id,
    attempt: v.object({
      head: v.optional(v.object({ status: v.pipe(Id, v.minValue(0), v.maxValue(999)), headers: Headers })),
      refusedHeaders: v.optional(v.pipe(v.array(HeaderName), v.maxLength(1000))),
    }),
  }),
  v.object({
    kind: v.literal('body'),
    id: Id,
    reading: v.union([v.object({ base64: upTo(2 * LIMITS.bodyBytes) }), v.object({ unread: upTo(200) })]),
  }),
  v.object({ kind: v.literal('aborted'), id: Id }),
  v.object({ kind: v.literal('late') }),
]);
