import type { BodyReading } from '../../network/exchange.ts';
import { CANCELED, type RequestRecord } from '../../network/log/request-record.ts';
import { headerValue } from '../../rules/headers.ts';
import { type ResponseHead, withoutFragment } from '../../rules/http.ts';
import type { HarEntry } from '../har.ts';
import { toHarBody, UNFINISHED } from '../har-entry.ts';
import { REPLAY_TAGS } from '../replay/effects.ts';
import type { ConnectionFields } from './connection-capture.ts';

/** A request as the page sent it, with the response that the page got. Without a reading it is still under way. */
export function toHarEntry(
  record: RequestRecord,
  requestBody: string | undefined,
  reading?: BodyReading,
  connection?: ConnectionFields,
): HarEntry {
  const { request, response, trace, startedAt, endedAt = Date.now(), respondedAt = endedAt } = record;
  const url = withoutFragment(request.url);
  const headers = (trace?.delivered ?? fullHeadOf(record))?.headers ?? [];
  const body = reading && 'bytes' in reading ? reading.bytes : undefined;
  // Chrome reports a cut connection, but also a body that the page did not care to read, as an error after the head.
  const hasFailed = record.error !== undefined && record.error !== CANCELED && !connection;
  const status = hasFailed ? 0 : (response?.status ?? 0);
  const time = Math.max(0, endedAt - startedAt);
  const receive = Math.min(time, Math.max(0, endedAt - respondedAt));
  const wait = Math.min(time - receive, Math.max(0, response?.timing?.receiveHeadersEnd ?? 0));
  const httpVersion = response?.protocol?.toUpperCase() ?? '';
  return {
    startedDateTime: new Date(startedAt).toISOString(),
    time,
    timings: { blocked: time - wait - receive, send: 0, wait, receive },
    request: {
      ...{ url, httpVersion, method: request.method },
      headers: ((!trace?.sent && record.wireRequestHeaders) || request.headers).map((header) => ({
        ...header,
      })),
      queryString: [...new URL(url).searchParams].map(([name, value]) => ({ name, value })),
      postData: requestBody
        ? { mimeType: headerValue(request.headers, 'content-type') ?? '', text: requestBody }
        : undefined,
    },
    response: {
      ...{ status, httpVersion, statusText: response?.statusText ?? '' },
      headers: headers.map((header) => ({ ...header })),
      redirectURL: record.nextHop?.request.url ?? '',
      content: {
        size: body?.length ?? (status > 101 ? -1 : 0),
        mimeType: headerValue(headers, 'content-type') ?? response?.mimeType ?? '',
        ...(body && toHarBody(body, headers)),
        ...(status && reading && 'unread' in reading && { comment: `Not kept: ${reading.unread}` }),
      },
      _error: status ? undefined : (record.error ?? UNFINISHED),
    },
    _resourceType: request.type,
    ...connection,
    _faultline: faultsOf(record),
  };
}

/** Only the wire's head has the cookies. After a 304 or a challenge for credentials it is not the one that the page got. */
function fullHeadOf({ response, wireResponse: wire }: RequestRecord): ResponseHead | undefined {
  const summary = (head?: ResponseHead): string =>
    `${head?.status} ${headerValue(head?.headers ?? [], 'location')}`;
  return summary(wire) === summary(response) ? wire : response;
}

function faultsOf({ trace }: RequestRecord): HarEntry['_faultline'] {
  if (!trace?.effects.length) return undefined;
  const { effects, received } = trace;
  return {
    faults: effects.map(({ sentence }) => sentence),
    byRule:
      (!received && effects.some(({ decides, tag }) => decides && !REPLAY_TAGS.includes(tag))) || undefined,
    original: received?.body && {
      status: received.status,
      headers: received.headers.map((header) => ({ ...header })),
      ...toHarBody(received.body, received.headers),
    },
  };
}
