import * as v from 'valibot';
import { debugLog, logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { isJsonObject } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { type ProtocolPort, type SessionId, TARGET_GONE } from '../protocol.ts';
import { GateMessageSchema } from './message-schema.ts';
import { RemoteCall } from './remote-call.ts';
import type { GateCommand, GateMessage, GatePort } from './wire.ts';

/** A document or a dedicated worker, as Chrome describes it. What a gate says of itself counts for nothing. */
export interface GateScope {
  sessionId: SessionId;
  origin: string;
  frameId?: string;
  contextId?: string;
}

export interface RemoteGateHost {
  port: ProtocolPort;
  /** Resolves when the call has ended. */
  settle(request: HttpRequest, call: RemoteCall): Promise<void>;
  onLate(): void;
  onProblem(message: string): void;
}

const SCOPE_GONE = new RegExp(`${TARGET_GONE.source}|navigated|find object|was collected`, 'i');

/** The engine's end of one injected gate. */
export class RemoteGate {
  readonly #calls = new Map<number, RemoteCall>();
  readonly #idle = new Emitter();
  #isClosed = false;

  constructor(
    private readonly host: RemoteGateHost,
    private readonly sessionId: SessionId,
    private readonly objectId: string,
  ) {}

  /** Resolves when the gate has ended. True if it gave up on the engine, so that its page needs a new one. */
  async listen(): Promise<boolean> {
    let hasGivenUp = false;
    while (!this.#isClosed && !hasGivenUp) {
      const batch = await this.#invoke('poll');
      if (!Array.isArray(batch)) break;
      for (const data of batch) {
        const { success, output } = v.safeParse(GateMessageSchema, data);
        if (!success) this.#refuse(data);
        else if (output.kind === 'closed') hasGivenUp = !this.#isClosed;
        else this.#receive(output);
      }
    }
    if (hasGivenUp && this.#calls.size > 0)
      this.host.onProblem('The page lost touch with Faultline, so the calls that waited in it went through.');
    this.abandon();
    return hasGivenUp;
  }

  async run(command: GateCommand): Promise<void> {
    await this.#invoke('run', command);
  }

  async whenIdle(): Promise<void> {
    if (this.#calls.size > 0) await this.#idle.next();
  }

  /** The page lets its calls go on, and gets its own functions back. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.run({ kind: 'close' });
  }

  /** For when its document or worker, or the connection, is gone. */
  abandon(): void {
    this.#isClosed = true;
    for (const call of this.#calls.values()) call.abandon();
  }

  #receive(message: Exclude<GateMessage, { kind: 'closed' }>): void {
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

  async #invoke(method: keyof GatePort, value?: GateCommand): Promise<unknown> {
    const call = {
      objectId: this.objectId,
      functionDeclaration: `function (value) { return this.${method}(value) }`,
      arguments: [{ value }],
      awaitPromise: true,
      returnByValue: true,
    };
    const answer = await this.host.port
      .send('Runtime.callFunctionOn', call, this.sessionId)
      .catch(logFailure('reach a page’s gate', SCOPE_GONE));
    return answer?.result.value;
  }
}
