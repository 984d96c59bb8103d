import { fromBase64, toBase64 } from '../base/bytes.ts';
import type { Attempt, Delivery } from '../network/gate/gated-call.ts';
import {
  type CallFilter,
  type Closed,
  EVERY_CALL,
  type GateCommand,
  type GateMessage,
  type GatePort,
  passesFilters,
} from '../network/gate/wire.ts';
import { Gate, type GateHost } from './gate.ts';
import { Mailbox } from './mailbox.ts';
import type { PageCall } from './page-call.ts';

/** A gate's host that asks the engine, at the far end of the debugger. */
export class RemoteHost implements GateHost, GatePort<GateMessage, GateCommand> {
  readonly #mailbox = new Mailbox<GateMessage>(() => this.#close());
  readonly #calls = new Map<number, PageCall>();
  readonly #gate = new Gate(this);
  /** Until the engine has said which calls it wants, it is asked about all. */
  #filters: CallFilter[] = [EVERY_CALL];
  #nextId = 0;

  constructor() {
    if (globalThis.document?.documentElement) this.#post({ kind: 'late' });
  }

  get closed(): AbortSignal {
    return this.#mailbox.closed;
  }

  wants(url: string, method: string): boolean {
    // A dedicated worker cannot tell whether a service worker serves it.
    if (globalThis.document && !navigator.serviceWorker.controller) return false;
    return passesFilters(this.#filters, url, method);
  }

  take(call: PageCall): void {
    if (!call.canWait) return void call.pass();
    const id = this.#nextId++;
    this.#calls.set(id, call);
    void call.ended.then(() => this.#calls.delete(id));
    void call.withBody().then((request) => {
      if (!this.#calls.has(id)) return;
      this.#post({ kind: 'call', id, request, options: call.options });
      call.signal.addEventListener('abort', () => this.#post({ kind: 'aborted', id }));
    });
  }

  poll(): Promise<(GateMessage | Closed)[]> {
    return this.#mailbox.poll();
  }

  run(command: GateCommand): void {
    if (command.kind === 'close') return this.#close();
    if (command.kind === 'filter') {
      this.#filters = command.filters;
      return;
    }
    const { id } = command;
    const call = this.#calls.get(id);
    if (!call) return this.#post({ kind: 'aborted', id });
    const report = (attempt: Attempt): void => this.#post({ kind: 'attempted', id, attempt });
    switch (command.kind) {
      case 'pass':
        return void call.pass().then(report);
      case 'send':
        return void call.send(command.changes, command.speed).then(report);
      case 'deliver':
        return call.deliver(decoded(command.delivery));
      case 'read':
        return void call.read().then((reading) => {
          this.#post({
            kind: 'body',
            id,
            reading: 'bytes' in reading ? { base64: toBase64(reading.bytes) } : reading,
          });
        });
    }
  }

  #close(): void {
    this.#mailbox.close();
    this.#gate.close();
  }

  #post(message: GateMessage): void {
    this.#mailbox.post(message);
  }
}

function decoded(delivery: Delivery<string>): Delivery {
  if (delivery.kind !== 'response') return delivery;
  return { ...delivery, body: delivery.body === undefined ? undefined : fromBase64(delivery.body) };
}
