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

interface PuppeteerOwners {
  browser(): { target(): { createCDPSession(): Promise<Session> } };
}

interface PlaywrightOwners {
  context(): { browser(): { newBrowserCDPSession(): Promise<Session> } | null };
}

/** These go to the session that the frames and workers hang on. */
const ABOUT_CHILDREN: Method[] = ['Target.setAutoAttach', 'Target.detachFromTarget'];

interface TunnelMessage {
  id?: number;
  result?: unknown;
  error?: { message: string };
  method?: string;
  params?: unknown;
  sessionId?: string;
}

/**
 * A protocol port on a session of its own, beside the driver's.
 *
 * A new frame or worker waits only for flat sessions, or the driver would let it run before the rules are in it.
 * Playwright lets no one address those, so they hang on a second session of the page, tunnelled through the first.
 */
export class SessionPort implements ProtocolPort {
  readonly #events = new Emitter<ProtocolEvent>();
  readonly #pending = new Map<
    number,
    { sessionId: SessionId; resolve(result: unknown): void; reject(error: Error): void }
  >();
  #tunnelId: Promise<string> | undefined;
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

  /** A port on the page's whole browser. None for Electron, or for a persistent context of an older Playwright. */
  static async openBrowserOf(page: AnyPage): Promise<SessionPort | undefined> {
    const session = await ('createCDPSession' in page
      ? (page as unknown as PuppeteerOwners).browser().target().createCDPSession()
      : (page as unknown as PlaywrightOwners).context().browser()?.newBrowserCDPSession());
    return session && new SessionPort(session);
  }

  send<M extends Method>(method: M, params?: Params<M>, sessionId?: SessionId): Promise<Result<M>> {
    const isDirect = sessionId === undefined && !ABOUT_CHILDREN.includes(method);
    const answer = isDirect ? this.session.send(method, params) : this.#tunnel(method, params, sessionId);
    return answer as Promise<Result<M>>;
  }

  listen(listener: (event: ProtocolEvent) => void): () => void {
    return this.#events.on(listener);
  }

  async close(): Promise<void> {
    await this.session.detach().catch(logFailure('detach from the page', TARGET_GONE));
  }

  #tunnel(method: Method, params: unknown, sessionId: SessionId): Promise<unknown> {
    this.#tunnelId ??= this.#openTunnel();
    const id = ++this.#serial;
    const message = JSON.stringify({ id, method, params, sessionId });
    const sent = this.#tunnelId.then((tunnelId) =>
      this.send('Target.sendMessageToTarget', { sessionId: tunnelId, message }),
    );
    return new Promise((resolve, reject) => {
      this.#pending.set(id, { sessionId, resolve, reject });
      sent.catch(reject);
    }).finally(() => this.#pending.delete(id));
  }

  async #openTunnel(): Promise<string> {
    const { targetId } = (await this.send('Target.getTargetInfo')).targetInfo;
    return (await this.send('Target.attachToTarget', { targetId, flatten: false })).sessionId;
  }

  /** The first session has one child, the tunnel, which is no business of the engine's. */
  #receive(event: ProtocolEvent): void {
    const { method, params } = event;
    if (method === 'Target.receivedMessageFromTarget') this.#unwrap(JSON.parse(params.message));
    else if (method === 'Target.detachedFromTarget') this.#rejectPending(() => true);
    else if (method !== 'Target.attachedToTarget') this.#events.emit(event);
  }

  #unwrap({ id, result, error, ...rest }: TunnelMessage): void {
    if (id !== undefined) {
      const pending = this.#pending.get(id);
      return error ? pending?.reject(new Error(error.message)) : pending?.resolve(result);
    }
    const event = rest as ProtocolEvent;
    if (event.method === 'Target.detachedFromTarget')
      this.#rejectPending((sessionId) => sessionId === event.params.sessionId);
    this.#events.emit(event);
  }

  #rejectPending(isGone: (sessionId: SessionId) => boolean): void {
    for (const { sessionId, reject } of this.#pending.values())
      if (isGone(sessionId)) reject(new Error('The target is gone'));
  }
}
