import type { ConnectionFacts } from '../../../network/messages/wire.ts';
import type { Message } from '../../../rules/messages/message.ts';
import type { Ending } from '../../../rules/messages/message-step.ts';
import { replaceAccessor, shadow } from '../../replace.ts';
import { type ConnectionControls, PageConnection, type Registry } from '../page-connection.ts';
import { CLOSED, closeArgumentsOf, closeFactsOf, messageEventFor, OPEN } from './socket-data.ts';

type CloseFacts = ReturnType<typeof closeFactsOf>;

const disguised = new Map<EventTarget | null, CloseFacts>();
let undoDisguise: (() => void)[] = [];

/** A socket that was there before the gate. The app's listeners come first, so no event can be kept from them. */
export class UnreachedSocket implements ConnectionControls {
  readonly #connection: PageConnection;

  constructor(
    registry: Registry,
    private readonly socket: WebSocket,
    facts: ConnectionFacts,
  ) {
    this.#connection = new PageConnection(registry, { ...facts, isUnreached: true }, this);
    socket.addEventListener('close', () => this.#connection.finish());
  }

  end(ending: Ending): boolean {
    const { socket } = this;
    if (socket.readyState > OPEN) return false;
    const wasOpen = socket.readyState === OPEN;
    this.#connection.finish(ending);
    // One that is still connecting fails by itself when it is closed.
    if (wasOpen) disguiseClose(socket, closeFactsOf(ending));
    WebSocket.prototype.close.apply(socket, closeArgumentsOf(ending));
    if (wasOpen && ending.kind === 'cut') {
      shadow(socket, { readyState: CLOSED });
      socket.dispatchEvent(new Event('error'));
    }
    return true;
  }

  hand({ direction, data }: Message): boolean {
    if (this.socket.readyState !== OPEN) return false;
    if (direction === 'out') WebSocket.prototype.send.call(this.socket, data as string);
    else this.socket.dispatchEvent(messageEventFor(this.socket, data));
    return true;
  }
}

/** The browser's own `close` event will reach the app, so it is made to read as the fault says. */
function disguiseClose(socket: WebSocket, facts: CloseFacts): void {
  if (disguised.size === 0)
    undoDisguise = (['code', 'reason', 'wasClean'] as const).map((name) =>
      replaceAccessor(CloseEvent.prototype, name, 'get', {
        apply: (get, event: CloseEvent) => disguised.get(event.target)?.[name] ?? get.call(event),
      }),
    );
  disguised.set(socket, facts);
  socket.addEventListener('close', (event) => {
    shadow(event, facts);
    disguised.delete(socket);
    if (disguised.size === 0) for (const undo of undoDisguise) undo();
  });
}
