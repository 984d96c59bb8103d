import { toBase64 } from '../../base/bytes.ts';
import { Emitter } from '../../base/emitter.ts';
import { isJsonObject, tryParseJson } from '../../base/json.ts';
import { until } from '../../base/until.ts';
import { PACKET_SEPARATOR, packetsOfPoll } from '../../network/messages/long-polls.ts';
import type { PageEnd } from '../../network/upstream.ts';
import type { MessageData } from '../../rules/messages/message.ts';
import type { Ending } from '../../rules/messages/message-step.ts';
import type { HarEntry } from '../har.ts';
import { bytesOf, endOf, isSocket, startOf } from '../har-entry.ts';
import { connectionOf, type RecordedConnection, type RecordedMessage } from '../recorded-messages.ts';

const PACKETS = { close: '1', probe: '2probe', probed: '3probe', upgrade: '5', noop: '6' };

/** Of the version that Socket.IO 3 and 4 speak. An older one is replayed like any other traffic. */
export function isEngineIo(url: string): boolean {
  return /[?&]EIO=4&/.test(url);
}

/** The id of the Socket.IO session that a request belongs to, once that has been opened by polling. */
export function sessionIdOf(url: string): string | undefined {
  return isEngineIo(url) ? (URL.parse(url)?.searchParams.get('sid') ?? undefined) : undefined;
}

/** The id of the session that this answer opens, if it does. */
export function sessionOpenedBy({ request, response }: HarEntry): string | undefined {
  const text = isEngineIo(request.url) ? response.content.text : undefined;
  const handshake = text?.startsWith('0{') ? tryParseJson(packetsOfPoll(text)[0]?.slice(1)) : undefined;
  return isJsonObject(handshake) && typeof handshake.sid === 'string' ? handshake.sid : undefined;
}

/** What the two sides said in a session, by whichever transport. */
export function recordedSession(entries: HarEntry[]): RecordedConnection {
  const messages = entries
    .flatMap((entry): RecordedMessage[] => {
      if (isSocket(entry)) return connectionOf(entry).messages;
      const { request, response } = entry;
      if (request.method === 'POST')
        return packetsIn(request.postData?.text).map((data) => ({
          at: startOf(entry),
          direction: 'out',
          data,
        }));
      return packetsIn(response.status === 200 ? response.content.text : '').map((data) => ({
        at: endOf(entry),
        direction: 'in',
        data,
      }));
    })
    .filter(({ data }) => typeof data !== 'string' || data.startsWith('4'))
    .sort((one, other) => one.at - other.at);
  const socket = entries.findLast((entry) => isSocket(entry) && entry.response.status === 101);
  return { messages, ending: socket && connectionOf(socket).ending };
}

/**
 * The transport of one replayed Socket.IO session. Which packets go by polling, and which after the move to a socket,
 * is a race that ends differently each time, so the recorded requests cannot be answered one by one.
 */
export class SocketIoTransport implements Omit<PageEnd, 'origin'> {
  readonly sent = new Emitter<MessageData>();
  readonly #gone = new AbortController();
  readonly #changed = new Emitter();
  #unsent: MessageData[] = [];
  #isProbed = false;
  #socket: PageEnd | undefined;

  /** `hadSocket` is false if the recorded session was refused one. */
  constructor(readonly hadSocket: boolean) {}

  get gone(): AbortSignal {
    return this.#gone.signal;
  }

  async deliver(data: MessageData): Promise<void> {
    if (this.#socket) return this.#socket.deliver(data);
    this.#unsent.push(data);
    this.#changed.emit();
  }

  async end(ending: Ending): Promise<void> {
    await (this.#socket ? this.#socket.end(ending) : this.deliver(PACKETS.close));
    this.close();
  }

  close(): void {
    this.#gone.abort();
  }

  /** Resolves with the body of a poll's answer, once there is something to say. */
  poll(signal: AbortSignal): Promise<string> {
    const take = (): string | undefined => {
      const packets = this.#unsent
        .splice(0)
        .map((data) => (typeof data === 'string' ? data : `b${toBase64(data)}`));
      return packets.join(PACKET_SEPARATOR) || (this.#isProbed ? PACKETS.noop : undefined);
    };
    return until(take, this.#changed, signal);
  }

  post(body: string | undefined): void {
    for (const packet of packetsIn(body)) this.#hear(packet);
  }

  offer(socket: PageEnd): void {
    socket.gone.addEventListener('abort', () => {
      this.#isProbed = false;
      if (this.#socket === socket) this.close();
    });
    socket.sent.on((data) => {
      if (data === PACKETS.probe) {
        // Only once the client knows, or it would poll again and again.
        void socket.deliver(PACKETS.probed).then(() => {
          this.#isProbed = true;
          this.#changed.emit();
        });
      } else if (data === PACKETS.upgrade) {
        this.#socket = socket;
        for (const unsent of this.#unsent.splice(0)) void socket.deliver(unsent);
      } else this.#hear(data);
    });
  }

  #hear(packet: MessageData): void {
    if (packet === PACKETS.close) this.close();
    else this.sent.emit(packet);
  }
}

function packetsIn(body: string | null | undefined): MessageData[] {
  return packetsOfPoll(body ?? '')
    .filter(Boolean)
    .map((packet) =>
      packet.startsWith('b') ? bytesOf({ text: packet.slice(1), encoding: 'base64' }) : packet,
    );
}
