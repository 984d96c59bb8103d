import type { Protocol } from 'devtools-protocol';
import { logFailure } from '../../base/debug-log.ts';
import { isJsonObject } from '../../base/json.ts';
import { type ProtocolPort, type SessionId, TARGET_GONE } from '../protocol.ts';
import type { GatePort } from './wire.ts';

/** A document or a dedicated worker, as Chrome describes it. What a gate says of itself counts for nothing. */
export interface GateScope {
  sessionId: SessionId;
  origin: string;
  frameId?: string;
  contextId?: string;
}

export const SCOPE_GONE = new RegExp(`${TARGET_GONE.source}|navigated|find object|was collected`, 'i');

/** The engine's hold on the port of a gate that it has injected. */
export class GateHandle<Command> {
  #isDropped = false;

  constructor(
    private readonly port: ProtocolPort,
    private readonly sessionId: SessionId,
    private readonly objectId: string,
  ) {}

  /** Resolves when the gate has ended. True if it gave up on the engine, so that its page needs a new one. */
  async listen(receive: (data: unknown) => void): Promise<boolean> {
    while (!this.#isDropped) {
      const batch = await this.#invoke('poll', []);
      if (!Array.isArray(batch)) break;
      for (const data of batch) {
        if (isJsonObject(data) && data.kind === 'closed') return !this.#isDropped;
        receive(data);
      }
    }
    return false;
  }

  /** `objectsId` is the handle of a list of the page's objects. Gives nothing if the gate is gone. */
  run(command: Command, objectsId?: string): Promise<unknown> {
    return this.#invoke('run', [{ value: command }, ...(objectsId ? [{ objectId: objectsId }] : [])]);
  }

  /** Stops listening. */
  drop(): void {
    this.#isDropped = true;
  }

  async #invoke(
    method: keyof GatePort<unknown, Command>,
    args: Protocol.Runtime.CallArgument[],
  ): Promise<unknown> {
    const call = {
      objectId: this.objectId,
      functionDeclaration: `function (value, objects) { return this.${method}(value, objects) }`,
      arguments: args,
      awaitPromise: true,
      returnByValue: true,
    };
    const answer = await this.port
      .send('Runtime.callFunctionOn', call, this.sessionId)
      .catch(logFailure('reach a page’s gate', SCOPE_GONE));
    return answer?.result.value;
  }
}

/** Gives the handle of the result, if that is an object. Without a context, it runs in the session's own. */
export async function evaluateIn(
  port: ProtocolPort,
  { sessionId, contextId }: Pick<GateScope, 'sessionId' | 'contextId'>,
  expression: string,
): Promise<string | undefined> {
  const answer = await port
    .send('Runtime.evaluate', { expression, uniqueContextId: contextId, silent: true }, sessionId)
    .catch(logFailure('evaluate in a page', SCOPE_GONE));
  return answer?.exceptionDetails ? undefined : answer?.result.objectId;
}
