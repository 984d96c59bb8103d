import { decodeText, encodeText } from '../../base/bytes.ts';
import { containsSubset, type JsonObject, tryParseJson } from '../../base/json.ts';
import { mayContain } from './may-contain.ts';
import { readSocketIoEvent } from './socket-io.ts';

/** `in` is toward the page. */
export type Direction = 'in' | 'out';

export type MessageData = string | Uint8Array;

/** A WebSocket message, a server-sent event, a line of NDJSON, or else a chunk of a streamed body. */
export interface Message {
  direction: Direction;
  data: MessageData;
  /** The name of a server-sent or Socket.IO event. */
  event?: string;
}

/** The `message` of a match. */
export interface MessageFilter {
  direction?: Direction;
  event?: string;
  body?: string | JsonObject;
}

export function matchesMessage({ direction = 'in', event, body }: MessageFilter, message: Message): boolean {
  if (direction !== message.direction || (event !== undefined && event !== message.event)) return false;
  if (body === undefined) return true;
  const text = textOfData(message.data);
  if (typeof body === 'string') return text.includes(body);
  if (!mayContain(text, body)) return false;
  const values = readSocketIoEvent(text)?.args ?? [tryParseJson(text)];
  return values.some((value) => containsSubset(value, body));
}

/** False if the filter matches none of the messages in this part of a body, which then need not be read one by one. */
export function mayMatchWithin({ direction = 'in', event, body }: MessageFilter, text: string): boolean {
  // An event that names none is called `message`.
  const isNamed = event !== undefined && event !== 'message';
  return (
    direction === 'in' && (!isNamed || text.includes(event)) && (body === undefined || mayContain(text, body))
  );
}

export function textOfData(data: MessageData): string {
  return typeof data === 'string' ? data : decodeText(data);
}

export function bytesOfData(data: MessageData): Uint8Array {
  return typeof data === 'string' ? encodeText(data) : data;
}
