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

  open(filters: ConnectionFilters): void {
    if (this.#gate.link.isOpen) return;
    // A worker that waits for the debugger has no timers yet.
    this.#cameLate = globalThis.document
      ? document.documentElement !== null
      : typeof setTimeout === 'function';
    const mailbox = new Mailbox<ConnectionReport>(() => this.run({ kind: 'close' }));
    this.#mailbox = mailbox;
    this.#gate.open((report) => mailbox.post(report), filters);
  }

  async poll(): Promise<(ConnectionReport | Closed)[]> {
    return this.#mailbox?.poll() ?? [];
  }

  /** The answer to `filter` is whether the gate came late. */
  run(command: ConnectionCommand, objects?: unknown[]): unknown {
    if (command.kind === 'close') this.#mailbox?.close();
    const result = this.#gate.run(command, objects);
    return command.kind === 'filter' ? this.#cameLate : result;
  }
}
