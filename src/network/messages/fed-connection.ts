import { Emitter } from '../../base/emitter.ts';
import type { ResponseHead } from '../../rules/http.ts';
import { framingOf } from '../../rules/messages/framing.ts';
import { bytesOfData, type Direction, type MessageData } from '../../rules/messages/message.ts';
import type { Ending } from '../../rules/messages/message-step.ts';
import { socketIoEventName } from '../../rules/messages/socket-io.ts';
import { Splitter } from '../../rules/messages/splitter.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { PageEnd } from '../upstream.ts';
import type { ConnectionHost, GatePeer } from './connection-host.ts';
import { toWireData } from './wire.ts';

interface Fed {
  readonly peer: GatePeer;
  readonly id: number;
  readonly record: RequestRecord | undefined;
  readonly gone: AbortSignal;
}

/** A connection whose server is a replay. Chrome sees none of its messages, so they are listed from here. */
export class FedConnection implements PageEnd {
  readonly sent = new Emitter<MessageData>();
  readonly origin: string;
  readonly gone: AbortSignal;
  /** How the replay ended it, if it did. */
  ending: Ending | undefined;
  readonly #splitter: Splitter | undefined;

  /** A socket has no `body`. */
  constructor(
    private readonly host: ConnectionHost,
    private readonly connection: Fed,
    body?: ResponseHead,
  ) {
    this.origin = connection.peer.origin;
    this.gone = connection.gone;
    this.#splitter = body && new Splitter(framingOf(body));
  }

  async deliver(data: MessageData): Promise<void> {
    const { peer, id, record } = this.connection;
    if (!this.#splitter) this.#list('in', data);
    else if (record) this.host.messageLogs?.addFrames(record, this.#splitter.push(bytesOfData(data)));
    await peer.run({ kind: 'feed', id, item: { data: toWireData(data) } });
  }

  async end(ending: Ending): Promise<void> {
    const { peer, id } = this.connection;
    this.ending = ending;
    await peer.run({ kind: 'feed', id, item: { ending } });
  }

  onSent(data: MessageData): void {
    this.#list('out', data);
    this.sent.emit(data);
  }

  #list(direction: Direction, data: MessageData): void {
    const { record } = this.connection;
    const event = typeof data === 'string' ? socketIoEventName(data) : undefined;
    if (record) this.host.messageLogs?.addMessage(record, { direction, data, event });
  }
}
