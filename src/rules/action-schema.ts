import * as v from 'valibot';
import { Amount, AnyJson, dictionary, fields, Text } from '../base/schemas.ts';
import { HeaderName, HeaderValues, Method, Status } from './http-schemas.ts';
import { NETWORK_ERROR_NAMES } from './network-errors.ts';

const Stage = v.picklist(['request', 'response']);
const Speed = v.pipe(Amount, v.gtValue(0, 'must be above 0'));
const HeaderChanges = dictionary(HeaderName, v.nullable(HeaderValues));

const givenCount = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;

const Target = v.pipe(
  Text,
  v.check(
    (url) => /^(https?:\/\/|\/)/i.test(url) && URL.canParse(url, 'http://localhost'),
    'must be an http or https URL, or a path that starts with "/"',
  ),
);

const Block = v.strictObject({ type: v.literal('block') });

const Hold = v.strictObject({ type: v.literal('hold'), stage: v.optional(Stage) });

const Fail = v.strictObject({
  type: v.literal('fail'),
  error: v.optional(v.pipe(v.string(), v.toLowerCase(), v.picklist(NETWORK_ERROR_NAMES))),
  stage: v.optional(Stage),
});

const Respond = v.pipe(
  v.strictObject({
    type: v.literal('respond'),
    status: v.optional(Status),
    headers: v.optional(dictionary(HeaderName, HeaderValues)),
    body: v.optional(v.string()),
    json: v.optional(AnyJson),
    base64: v.optional(
      v.pipe(
        v.string(),
        v.check((text) => text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text), 'is not valid base64'),
      ),
    ),
    cors: v.optional(v.boolean()),
  }),
  v.check(
    ({ body, json, base64 }) => givenCount(body, json, base64) <= 1,
    'takes only one of "body", "json" and "base64"',
  ),
);

const Delay = v.strictObject({ type: v.literal('delay'), ms: Amount, jitterMs: v.optional(Amount) });

/** Rules give speeds in kbit/s, and Chrome in bytes a second. */
export const BYTES_PER_KILOBIT = 125;

export const THROTTLING_FIELDS = {
  downloadKbps: v.optional(Speed),
  uploadKbps: v.optional(Speed),
  latencyMs: v.optional(Amount),
};

const Throttle = v.pipe(
  v.strictObject({ type: v.literal('throttle'), ...THROTTLING_FIELDS }),
  v.check(
    ({ downloadKbps, uploadKbps, latencyMs }) => givenCount(downloadKbps, uploadKbps, latencyMs) > 0,
    'needs "downloadKbps", "uploadKbps" or "latencyMs"',
  ),
);

export const RequestChangesSchema = fields({
  url: v.optional(Target),
  method: v.optional(Method),
  headers: v.optional(HeaderChanges),
  body: v.optional(v.string()),
});

const ResponseChangesSchema = fields({
  status: v.optional(Status),
  headers: v.optional(HeaderChanges),
  body: v.optional(v.string()),
  mergeJson: v.optional(AnyJson),
  cors: v.optional(v.boolean()),
});

const Rewrite = v.pipe(
  v.strictObject({
    type: v.literal('rewrite'),
    request: v.optional(RequestChangesSchema),
    response: v.optional(ResponseChangesSchema),
  }),
  v.check(
    ({ request, response }) => givenCount(request, response) > 0,
    'needs a change to "request" or "response"',
  ),
);

const Corrupt = v.strictObject({
  type: v.literal('corrupt'),
  mode: v.picklist(['truncate', 'empty', 'malformed-json', 'null-fields', 'empty-arrays', 'html-error-page']),
});

export const ActionSchema = v.variant('type', [
  Block,
  Hold,
  Fail,
  Respond,
  Delay,
  Throttle,
  Rewrite,
  Corrupt,
]);

export type Action = v.InferOutput<typeof ActionSchema>;
export type ActionInput = v.InferInput<typeof ActionSchema>;
export type ActionOf<Type extends Action['type']> = Extract<Action, { type: Type }>;
export type Stage = v.InferOutput<typeof Stage>;
export type RequestChanges = v.InferOutput<typeof RequestChangesSchema>;
export type ResponseChanges = v.InferOutput<typeof ResponseChangesSchema>;
export type CorruptMode = ActionOf<'corrupt'>['mode'];
export type Throttling = Omit<ActionOf<'throttle'>, 'type'>;
