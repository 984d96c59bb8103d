import type { Direction } from '../../../rules/messages/message.ts';
import { namespaceOf } from '../../../rules/messages/socket-io.ts';

/** The packets that come before the client listens for events on this socket. Its `40` only asks to join. */
const PRELUDE: Record<Direction, RegExp> = { in: /^(0\{|3probe$|6$)/, out: /^(2probe$|40)/ };
const KEPT_NAMESPACES = 20;

/** What has to be known of a Socket.IO connection, for an event that is handed to it to arrive. */
export class SocketIoSession {
  readonly #namespaces = new Set<string>();
  #isListening = false;

  /** Those that have been seen in use. Nothing while the client would not hear an event. */
  get namespaces(): string[] | undefined {
    return this.#isListening ? [...this.#namespaces] : undefined;
  }

  onPacket(direction: Direction, data: unknown): void {
    if (typeof data !== 'string') return;
    // After an upgrade, the first request to join can follow the packet that ends the upgrade.
    const isFirstJoin = direction === 'out' && data.startsWith('40') && this.#namespaces.size === 0;
    this.#isListening = !isFirstJoin && (this.#isListening || !PRELUDE[direction].test(data));
    const namespace = namespaceOf(data);
    if (namespace && this.#namespaces.size < KEPT_NAMESPACES) this.#namespaces.add(namespace);
  }
}
