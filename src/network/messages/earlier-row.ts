import type { HttpRequest } from '../../rules/http.ts';
import type { NetworkRecorder } from '../log/network-recorder.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { SessionId } from '../protocol.ts';

/** Opens the row of a connection from before Chrome began to report. DevTools may have listed it. */
export function openEarlierRow(
  recorder: NetworkRecorder,
  request: HttpRequest,
  sessionId: SessionId,
): RequestRecord {
  const { log, open } = recorder;
  const isListed = (each: RequestRecord): boolean =>
    !each.networkId &&
    !each.error &&
    each.request.url === request.url &&
    each.request.type === request.type &&
    (open.has(each)
      ? each.wasOpenEarlier === true && each.sessionId === sessionId
      : each.isFromDevTools && !each.wasOpenEarlier);
  const record = [...log.all()].findLast(isListed) ?? log.add(request, Date.now());
  // With the subprotocol, which tells a dev server's socket.
  if (record.request.headers.length === 0) record.request = request;
  recorder.resume(Object.assign(record, { sessionId }));
  return record;
}
