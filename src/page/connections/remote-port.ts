import type { Closed, GatePort } from '../../network/gate/wire.ts';
import type { ConnectionCommand, ConnectionFilters, ConnectionReport } from '../../network/messages/wire.ts';
import { Mailbox } from '../mailbox.ts';
import { ConnectionGate } from './connection-gate.ts';

/** The gate for connections, as the engine at the far end of the debugger holds it. */
export class RemotePort implements GatePort<ConnectionReport, ConnectionCommand> {
  readonly #gate = new ConnectionGate(true);
  #mailbox: Mailbox<ConnectionReport> | undefined;
  /** Whether scripts have run while the gate was not there, and may have opened connections. */
  #cameLate = false;
  #filters: ConnectionFilters | undefined;
  /** The engine's handle is from before the page went into the back-forward cache, and what it is told is lost. */
  #isHandleStale = false;

  open(filters: ConnectionFilters): void {
    this.#isHandleStale = false;
    if (this.#gate.link.isOpen) return;
    this.#filters = filters;
    // A worker that waits for the debugger has no timers yet.
    this.#cameLate = globalThis.document
      ? document.documentElement !== null
      : typeof setTimeout === 'function';
    const mailbox = new Mailbox<ConnectionReport>(() => this.run({ kind: 'close' }));
    this.#mailbox = mailbox;
    this.#gate.open((report) => mailbox.post(report), filters);
    addEventListener('pagehide', ({ persisted }) => persisted && this.#startAfresh(), {
      signal: mailbox.closed,
    });
  }

  async poll(): Promise<(ConnectionReport | Closed)[] | undefined> {
    return this.#isHandleStale ? undefined : (this.#mailbox?.poll() ?? []);
  }

  /** The answer to `filter` is whether the gate came late. */
  run(command: ConnectionCommand, objects?: unknown[]): unknown {
    if (command.kind === 'close') this.#mailbox?.close();
    if (command.kind === 'filter') this.#filters = command.filters;
    const result = this.#gate.run(command, objects);
    return command.kind === 'filter' ? this.#cameLate : result;
  }

  /** The engine forgets a page that goes into the cache, so nothing may go on waiting for it. */
  #startAfresh(): void {
    this.#mailbox?.abandon();
    this.#gate.close();
    if (this.#filters) this.open(this.#filters);
    this.#isHandleStale = true;
  }
}
