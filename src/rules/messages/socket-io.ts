import { type Json, stringifyJson, tryParseJson } from '../../base/json.ts';

/** As in `42/chat,7["name"`: the packet's type, its attachments, its namespace, the id of its answer, and its name. */
const EVENT_START = /^(4(?:2|5(\d+)-)(?:\/[^,]*,)?\d*)\[("(?:[^"\\]|\\.)*")/;

const PACKET_START = /^4\d(?:\d+-)?(\/[^,?]*)?/;
const MAIN_NAMESPACE = '/';

export interface SocketIoEvent {
  /** All that comes before the JSON. */
  prefix: string;
  name: string;
  args: Json[];
}

export function isSocketIo(url: string): boolean {
  return /[?&]EIO=\d/.test(url);
}

/** Nothing for a packet of the transport's own, such as a ping. */
export function namespaceOf(packet: string): string | undefined {
  const start = PACKET_START.exec(packet);
  return start ? (start[1] ?? MAIN_NAMESPACE) : undefined;
}

/** Far cheaper than reading the whole event. */
export function socketIoEventName(text: string): string | undefined {
  const name = tryParseJson(EVENT_START.exec(text)?.[3]);
  return typeof name === 'string' ? name : undefined;
}

/** How many binary messages follow this one and belong to it. */
export function countAttachments(text: string): number {
  return Number(EVENT_START.exec(text)?.[2] ?? 0);
}

export function readSocketIoEvent(text: string): SocketIoEvent | undefined {
  const prefix = EVENT_START.exec(text)?.[1];
  const list = prefix && tryParseJson(text.slice(prefix.length));
  if (!prefix || !Array.isArray(list)) return undefined;
  const [name, ...args] = list;
  return { prefix, name: String(name), args };
}

export function writeSocketIoEvent({ prefix, name, args }: SocketIoEvent): string {
  return prefix + stringifyJson([name, ...args]);
}

/** The value that the text is the JSON of, or else the text itself. */
export function toArgument(text: string): Json {
  const json = tryParseJson(text);
  return json === undefined ? text : json;
}

/**
 * An event with the text as its one argument, unless the text is a whole event already. It is for the main namespace
 * if that is in use, and otherwise for the first.
 */
export function toSocketIoEvent(name: string, text: string, namespaces: string[]): string {
  if (EVENT_START.test(text)) return text;
  const [other] = namespaces.includes(MAIN_NAMESPACE) ? [] : namespaces;
  return writeSocketIoEvent({ prefix: other ? `42${other},` : '42', name, args: [toArgument(text)] });
}
