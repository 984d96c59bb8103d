import { isStreamed } from '../network/body-policy.ts';
import { framingOf, writeFrame } from '../rules/messages/framing.ts';
import type { Message } from '../rules/messages/message.ts';
import type { Ending } from '../rules/messages/message-step.ts';
import { Splitter } from '../rules/messages/splitter.ts';
import type { HarEntry } from './har.ts';
import { bytesOf, endOf, failureOf, isSocket, typeOf } from './har-entry.ts';

export const OPCODES = { text: 1, binary: 2 };

/** `at` is in epoch milliseconds. The messages of a body are its bytes, piece by piece. */
export interface RecordedMessage extends Message {
  at: number;
}

export interface RecordedConnection {
  messages: RecordedMessage[];
  /** None if the server never ended it. */
  ending?: Ending & { at: number };
}

/** Whether a replay has to hand it over message by message. Any other body goes whole. */
export function isConnection(entry: HarEntry): boolean {
  const { _faultlineStream: stream, _eventSourceMessages: events, response } = entry;
  if (failureOf(entry)) return false;
  if (isSocket(entry)) return Boolean(entry._webSocketMessages);
  if (!stream) return typeOf(entry) === 'eventsource' && Boolean(events?.length) && !response.content.text;
  return stream.ending?.kind !== 'close' || ((stream.chunks?.length ?? 0) > 1 && isStreamed(response, false));
}

export function connectionOf(entry: HarEntry): RecordedConnection {
  const { _faultlineStream: stream } = entry;
  const messages = isSocket(entry) ? socketMessagesOf(entry) : stream ? piecesOf(entry) : eventsOf(entry);
  return { messages, ending: stream?.ending && { ...stream.ending, at: endOf(entry) } };
}

function socketMessagesOf({ _webSocketMessages }: HarEntry): RecordedMessage[] {
  return (_webSocketMessages ?? [])
    .filter(({ type, opcode }) => type !== 'error' && Object.values(OPCODES).includes(opcode))
    .map(({ type, time, opcode, data }) => ({
      at: toMilliseconds(time),
      direction: type === 'send' ? 'out' : 'in',
      data: opcode === OPCODES.binary ? bytesOf({ text: data, encoding: 'base64' }) : data,
    }));
}

/** Redaction changes the sizes, so events and lines are found afresh. Other chunks may end anywhere. */
function piecesOf(entry: HarEntry): RecordedMessage[] {
  const { response, _faultlineStream } = entry;
  const chunks = _faultlineStream?.chunks ?? [];
  const body = bytesOf(response.content);
  const splitter = new Splitter(framingOf(response));
  const sizes = ['events', 'lines'].includes(splitter.framing)
    ? []
    : chunks.slice(0, -1).map(({ size }) => size);
  let start = 0;
  const frames = [...sizes, body.length].flatMap((size) => {
    start += size;
    return splitter.push(body.subarray(start - size, start));
  });
  return [...frames, ...splitter.end(true)].map(({ bytes }, index) => {
    const chunk = chunks[index] ?? chunks.at(-1);
    return { at: chunk ? toMilliseconds(chunk.time) : endOf(entry), direction: 'in', data: bytes };
  });
}

/** Chrome's own HARs have an event source's messages, and no body. */
function eventsOf({ _eventSourceMessages }: HarEntry): RecordedMessage[] {
  return (_eventSourceMessages ?? []).map(({ time, eventName: event, eventId: id, data }) => ({
    at: toMilliseconds(time),
    direction: 'in',
    data: writeFrame('events', { data: data ?? '', event, id }),
  }));
}

/** Chrome writes seconds, and some tools milliseconds. */
function toMilliseconds(time: number): number {
  return time > 1e11 ? time : time * 1000;
}
