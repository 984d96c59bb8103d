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
  /** As Chrome writes them: times are epoch seconds, and binary data is in base64. */
  _webSocketMessages: v.nullish(
    v.array(
      v.looseObject({
        type: v.string(),
        time: Double,
        opcode: v.nullish(Double, 1),
        data: v.nullish(v.string(), ''),
      }),
    ),
  ),
  _eventSourceMessages: v.nullish(
    v.array(
      v.looseObject({
        time: Double,
        eventName: v.nullish(v.string(), ''),
        eventId: v.nullish(v.string(), ''),
        data: v.nullish(v.string()),
      }),
    ),
  ),
  /** What Chrome has no way to write of a socket or a streamed body. */
  _faultlineStream: v.optional(
    v.object({
      /** When each piece of the body came, in epoch seconds. */
      chunks: v.optional(v.array(v.object({ time: Double, size: Double }))),
      /** None if it was still open, or if the page closed it. */
      ending: v.optional(
        v.object({
          kind: v.picklist(['cut', 'close']),
          code: v.optional(Double),
          reason: v.optional(v.string()),
        }),
      ),
    }),
  ),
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
