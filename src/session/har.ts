import * as v from 'valibot';
import { Double } from '../base/schemas.ts';

const Pairs = v.array(v.looseObject({ name: v.string(), value: v.nullish(v.string(), '') }));

/** Only what Faultline reads, and as loosely as real tools write it. Every other field is carried along. */
export const HarEntrySchema = v.looseObject({
  startedDateTime: v.pipe(
    v.string(),
    v.check((text) => !Number.isNaN(Date.parse(text)), 'is not a date'),
  ),
  time: v.nullish(Double, 0),
  request: v.looseObject({
    method: v.string(),
    url: v.string(),
    headers: v.nullish(Pairs, []),
    postData: v.nullish(
      v.looseObject({
        mimeType: v.nullish(v.string(), ''),
        text: v.nullish(v.string()),
        params: v.nullish(Pairs),
      }),
    ),
  }),
  response: v.nullish(
    v.looseObject({
      status: v.nullish(Double, 0),
      headers: v.nullish(Pairs, []),
      content: v.nullish(
        v.looseObject({
          size: v.nullish(Double, 0),
          mimeType: v.nullish(v.string(), ''),
          text: v.nullish(v.string()),
          encoding: v.nullish(v.string()),
          /** The encoding that turns `text` into the bytes that were sent, where that is in doubt. */
          _charset: v.optional(v.string()),
          /** Playwright can keep a body in a file beside the HAR. */
          _file: v.optional(v.string()),
        }),
        {},
      ),
      _error: v.optional(v.unknown()),
      _failureText: v.optional(v.unknown()),
    }),
    {},
  ),
  _resourceType: v.nullish(v.string()),
  _faultline: v.optional(
    v.looseObject({
      /** What rules did to it, as sentences. */
      faults: v.array(v.string()),
      /** A rule answered it, or ended it, in the server's place. */
      byRule: v.optional(v.boolean()),
      /** What the server had answered, if a rule changed that. */
      original: v.optional(
        v.object({
          status: Double,
          headers: Pairs,
          text: v.string(),
          encoding: v.optional(v.string()),
          _charset: v.optional(v.string()),
        }),
      ),
    }),
  ),
});

export type HarEntry = v.InferOutput<typeof HarEntrySchema>;
