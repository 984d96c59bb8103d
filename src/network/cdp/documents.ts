import type { ProtocolEvent, SessionId } from '../protocol.ts';

type Creation = Extract<ProtocolEvent, { method: 'Runtime.executionContextCreated' }>;

export interface PageDocument {
  sessionId: SessionId;
  /** The unique one. The short id starts again in each process. */
  contextId: string;
  frameId: string;
  origin: string;
}

/** The script contexts of a tab's frames. Chrome lists them only to the first to enable `Runtime`. */
export class Documents {
  topFrameId: string | undefined;
  #creations: Creation[] = [];

  /** The event that announced each context of a session that still exists. */
  creationsIn(sessionId: SessionId): Creation[] {
    return this.#creations.filter((creation) => creation.sessionId === sessionId);
  }

  /** Each document, by the context of its own scripts. */
  all(): PageDocument[] {
    return this.#creations.flatMap(({ sessionId, params: { context } }) =>
      context.auxData?.isDefault && context.auxData.frameId
        ? { sessionId, contextId: context.uniqueId, frameId: context.auxData.frameId, origin: context.origin }
        : [],
    );
  }

  /** By the short id of a context. */
  originOf(sessionId: SessionId, id: number): string | undefined {
    return this.creationsIn(sessionId).find(({ params }) => params.context.id === id)?.params.context.origin;
  }

  get topOrigin(): string | undefined {
    return this.all().find(({ frameId }) => frameId === this.topFrameId)?.origin;
  }

  handle(event: ProtocolEvent): void {
    const { method, params, sessionId } = event;
    if (method === 'Runtime.executionContextCreated') this.#creations.push(event);
    else if (method === 'Runtime.executionContextsCleared') this.#forget(sessionId);
    else if (method === 'Target.detachedFromTarget') this.#forget(params.sessionId);
    else if (method === 'Runtime.executionContextDestroyed')
      this.#forget(sessionId, params.executionContextUniqueId);
  }

  #forget(sessionId: SessionId, contextId?: string): void {
    this.#creations = this.#creations.filter(
      (creation) =>
        creation.sessionId !== sessionId ||
        (contextId !== undefined && creation.params.context.uniqueId !== contextId),
    );
  }
}
