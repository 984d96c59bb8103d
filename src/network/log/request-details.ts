import { asText, encodeText, toBase64 } from '../../base/bytes.ts';
import { logFailure } from '../../base/debug-log.ts';
import { LIMITS } from '../../base/limits.ts';
import { isText, textOfBody } from '../../rules/body-text.ts';
import { isCall } from '../../rules/calls.ts';
import { isCorsHeader } from '../../rules/cors.ts';
import type { Header, HttpRequest, ResourceType, ResponseHead } from '../../rules/http.ts';
import { isRedirect, isStream, TOO_LARGE } from '../body-policy.ts';
import type { BodyReading } from '../exchange.ts';
import type { ProtocolPort } from '../protocol.ts';
import { decodeProtocolBody } from '../protocol.ts';
import type { ResponseSnapshot } from '../trace.ts';
import type { Initiator, RequestRecord, RequestRow, ResponseFacts } from './request-record.ts';
import { restoreBody } from './restore-body.ts';

/** A body that can be sent as JSON. */
export type PortableBody =
  /** `bytes`, in base64, are there when they are not just the text in UTF-8. */
  { text: string; bytes?: string } | { base64: string } | { unread: string };

export interface PortableResponse extends ResponseHead {
  body?: PortableBody;
}

export interface RequestDetails {
  row: RequestRow;
  request: HttpRequest;
  response?: ResponseFacts;
  initiator?: Initiator;
  errorDetail?: string;
  note?: string;
  /** It is a connection whose first messages came before anybody looked. */
  wasOpenEarlier: boolean;
  isFromDevTools: boolean;
  /** From the page's call until the network took the request up. */
  queuedMs: number;
  /** Every hop, if the request was redirected. */
  hops: RequestRow[];
  /** With the CORS headers that it asked and was answered with. */
  preflight?: { row: RequestRow; headers: Header[] };
  warnings: string[];
  sent?: HttpRequest;
  received?: PortableResponse;
  delivered?: PortableResponse;
}

/** Chrome lets bodies go after a navigation, and when its buffer is full. */
const NOT_KEPT = /No (resource|data|post data)|evicted/;

export function toPortableBody(
  reading: BodyReading,
  headers: Header[] = [],
  reader?: ResourceType,
): PortableBody {
  if ('unread' in reading) return reading;
  if (reading.bytes.length > LIMITS.bodyBytes) return { unread: TOO_LARGE };
  const content = { headers, body: reading.bytes };
  if (!isText(content)) return { base64: toBase64(content.body) };
  const text = textOfBody(content, reader);
  return text === asText(content.body) ? { text } : { text, bytes: toBase64(content.body) };
}

export async function detailsOf(
  record: RequestRecord,
  port: ProtocolPort | undefined,
  preflight?: RequestRecord,
): Promise<RequestDetails> {
  const { response, initiator, errorDetail, trace } = record;
  const touchedRequest = trace?.sent !== undefined;
  const touchedResponse = trace?.delivered !== undefined;
  return {
    row: record.toRow(),
    request: {
      ...record.request,
      headers: (!touchedRequest && record.wireRequestHeaders) || record.request.headers,
      body: await readRequestBody(record, port),
    },
    response: response && {
      ...response,
      ...(touchedResponse ? { headers: trace.delivered?.headers ?? [] } : record.wireResponse),
    },
    initiator,
    errorDetail,
    note: record.note,
    wasOpenEarlier: record.wasOpenEarlier || record.isFromDevTools,
    isFromDevTools: record.isFromDevTools,
    queuedMs: response?.timing
      ? record.clockOffset + response.timing.requestTime * 1000 - record.startedAt
      : 0,
    hops: record.previousHop || record.nextHop ? record.hops.map((hop) => hop.toRow()) : [],
    preflight: preflight && {
      row: preflight.toRow(),
      headers: [...preflight.request.headers, ...(preflight.response?.headers ?? [])].filter(isCorsHeader),
    },
    warnings: trace?.warnings ?? [],
    sent: trace?.sent,
    received: trace?.received && toPortableResponse(trace.received, record.request.type),
    delivered: trace?.delivered && toPortableResponse(trace.delivered, record.request.type),
  };
}

export async function readRequestBody(
  record: RequestRecord,
  port: ProtocolPort | undefined,
): Promise<string | undefined> {
  const { bodyOmitted, networkId: requestId, sessionId } = record;
  if (!bodyOmitted || !requestId) return record.request.body;
  const answer = await port
    ?.send('Network.getRequestPostData', { requestId }, sessionId)
    .catch(logFailure('read a request’s body', NOT_KEPT));
  return answer && new TextDecoder().decode(decodeProtocolBody(answer.postData, answer.base64Encoded));
}

/** The body as the page got it. With `evenIfOpen`, as much of it as Chrome has. */
export async function readResponseBody(
  record: RequestRecord,
  port: ProtocolPort | undefined,
  evenIfOpen = false,
): Promise<BodyReading> {
  const { response, networkId: requestId, sessionId } = record;
  const kept = record.trace?.delivered?.body ?? record.responseBody;
  if (kept) return { bytes: kept };
  if (!response)
    return { unread: record.endedAt ? 'there was no response' : 'the response has not arrived yet' };
  if (isCall(record.request)) return { unread: record.unreadBecause ?? 'newer results have taken its room' };
  // After a 304 the page has the cache's body.
  if (isRedirect(response) || (record.hasEmptyBody && response.status !== 304))
    return { bytes: encodeText('') };
  if (!record.endedAt && !evenIfOpen)
    return {
      unread: isStream(response)
        ? 'the stream is still open, and Messages lists what has come so far'
        : 'it is still loading',
    };
  if ((record.size ?? 0) > LIMITS.bodyBytes) return { unread: TOO_LARGE };
  const answer =
    requestId &&
    (await port
      ?.send('Network.getResponseBody', { requestId }, sessionId)
      .catch(logFailure('read a response’s body', NOT_KEPT)));
  if (answer) return { bytes: restoreBody(answer.body, answer.base64Encoded, response) };
  return { unread: 'Chrome did not keep it, as happens after a navigation or when the page never read it' };
}

function toPortableResponse(
  { status, headers, body }: ResponseSnapshot,
  reader: ResourceType,
): PortableResponse {
  return { status, headers, body: body && toPortableBody({ bytes: body }, headers, reader) };
}
