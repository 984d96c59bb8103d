import type { Emitter } from '../base/emitter.ts';
import { type Json, tryParseJson } from '../base/json.ts';
import { textOfBody } from '../rules/body-text.ts';
import type { Header, HttpRequest, ResponseHead } from '../rules/http.ts';
import type { BodyReading } from './exchange.ts';
import type { RequestHistory } from './trace.ts';

export type TrafficEvent =
  | { kind: 'request'; request: HttpRequest; history?: RequestHistory }
  | { kind: 'response'; request: HttpRequest; head: ResponseHead; read(): Promise<BodyReading> }
  | { kind: 'failure'; request: HttpRequest; error: string };

/** A page's requests, as far as waiting for them goes. */
export interface Traffic {
  readonly events: Emitter<TrafficEvent>;
  /** Those under way, less held requests and open streams. */
  busy(): HttpRequest[];
}

interface Message {
  /** By lower-case name. */
  headers: Record<string, string>;
  body?: string;
  /** The body, if it is JSON. */
  json?: Json;
}

export interface RequestData extends Message {
  url: string;
  method: string;
  type: string;
}

export interface ResponseData extends Message {
  url: string;
  status: number;
  request: RequestData;
}

export function toRequestData({ url, method, type, headers, body }: HttpRequest): RequestData {
  return { url, method, type, ...toMessage(headers, body) };
}

export function toResponseData(
  request: HttpRequest,
  { status, headers }: ResponseHead,
  reading?: BodyReading,
): ResponseData {
  const body =
    reading && 'bytes' in reading ? textOfBody({ headers, body: reading.bytes }, request.type) : undefined;
  return { url: request.url, status, ...toMessage(headers, body), request: toRequestData(request) };
}

function toMessage(headers: Header[], body: string | undefined): Message {
  // A scenario can hand what it reads to the page, which must never learn an HttpOnly cookie.
  const shown = headers.filter(({ name }) => !/^(set-)?cookie$/i.test(name));
  return {
    headers: Object.fromEntries(shown.map(({ name, value }) => [name.toLowerCase(), value])),
    body,
    json: tryParseJson(body),
  };
}
