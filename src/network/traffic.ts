import { toBase64 } from '../base/bytes.ts';
import type { Emitter } from '../base/emitter.ts';
import { type Json, tryParseJson } from '../base/json.ts';
import { textOfBody } from '../rules/body-text.ts';
import { callNameOf } from '../rules/calls.ts';
import type { Header, HttpRequest, ResponseHead } from '../rules/http.ts';
import type { Direction, Message } from '../rules/messages/message.ts';
import { readSocketIoEvent } from '../rules/messages/socket-io.ts';
import type { BodyReading } from './exchange.ts';
import type { Held } from './held-requests.ts';
import type { RequestHistory } from './trace.ts';

/** `history` is the same in all events of one request, where `request` is replaced as more is known. */
export type TrafficEvent =
  | { kind: 'request'; request: HttpRequest; history?: RequestHistory }
  | {
      kind: 'response';
      request: HttpRequest;
      history?: RequestHistory;
      head: ResponseHead;
      read(): Promise<BodyReading>;
    }
  | { kind: 'failure'; request: HttpRequest; error: string };

export interface TrafficMessage {
  kind: 'message';
  request: HttpRequest;
  history?: RequestHistory;
  message: Message;
  isHotReload(): boolean;
}

/** A page's requests, as far as waiting for them goes. */
export interface Traffic {
  readonly events: Emitter<TrafficEvent>;
  /** Each message that the page has got or sent. */
  readonly messages: Emitter<TrafficMessage>;
  /** Those under way, less held requests and open streams. */
  busy(): HttpRequest[];
  /** Of a request that has been released. Resolves when the page has its answer or its failure, or it is held again. */
  whenDelivered(released: Held, signal: AbortSignal): Promise<void>;
}

interface HttpData {
  /** By lower-case name. */
  headers: Record<string, string>;
  body?: string;
  /** The body, if it is JSON. */
  json?: Json;
}

export interface RequestData extends HttpData {
  url: string;
  method: string;
  type: string;
  /** The name of the `faultable` function, if it is a call. Its arguments are in `json`. */
  call?: string;
}

export interface ResponseData extends HttpData {
  url: string;
  status: number;
  request: RequestData;
}

export function toRequestData({ url, method, type, headers, body }: HttpRequest): RequestData {
  const call = callNameOf(url);
  return { url, method, type, ...(call && { call }), ...toHttpData(headers, body) };
}

export function toResponseData(
  request: HttpRequest,
  { status, headers }: ResponseHead,
  reading?: BodyReading,
): ResponseData {
  const body =
    reading && 'bytes' in reading ? textOfBody({ headers, body: reading.bytes }, request.type) : undefined;
  return { url: request.url, status, ...toHttpData(headers, body), request: toRequestData(request) };
}

function toHttpData(headers: Header[], body: string | undefined): HttpData {
  // A scenario can hand what it reads to the page, which must never learn an HttpOnly cookie.
  const shown = headers.filter(({ name }) => !/^(set-)?cookie$/i.test(name));
  return {
    headers: Object.fromEntries(shown.map(({ name, value }) => [name.toLowerCase(), value])),
    body,
    json: tryParseJson(body),
  };
}

export interface MessageValue {
  /** Of its connection. */
  url: string;
  direction: Direction;
  event?: string;
  /** Its text. A binary message has `base64` instead. */
  body?: string;
  base64?: string;
  /** The text, if it is JSON. Of a Socket.IO event, its first argument. */
  json?: Json;
}

export function toMessageValue({ url }: HttpRequest, { direction, event, data }: Message): MessageValue {
  if (typeof data !== 'string') return { url, direction, base64: toBase64(data) };
  return { url, direction, event, body: data, json: readSocketIoEvent(data)?.args[0] ?? tryParseJson(data) };
}
