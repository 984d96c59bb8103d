import { logFailure } from '../base/debug-log.ts';
import { Emitter } from '../base/emitter.ts';
import { InputError } from '../base/errors.ts';
import type { Method, Params, ProtocolEvent, ProtocolPort, Result, SessionId } from '../network/protocol.ts';
import { TARGET_GONE } from '../network/protocol.ts';

/** A page of Puppeteer or of Playwright, by the one method that is needed of each. */
export type AnyPage =
  { createCDPSession(): Promise<unknown> } | { context(): { newCDPSession(page: never): Promise<unknown> } };

/** What the two libraries' sessions have in common. */
interface Session {
  send(method: string, params?: object): Promise<unknown>;
  emit(event: string | symbol, params?: unknown): boolean;
  detach(): Promise<void>;
}

interface ChildMessage {
  id?: number;
  result?: unknown;
  error?: { message: string };
  method?: string;
  params?: unknown;
}

/**
 * A protocol port on a session of its own, beside the driver's. Playwright lets no one address a flat child
 * session, so frames and workers are reached through their parents.
 */
export class SessionPort implements ProtocolPort {
  readonly #events = new Emitter<ProtocolEvent>();
  readonly #parents = new Map<string, SessionId>();
  readonly #pending = new Map<
    number,
    { sessionId: string; resolve(result: unknown): void; reject(error: Error): void }
  >();
  #serial = 0;

  private constructor(private readonly session: Session) {
    // The libraries share no way to listen to every event.
    const emit = session.emit.bind(session);
    session.emit = (event, params) => {
      if (typeof event === 'string' && /^[A-Z]\w*\.\w+$/.test(event))
        this.#receive({ method: event, params } as ProtocolEvent);
      return emit(event, params);
    };
  }

  static async open(page: AnyPage): Promise<SessionPort> {
    if ('createCDPSession' in page) return new SessionPort((await page.createCDPSession()) as Session);
    if ('context' in page)
      return new SessionPort((await page.context().newCDPSession(page as never)) as Session);
    throw new InputError('Faultline attaches to a Puppeteer or a Playwright page');
  }

  send<M extends Method>(method: M, params?: Params<M>, sessionId?: SessionId): Promise<Result<M>> {
    const nested = method === 'Target.setAutoAttach' ? { ...params, flatten: false } : params;
    if (sessionId === undefined) return this.session.send(method, nested) as Promise<Result<M>>;
    return new Promise((resolve, reject) => {
      const id = ++this.#serial;
      this.#pending.set(id, { sessionId, resolve: resolve as (result: unknown) => void, reject });
      const message = JSON.stringify({ id, method, params: nested });
      this.send('Target.sendMessageToTarget', { sessionId, message }, this.#parents.get(sessionId)).catch(
        (error: Error) => {
          this.#pending.delete(id);
          reject(error);
        },
      );
    });
  }

  listen(listener: (event: ProtocolEvent) => void): () => void {
    return this.#events.on(listener);
  }

  async close(): Promise<void> {
    await this.session.detach().catch(logFailure('detach from the page', TARGET_GONE));
  }

  #receive(event: ProtocolEvent): void {
    const { method, params, sessionId } = event;
    if (method === 'Target.receivedMessageFromTarget')
      return this.#unwrap(JSON.parse(params.message), params.sessionId);
    if (method === 'Target.attachedToTarget') this.#parents.set(params.sessionId, sessionId);
    if (method === 'Target.detachedFromTarget') this.#forget(params.sessionId);
    this.#events.emit(event);
  }

  #unwrap({ id, result, error, method, params }: ChildMessage, sessionId: string): void {
    if (id === undefined) return this.#receive({ method, params, sessionId } as ProtocolEvent);
    const pending = this.#pending.get(id);
    this.#pending.delete(id);
    if (error) pending?.reject(new Error(error.message));
    else pending?.resolve(result);
  }

  #forget(sessionId: string): void {
    this.#parents.delete(sessionId);
    for (const [id, pending] of this.#pending) {
      if (pending.sessionId === sessionId && this.#pending.delete(id))
        pending.reject(new Error('The target is gone'));
    }
  }
}
