import type { Protocol } from 'devtools-protocol';
import { fromBase64 } from '../../base/bytes.ts';
import { Emitter } from '../../base/emitter.ts';
import { isHotReloadMessage } from '../../rules/messages/hot-reload.ts';
import type { Direction, Message } from '../../rules/messages/message.ts';
import { socketIoEventName } from '../../rules/messages/socket-io.ts';
import { isStreamed } from '../body-policy.ts';
import type { EngineParts } from '../engine-parts.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { ProtocolEvent, ProtocolPort } from '../protocol.ts';
import type { EarlierConnections } from './earlier-connections.ts';
import { StreamWatch } from './stream-watch.ts';

/** A body of an ordinary type that is still open this long after its head is taken for a stream. */
const STREAM_MS = 500;
const OPCODES = { text: 1, binary: 2 };

/** Lists the messages of a tab's connections. It uses the protocol alone, and touches nothing in the page. */
export class MessageRecorder {
  /** A connection has turned out to be a dev server's. */
  readonly foundHotReload = new Emitter();
  readonly subscriptions: (() => void)[];
  readonly #watches = new Map<RequestRecord, StreamWatch>();

  constructor(
    private readonly port: ProtocolPort,
    private readonly engine: EngineParts,
    private readonly earlier: EarlierConnections,
  ) {
    const { recorder } = engine;
    this.subscriptions = [
      recorder.responded.on((record) => this.#onResponded(record)),
      recorder.ended.on((record) => {
        this.#watches.get(record)?.onEnded();
        this.#watches.delete(record);
      }),
    ];
  }

  handle(event: ProtocolEvent): void {
    const { method, params } = event;
    switch (method) {
      case 'Network.webSocketWillSendHandshakeRequest':
        if (this.engine.recorder.find(params.requestId)?.isHotReload) this.foundHotReload.emit();
        return;
      case 'Network.webSocketFrameReceived':
      case 'Network.webSocketFrameSent': {
        const message = messageOfFrame(method.endsWith('Sent') ? 'out' : 'in', params.response);
        return (
          message &&
          this.earlier.withRecord(event, 'websocket', message, (record) => this.#list(record, message))
        );
      }
      case 'Network.eventSourceMessageReceived': {
        const message: Message = { direction: 'in', data: params.data, event: params.eventName };
        return this.earlier.withRecord(event, 'eventsource', message, (record) => {
          record.lastEventId = params.eventId;
          this.#list(record, message);
        });
      }
      case 'Network.dataReceived': {
        const record = params.data ? this.engine.recorder.find(params.requestId) : undefined;
        return record && this.#watches.get(record)?.onData(params.data ?? '');
      }
    }
  }

  /** Starts to list a body's messages. */
  watch(record: RequestRecord): void {
    const head = record.trace?.delivered ?? record.response;
    const { config, messageLogs } = this.engine;
    if (!config.listing || !head || record.messages || record.isFed) return;
    messageLogs.of(record);
    const watch = new StreamWatch(this.port, record, head, (frames) => messageLogs.addFrames(record, frames));
    if (record.endedAt === undefined) this.#watches.set(record, watch);
    else watch.onEnded();
  }

  #onResponded(record: RequestRecord): void {
    const head = record.trace?.delivered ?? record.response;
    const { request, byServiceWorker, isResumedSource } = record;
    if (!head || byServiceWorker || !(request.type === 'fetch' || isResumedSource)) return;
    if (isStreamed(head, false)) this.watch(record);
    else if (this.engine.config.listing && isStreamed(head, true))
      setTimeout(() => record.endedAt === undefined && this.watch(record), STREAM_MS);
  }

  #list(record: RequestRecord, message: Message): void {
    const { data, direction } = message;
    if (
      direction === 'in' &&
      typeof data === 'string' &&
      !record.speaksHotReload &&
      isHotReloadMessage(data)
    ) {
      record.speaksHotReload = true;
      this.foundHotReload.emit();
    }
    if (this.engine.config.listing) this.engine.messageLogs.addMessage(record, message);
  }
}

function messageOfFrame(
  direction: Direction,
  { opcode, payloadData }: Protocol.Network.WebSocketFrame,
): Message | undefined {
  if (opcode === OPCODES.text) return { direction, data: payloadData, event: socketIoEventName(payloadData) };
  return opcode === OPCODES.binary ? { direction, data: fromBase64(payloadData) } : undefined;
}
