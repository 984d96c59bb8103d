import * as v from 'valibot';
import { LIMITS } from '../../base/limits.ts';
import { Base64 } from '../../base/schemas.ts';
import { Method } from '../../rules/http-schemas.ts';
import { Headers, Id, upTo, urlWith } from '../gate/message-schema.ts';
import { type ConnectionReport, GATE_PROBLEMS } from './wire.ts';

const Amount = v.pipe(Id, v.minValue(0));
const Url = urlWith(/^(http|ws)s?:\/\//);
const Data = v.union([v.string(), v.object({ base64: Base64 })]);
const Message = v.object({ direction: v.picklist(['in', 'out']), data: Data, event: v.optional(v.string()) });

const Facts = v.object({
  request: v.object({
    url: Url,
    method: Method,
    type: v.picklist(['fetch', 'eventsource', 'websocket']),
    headers: Headers,
    body: v.optional(upTo(LIMITS.bodyBytes)),
  }),
  response: v.optional(v.object({ url: Url, status: Amount, headers: Headers })),
  at: v.optional(Amount),
  isUnreached: v.optional(v.boolean()),
  handshake: v.optional(v.picklist(['deferred', 'started'])),
  isWebpackPage: v.optional(v.boolean()),
});

const Question = v.variant('kind', [
  v.object({ kind: v.literal('handshake'), id: Id }),
  v.object({ kind: v.literal('count'), id: Id, key: Id }),
  v.object({ kind: v.literal('hold'), id: Id, serial: Id, key: Id, message: Message }),
  v.object({ kind: v.literal('eventSource'), url: Url }),
]);

/** A gate runs in the page's world, so the page can forge all that it says. */
export const ConnectionReportSchema: v.GenericSchema<unknown, ConnectionReport> = v.variant('kind', [
  v.object({ kind: v.literal('opened'), id: Id, facts: Facts, position: Amount }),
  v.object({ kind: v.literal('ended'), id: Id, by: v.optional(v.picklist(['cut', 'close'])) }),
  v.object({ kind: v.literal('question'), ticket: Id, question: Question }),
  v.object({ kind: v.literal('withdrawn'), ticket: Id }),
  v.object({ kind: v.literal('counted'), key: Id, counter: v.object({ seen: Amount, hits: Amount }) }),
  v.object({
    kind: v.literal('touched'),
    id: Id,
    serial: Id,
    keys: v.pipe(v.array(Id), v.maxLength(LIMITS.rulesPerSite)),
    span: v.optional(v.object({ start: Amount, end: Amount })),
    message: v.optional(Message),
  }),
  v.object({
    kind: v.literal('settled'),
    id: Id,
    serial: Id,
    isDelivered: v.boolean(),
    edited: v.optional(Data),
  }),
  v.object({ kind: v.literal('progress'), id: Id, position: Amount }),
  v.object({ kind: v.literal('seen'), id: Id, message: Message }),
  v.object({ kind: v.literal('sent'), id: Id, data: Data }),
  v.object({ kind: v.literal('problem'), id: Id, problem: v.picklist(GATE_PROBLEMS) }),
]);
