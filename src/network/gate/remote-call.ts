import { fromBase64, toBase64 } from '../../base/bytes.ts';
import { Emitter } from '../../base/emitter.ts';
import type { BodyReading } from '../exchange.ts';
import type { Attempt, CallOptions, Delivery, GatedCall, LinkSpeed, RequestChanges } from './gated-call.ts';
import type { GateCommand } from './wire.ts';

/** The engine's stand-in for a call that waits in a page. */
export class RemoteCall implements GatedCall {
  readonly attempted = new Emitter<Attempt>();
  readonly bodyRead = new Emitter<{ base64: string } | { unread: string }>();
  readonly #abort = new AbortController();

  constructor(
    private readonly id: number,
    readonly options: CallOptions,
    private readonly run: (command: GateCommand) => void,
  ) {}

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  abandon(): void {
    this.#abort.abort();
  }

  pass(): Promise<Attempt> {
    this.run({ kind: 'pass', id: this.id });
    return this.attempted.next();
  }

  send(changes: RequestChanges, speed?: LinkSpeed): Promise<Attempt> {
    this.run({ kind: 'send', id: this.id, changes, speed });
    return this.attempted.next();
  }

  async read(): Promise<BodyReading> {
    this.run({ kind: 'read', id: this.id });
    const reading = await this.bodyRead.next();
    return 'unread' in reading ? reading : { bytes: fromBase64(reading.base64) };
  }

  deliver(delivery: Delivery): void {
    const encoded =
      delivery.kind === 'response'
        ? { ...delivery, body: delivery.body && toBase64(delivery.body) }
        : delivery;
    this.run({ kind: 'deliver', id: this.id, delivery: encoded });
  }
}
