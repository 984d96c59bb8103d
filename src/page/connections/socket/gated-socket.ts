import { encodeText } from '../../../base/bytes.ts';
import type { ConnectionFacts } from '../../../network/messages/wire.ts';
import type { Message } from '../../../rules/messages/message.ts';
import type { Ending } from '../../../rules/messages/message-step.ts';
import { countAttachments, isSocketIo } from '../../../rules/messages/socket-io.ts';
import { nextTask } from '../../next-task.ts';
import { shadow } from '../../replace.ts';
import type { MessageQueue, Parcel } from '../message-queue.ts';
import { type ConnectionControls, PageConnection, type Registry } from '../page-connection.ts';
import { TouchedMessage } from '../touched-message.ts';
import { FedSocket } from './fed-socket.ts';
import {
  CLOSED,
  CLOSING,
  CONNECTING,
  closeArgumentsOf,
  closeFactsOf,
  mayScriptSend,
  messageEventFor,
  OPEN,
  SOCKET_EVENTS,
  type SocketData,
  sizeOf,
  snapshotData,
  toMessage,
} from './socket-data.ts';
import { SocketIoSession } from './socket-io-session.ts';

/** The browser's own, from before the gate wrapped them. */
export type SocketMethods = Pick<WebSocket, 'send' | 'close' | 'addEventListener'>;

const STATE_AFTER: Record<string, number | undefined> = { open: OPEN, error: CLOSED, close: CLOSED };

/**
 * A socket whose first listener is the gate's, so that an event can be kept from the app's. While nothing waits, the
 * app has the browser's own object and events. Otherwise it is shown the state that it has been told of.
 */
export class GatedSocket implements ConnectionControls {
  readonly connection: PageConnection;
  /** The one that is connected. It is the app's, unless the app has a stand-in. */
  real: WebSocket | undefined;
  /** Resolves to whether the server took the handshake. */
  readonly whenAnswered: Promise<boolean>;
  readonly socketIo: SocketIoSession | undefined;
  #onAnswered: (isAccepted: boolean) => void = () => undefined;
  #shown: { state: number; undo(): void } | undefined;
  #isOver = false;
  #received = 0;
  #sentAfterClose = 0;
  /** Socket.IO would close the connection on the binary parts of an event that was dropped. */
  readonly #orphans = { in: 0, out: 0 };

  constructor(
    registry: Registry,
    private readonly socket: WebSocket,
    facts: ConnectionFacts,
    private native: SocketMethods,
  ) {
    this.whenAnswered = new Promise((resolve) => {
      this.#onAnswered = resolve;
    });
    this.socketIo = isSocketIo(facts.request.url) ? new SocketIoSession() : undefined;
    this.connection = new PageConnection(registry, facts, this);
    const { incoming, outgoing } = this.connection;
    for (const queue of [incoming, outgoing]) queue.shortened.on(() => this.#showRealStateIfIdle());
  }

  attach(real: WebSocket): void {
    this.real = real;
    for (const type of SOCKET_EVENTS)
      this.native.addEventListener.call(real, type, (event) => this.#onEvent(event));
  }

  attachFeed(protocol: string): void {
    this.native = FedSocket.prototype;
    this.attach(new FedSocket(this.socket, this.connection, protocol) as unknown as WebSocket);
  }

  /** The app sees it connecting until the promise resolves. */
  keepConnecting(admission: Promise<void>): void {
    this.#freezeState();
    this.connection.incoming.pauseFor(admission);
  }

  send(value: unknown): void {
    const { outgoing, rules } = this.connection;
    this.socketIo?.onPacket('out', value);
    const sendNow = (data: unknown): void => this.native.send.call(this.real, data as string);
    if (!this.#shown && (!rules.concern('out') || this.socket.readyState !== OPEN)) return sendNow(value);
    if (this.socket.readyState === CONNECTING)
      throw new DOMException(
        "Failed to execute 'send' on 'WebSocket': Still in CONNECTING state.",
        'InvalidStateError',
      );
    const data = snapshotData(value);
    if (this.#isOver || this.socket.readyState !== OPEN) this.#sentAfterClose += sizeOf(data);
    else {
      const parcel = this.#parcelOf('out', data, (edited) => sendNow(edited ?? data));
      if (!this.#keeps(outgoing, parcel)) parcel.deliver();
    }
  }

  close(args: [code?: number, reason?: string]): void {
    const closeNow = (): void => Reflect.apply(this.native.close, this.real, args);
    const shown = this.#shown;
    if (!shown) return closeNow();
    refuseBadClose(...args);
    if (shown.state >= CLOSING) return;
    const wasConnecting = shown.state === CONNECTING;
    shown.state = CLOSING;
    if (wasConnecting) return this.refuse();
    const { incoming, outgoing } = this.connection;
    // As in the browser, what was sent still goes first, and nothing more is received.
    if (!outgoing.take({ deliver: closeNow })) closeNow();
    incoming.discardMessages();
  }

  end(ending: Ending): boolean {
    return this.#finish(ending, ending);
  }

  /** Fails it as a handshake that did not succeed. */
  refuse(): void {
    this.#finish({ kind: 'cut' });
  }

  hand({ direction, data }: Message): boolean {
    if (this.#isOver || this.socket.readyState !== OPEN) return false;
    if (direction === 'out') this.native.send.call(this.real, data as string);
    else this.socket.dispatchEvent(messageEventFor(this.socket, data));
    return true;
  }

  #onEvent(event: Event): void {
    if (!event.isTrusted && !(this.real instanceof FedSocket)) return;
    if (this.#isOver) return event.stopImmediatePropagation();
    if (event.type !== 'message') this.#onAnswered(event.type === 'open');
    const parcel: Parcel =
      event.type === 'message'
        ? this.#incomingParcel(event as MessageEvent)
        : { deliver: () => this.#tell(copyOf(event)) };
    const isOrphan = parcel.span && this.#orphans.in > 0;
    if (this.#keeps(this.connection.incoming, parcel)) event.stopImmediatePropagation();
    else if (this.#shown || isOrphan) {
      event.stopImmediatePropagation();
      parcel.deliver();
    } else if (event.type === 'close') this.connection.finish();
  }

  #incomingParcel({ data, origin }: MessageEvent<SocketData>): Parcel {
    const { binaryType } = this.socket;
    this.socketIo?.onPacket('in', data);
    const parcel = this.#parcelOf('in', data, (edited, message) => {
      // The app may have asked for the other binary type while it waited.
      const remade = edited ?? (this.socket.binaryType === binaryType ? undefined : message?.data);
      this.#tell(
        remade === undefined
          ? new MessageEvent('message', { data, origin })
          : messageEventFor(this.socket, remade),
      );
    });
    parcel.span = { start: this.#received, end: ++this.#received };
    return parcel;
  }

  #parcelOf(direction: 'in' | 'out', data: SocketData, deliver: Parcel['deliver']): Parcel {
    const { rules, incoming } = this.connection;
    const isRead = rules.concern(direction) || (direction === 'in' && !incoming.isEmpty);
    const parcel: Parcel = {
      message: isRead ? toMessage(direction, data) : undefined,
      size: () => sizeOf(data),
      deliver: (edited, message) => {
        if (this.#orphans[direction] <= 0) return deliver(edited, message);
        this.#orphans[direction]--;
        if (parcel.span)
          new TouchedMessage(this.connection, { direction, data: '' }, [], parcel.span).report(false);
      },
      onDropped: () => {
        this.#orphans[direction] =
          typeof data === 'string' ? countAttachments(data) : this.#orphans[direction] - 1;
      },
    };
    return parcel;
  }

  #keeps(queue: MessageQueue, parcel: Parcel): boolean {
    if (!queue.take(parcel)) return false;
    this.#freezeState();
    if (queue.isFull && queue.hurryExcess()) this.connection.reportProblem('overflow');
    return true;
  }

  #tell(event: Event): void {
    const shown = this.#shown;
    if (event.type === 'message' && this.socket.readyState !== OPEN) return;
    if (shown) shown.state = STATE_AFTER[event.type] ?? shown.state;
    if (event.type === 'close') {
      this.#isOver = true;
      this.connection.finish();
    }
    this.socket.dispatchEvent(event);
  }

  #finish(ending: Ending, fault?: Ending): boolean {
    if (this.#isOver) return false;
    this.#freezeState();
    this.#isOver = true;
    this.connection.finish(fault);
    if (this.real) Reflect.apply(this.native.close, this.real, closeArgumentsOf(ending));
    void (async () => {
      await nextTask();
      if (ending.kind === 'cut') this.#tell(new Event('error'));
      this.#tell(new CloseEvent('close', closeFactsOf(ending)));
    })();
    return true;
  }

  #freezeState(): void {
    if (this.#shown) return;
    const ofReal = (name: keyof WebSocket): unknown =>
      this.real &&
      Reflect.get(this.real instanceof FedSocket ? this.real : WebSocket.prototype, name, this.real);
    const onceOpen = (name: keyof WebSocket): unknown =>
      shown.state === CONNECTING ? '' : (ofReal(name) ?? '');
    const unsent = (): number => this.connection.outgoing.bytes + this.#sentAfterClose;
    const shown: { state: number; undo(): void } = {
      state: Number(ofReal('readyState') ?? CONNECTING),
      undo: shadow(this.socket, {
        get readyState() {
          return shown.state;
        },
        get bufferedAmount() {
          return Number(ofReal('bufferedAmount') ?? 0) + unsent();
        },
        get protocol() {
          return onceOpen('protocol');
        },
        get extensions() {
          return onceOpen('extensions');
        },
      }),
    };
    this.#shown = shown;
  }

  #showRealStateIfIdle(): void {
    const { incoming, outgoing } = this.connection;
    if (this.#isOver || this.real !== this.socket || !incoming.isEmpty || !outgoing.isEmpty) return;
    this.#shown?.undo();
    this.#shown = undefined;
  }
}

function copyOf(event: Event): Event {
  if (event.type !== 'close') return new Event(event.type);
  const { code, reason, wasClean } = event as CloseEvent;
  return new CloseEvent('close', { code, reason, wasClean });
}

function refuseBadClose(code?: number, reason = ''): void {
  const failure = "Failed to execute 'close' on 'WebSocket':";
  if (code !== undefined && !mayScriptSend(Math.round(Number(code))))
    throw new DOMException(
      `${failure} The close code must be either 1000, or between 3000 and 4999. ${code} is neither.`,
      'InvalidAccessError',
    );
  if (encodeText(reason).length > 123)
    throw new DOMException(
      `${failure} The close reason must not be greater than 123 UTF-8 bytes.`,
      'SyntaxError',
    );
}
