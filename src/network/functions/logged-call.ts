import type { HttpRequest } from '../../rules/http.ts';
import type { EngineParts } from '../engine-parts.ts';
import type { GateScope } from '../gate/gate-handle.ts';
import { CANCELED } from '../log/request-record.ts';
import type { CallRow } from './function-calls.ts';
import type { ValueCopy } from './wire.ts';

const STAND_INS =
  'What JSON cannot carry, such as a Date or a Map, is shown by a stand-in. The app has the real values.';

/** Gives a call a row in the engine's log. */
export function addLoggedCall(
  engine: EngineParts,
  scope: GateScope,
  request: HttpRequest,
  args: ValueCopy,
): CallRow {
  const { recorder } = engine;
  const record = recorder.addCall(request, scope.sessionId, scope.frameId);
  if (args.json === undefined) record.note = `The arguments are not kept: ${args.problem}.`;
  else if (args.hasStandIns) record.note = STAND_INS;
  return {
    tracer: engine.tracerOf(record),
    finish(result) {
      if (record.endedAt !== undefined) return;
      if ('error' in result) return recorder.end(record, result.error);
      const { head, reading, hasStandIns } = result;
      record.response = { status: head.status, headers: [], statusText: '', mimeType: 'application/json' };
      record.respondedAt = Date.now();
      if ('unread' in reading) record.unreadBecause = reading.unread;
      else Object.assign(record, { responseBody: reading.bytes, size: reading.bytes.length });
      if (hasStandIns) record.note ??= STAND_INS;
      recorder.log.accountForBodies(record);
      recorder.end(record);
    },
    cancel: () => recorder.end(record, CANCELED),
    loseTrack: (note = record.note) => recorder.end(Object.assign(record, { note })),
  };
}
