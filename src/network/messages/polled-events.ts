import { decodeText } from '../../base/bytes.ts';
import { type Direction, matchesMessage } from '../../rules/messages/message.ts';
import { socketIoEventName } from '../../rules/messages/socket-io.ts';
import type { EngineParts } from '../engine-parts.ts';
import { readResponseBody } from '../log/request-details.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { ProtocolPort } from '../protocol.ts';
import { packetsOfPoll } from './long-polls.ts';

const REASON =
  'Socket.IO carried the event by long polling, which has requests and no messages. Rules reach it once it has a WebSocket';

/** Says so on a finished poll that carried an event which a rule was for. */
export async function warnOfPolledEvents(
  engine: EngineParts,
  port: ProtocolPort,
  record: RequestRecord,
): Promise<void> {
  const { pipeline, config } = engine;
  const { request } = record;
  const rules = config.asleep
    ? []
    : pipeline.rules
        .matchingMessagesOf({ ...request, method: 'GET' })
        .filter((rule) => !pipeline.rules.isSpent(rule));
  if (rules.length === 0) return;
  const direction: Direction = request.body ? 'out' : 'in';
  const reading = request.body ? undefined : await readResponseBody(record, port);
  const text = request.body ?? (reading && 'bytes' in reading ? decodeText(reading.bytes) : '');
  const events = packetsOfPoll(text)
    .map((data) => ({ direction, data, event: socketIoEventName(data) }))
    .filter(({ event }) => event !== undefined);
  for (const rule of rules)
    if (events.some((event) => matchesMessage(rule.match.message ?? {}, event)))
      engine.tracerOf(record).warnNotApplied(rule, REASON, pipeline.site);
}
