import { coalesce } from '../../base/coalesce.ts';
import { Emitter } from '../../base/emitter.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Message } from '../../rules/messages/message.ts';
import type { Frame } from '../../rules/messages/splitter.ts';
import type { RequestLog } from '../log/request-log.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { TrafficMessage } from '../traffic.ts';
import { MessageLog } from './message-log.ts';

/** A row is not sent again for every message. */
const TOUCH_MS = 100;

/** The message logs of one tab's connections, which share a limit. */
export class MessageLogs {
  readonly delivered = new Emitter<TrafficMessage>();
  /** A message has crossed a socket or the browser's own event source, or has been handed to its page. */
  readonly carried = new Emitter<{ record: RequestRecord; message: Message }>();
  /** The next piece of a streamed body, whether or not it is a message. */
  readonly streamed = new Emitter<{ record: RequestRecord; frame: Frame }>();
  readonly #logs = new Set<MessageLog>();
  readonly #changed = new Set<RequestRecord>();
  readonly #touchSoon = coalesce(TOUCH_MS, () => {
    for (const record of this.#changed) this.requests.touch(record);
    this.#changed.clear();
  });
  #bytes = 0;
  #trimAt: number = LIMITS.listedMessageBytes;

  constructor(private readonly requests: RequestLog) {
    requests.removed.on(({ messages }) => {
      if (!messages || !this.#logs.delete(messages)) return;
      this.#bytes -= messages.bytes;
      messages.trim(0);
    });
  }

  of(record: RequestRecord): MessageLog {
    if (record.messages) return record.messages;
    const log: MessageLog = new MessageLog({
      onDelivered: (message) =>
        this.delivered.emit({
          kind: 'message',
          request: record.request,
          history: record,
          message,
          isHotReload: () => record.isHotReload,
        }),
      onChanged: (addedBytes) => {
        // A connection can outlive its row, and then nobody can look at its messages.
        if (!this.#logs.has(log)) return void (addedBytes > 0 && log.trim(1));
        this.#changed.add(record);
        this.#touchSoon();
        this.#bytes += addedBytes;
        if (addedBytes > 0 && this.#bytes > this.#trimAt) this.#trim();
      },
    });
    log.hasGap = record.wasOpenEarlier === true;
    if (this.requests.get(record.id)) this.#logs.add(log);
    record.messages = log;
    this.requests.touch(record);
    return log;
  }

  /** Lists a message that Chrome has reported, or that a replay has carried in its place. */
  addMessage(record: RequestRecord, message: Message): void {
    this.carried.emit({ record, message });
    if (message.direction === 'in') this.of(record).receive(message);
    else this.of(record).addSent(message);
  }

  addFrames(record: RequestRecord, frames: Frame[]): void {
    for (const frame of frames) {
      const { data, event, position, bytes } = frame;
      this.streamed.emit({ record, frame });
      if (data !== undefined)
        this.of(record).receive(
          { direction: 'in', data, event },
          { start: position, end: position + bytes.length },
        );
    }
  }

  /** The heaviest lose their older half first, so that a quiet connection keeps its few. */
  #trim(): void {
    const room = LIMITS.listedMessageBytes / 4;
    for (const log of [...this.#logs].sort((one, other) => other.bytes - one.bytes))
      if (this.#bytes > LIMITS.listedMessageBytes - room) log.trim(log.entries.length >> 1);
    // What is held cannot go, and must not cost a pass for each message that follows.
    this.#trimAt = Math.max(LIMITS.listedMessageBytes, this.#bytes + room / 4);
  }
}
