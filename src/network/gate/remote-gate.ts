import * as v from 'valibot';
import { debugLog } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { isJsonObject } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { GateHandle } from './gate-handle.ts';
import { GateMessageSchema } from './message-schema.ts';
import { RemoteCall } from './remote-call.ts';
import type { GateCommand, GateMessage } from './wire.ts';

export interface RemoteGateHost {
  /** Resolves when the call has ended. */
  settle(request: HttpRequest, call: RemoteCall): Promise<void>;
  onLate(): void;
  onProblem(message: string): void;
}

/** The engine's end of one injected gate. */
export class RemoteGate {
  readonly #calls = new Map<number, RemoteCall>();
  readonly #idle = new Emitter();

  constructor(
    private readonly host: RemoteGateHost,
    private readonly handle: GateHandle<GateCommand>,
  ) {}

  /** Resolves when the gate has ended. True if it gave up on the engine, so that its page needs a new one. */
  async listen(): Promise<boolean> {
    const hasGivenUp = await this.handle.listen((data) => {
      const { success, output } = v.safeParse(GateMessageSchema, data);
      if (success) this.#receive(output);
      else this.#refuse(data);
    });
    if (hasGivenUp && this.#calls.size > 0)
      this.host.onProblem('The page lost touch with Faultline, so the calls that waited in it went through.');
    this.abandon();
    return hasGivenUp;
  }

  async run(command: GateCommand): Promise<void> {
    await this.handle.run(command);
  }

  async whenIdle(): Promise<void> {
    if (this.#calls.size > 0) await this.#idle.next();
  }

  /** The page lets its calls go on, and gets its own functions back. */
  close(): Promise<void> {
    this.handle.drop();
    return this.run({ kind: 'close' });
  }

  /** For when its document or worker, or the connection, is gone. */
  abandon(): void {
    this.handle.drop();
    for (const call of this.#calls.values()) call.abandon();
  }

  #receive(message: GateMessage): void {
    if (message.kind === 'late') return this.host.onLate();
    const call = this.#calls.get(message.id);
    switch (message.kind) {
      case 'call':
        return call ? undefined : this.#admit(message);
      case 'attempted':
        return call?.attempted.emit(message.attempt);
      case 'body':
        return call?.bodyRead.emit(message.reading);
      case 'aborted':
        return call?.abandon();
    }
  }

  #admit({ id, request, options }: Extract<GateMessage, { kind: 'call' }>): void {
    if (this.#calls.size >= LIMITS.gatedCalls) {
      this.host.onProblem(
        `More than ${LIMITS.gatedCalls.toLocaleString('en')} calls wait in one page, so further ones go untouched.`,
      );
      return void this.run({ kind: 'pass', id });
    }
    const call = new RemoteCall(id, options, (command) => void this.run(command));
    this.#calls.set(id, call);
    void this.host.settle(request, call).finally(() => {
      this.#calls.delete(id);
      if (this.#calls.size === 0) this.#idle.emit();
    });
  }

  /** A call that the engine cannot read must not hang. */
  #refuse(data: unknown): void {
    debugLog.add('read a message from a page’s gate');
    if (isJsonObject(data) && typeof data.id === 'number') void this.run({ kind: 'pass', id: data.id });
  }
}
