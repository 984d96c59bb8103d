import { concatBytes, toBase64 } from '../../base/bytes.ts';
import { LIMITS } from '../../base/limits.ts';
import { CANCELED, type RequestRecord } from '../../network/log/request-record.ts';
import { framingOf, readFrame, writeFrame } from '../../rules/messages/framing.ts';
import { type Message, textOfData } from '../../rules/messages/message.ts';
import type { Ending } from '../../rules/messages/message-step.ts';
import type { HarEntry } from '../har.ts';
import { OPCODES } from '../recorded-messages.ts';

export type ConnectionFields = Pick<
  HarEntry,
  '_webSocketMessages' | '_eventSourceMessages' | '_faultlineStream'
>;

/** All that has crossed one socket or streamed body, as the server sent it: a replay puts the rules on top again. */
export class ConnectionCapture {
  /** Messages have been left out. */
  isFull = false;
  /** How the server closed the socket, which only the page can tell. */
  closing: Ending | undefined;
  readonly #messages: NonNullable<HarEntry['_webSocketMessages']> = [];
  readonly #pieces: { time: number; bytes: Uint8Array }[] = [];
  #bytes = 0;

  constructor(private readonly record: RequestRecord) {}

  get count(): number {
    return this.#messages.length + this.#pieces.length;
  }

  /** What has come of a body. */
  get body(): Uint8Array {
    return concatBytes(this.#pieces.map(({ bytes }) => bytes));
  }

  /** Of an event source Chrome reports the messages and not the bytes, so those are written afresh. */
  addMessage(message: Message): void {
    const { request, response = { headers: [] }, lastEventId } = this.record;
    const { direction, data } = message;
    if (request.type !== 'websocket')
      return this.addPiece(writeFrame(framingOf(response), { ...message, id: lastEventId }));
    if (!this.#makeRoom(data.length)) return;
    const isText = typeof data === 'string';
    this.#messages.push({
      type: direction === 'out' ? 'send' : 'receive',
      time: Date.now() / 1000,
      opcode: isText ? OPCODES.text : OPCODES.binary,
      data: isText ? data : toBase64(data),
    });
  }

  addPiece(bytes: Uint8Array): void {
    if (this.#makeRoom(bytes.length)) this.#pieces.push({ time: Date.now() / 1000, bytes });
  }

  toFields(): ConnectionFields {
    const { type } = this.record.request;
    const ending = this.isFull ? undefined : this.#ending();
    if (type === 'websocket')
      return { _webSocketMessages: [...this.#messages], _faultlineStream: ending && { ending } };
    const chunks = this.#pieces.map(({ time, bytes }) => ({ time, size: bytes.length }));
    return {
      _eventSourceMessages: type === 'eventsource' ? this.#events() : undefined,
      _faultlineStream: { chunks, ending },
    };
  }

  #ending(): Ending | undefined {
    const { request, endedAt, endedBy, error, isUntracked } = this.record;
    if (endedBy || request.type === 'websocket') return this.closing ?? (endedBy && { kind: endedBy });
    if (endedAt === undefined || isUntracked || error === CANCELED) return undefined;
    return { kind: error ? 'cut' : 'close' };
  }

  #events(): HarEntry['_eventSourceMessages'] {
    let eventId = '';
    return this.#pieces.flatMap(({ time, bytes }) => {
      const { data, event: eventName = '', id } = readFrame('events', bytes);
      eventId = id ?? eventId;
      return data === undefined ? [] : { time, eventName, eventId, data: textOfData(data) };
    });
  }

  #makeRoom(size: number): boolean {
    this.#bytes += size;
    this.isFull ||= this.count >= LIMITS.recordedMessages || this.#bytes > LIMITS.bodyBytes;
    return !this.isFull;
  }
}
