import { isJsonObject, stringifyJson, tryParseJson } from '../../base/json.ts';
import type { MessageData } from '../../rules/messages/message.ts';
import type { HarEntry } from '../har.ts';
import type { RecordedConnection, RecordedMessage } from '../recorded-messages.ts';
import { arrivalOf, type Writes } from './writes.ts';

/** Something that the server did on a connection, and what had led to it. */
export interface Line {
  at: number;
  /** None for the connection's end. */
  data?: MessageData;
  /** The messages that the page has to have sent. */
  after: RecordedMessage[];
  /** The write that has to have got through. */
  write?: HarEntry;
  /** The message that it answers, and answers again if the page repeats it. */
  replyTo?: RecordedMessage;
  /** How long the server had been silent, since the last of those or its own last line. */
  pause: number;
}

/** What follows a message of the page's this soon is taken for its answer. */
const REPLY_MS = 1000;
const HEARTBEAT = /^\s*(ping|pong)?\s*$|^[[{].{0,60}"(ping|pong|ka|hb|heartbeat|keep-?alive)".{0,80}$/is;

/** Timers send these, so nothing else can be made to wait for one. */
export function isHeartbeat(data: MessageData | undefined, isEngineIo: boolean): boolean {
  return typeof data === 'string' && (HEARTBEAT.test(data) || (isEngineIo && /^[23]$/.test(data)));
}

/** The server's part of a recorded connection that was opened at this time. */
export function scriptOf(
  { messages, ending }: RecordedConnection,
  openedAt: number,
  writes: Writes,
  isEngineIo: boolean,
): Line[] {
  const lines: Line[] = [];
  const questions = new Map<string, { message: RecordedMessage; isAnswered: boolean }>();
  let lastSent: RecordedMessage | undefined;
  let previous: RecordedMessage | undefined;
  const add = (at: number, data?: MessageData): void => {
    const question = questions.get(idOf(data) ?? '');
    const pause = at - (previous?.at ?? openedAt);
    const beat =
      previous?.direction === 'out' && previous !== lastSent && pause < REPLY_MS ? previous : undefined;
    const direct = question && !question.isAnswered ? question.message : beat;
    if (question) question.isAnswered = true;
    if (direct) return void lines.push({ at, data, after: [direct], replyTo: direct, pause });
    const write = writes.lastWithin(lastSent?.at ?? openedAt, at);
    const isReply = lastSent !== undefined && at - lastSent.at < REPLY_MS;
    const after = [question?.message, !write || isReply ? lastSent : undefined].filter(
      (each) => each !== undefined,
    );
    const replyTo = isReply && !write && data !== undefined ? lastSent : undefined;
    lines.push({
      at,
      data,
      after,
      write,
      replyTo,
      pause: write ? Math.min(pause, at - arrivalOf(write)) : pause,
    });
  };
  for (const message of messages) {
    if (message.direction === 'in') add(message.at, message.data);
    else if (!isHeartbeat(message.data, isEngineIo)) {
      lastSent = message;
      const id = idOf(message.data);
      if (id !== undefined) questions.set(id, { message, isAnswered: false });
    }
    previous = message;
  }
  if (ending) add(ending.at);
  return lines;
}

/** What ties an answer to its question: the `id` of a JSON message, or the number of a Socket.IO acknowledgement. */
function idOf(data: MessageData | undefined): string | undefined {
  if (typeof data !== 'string') return undefined;
  const [, namespace = '', number] = data.match(/^4[23](\/[^,]*,)?(\d+)\[/) ?? [];
  if (number) return `ack ${namespace}${number}`;
  const json = data.includes('"id"') ? tryParseJson(data) : undefined;
  return isJsonObject(json) && json.id != null ? stringifyJson(json.id) : undefined;
}
