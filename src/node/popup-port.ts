import type { Protocol } from 'devtools-protocol';
import { logFailure } from '../base/debug-log.ts';
import { Emitter } from '../base/emitter.ts';
import type { Method, Params, ProtocolEvent, ProtocolPort, Result, SessionId } from '../network/protocol.ts';
import { TARGET_GONE } from '../network/protocol.ts';
import type { SessionPort } from './session-port.ts';

type Attachment = Extract<ProtocolEvent, { method: 'Target.attachedToTarget' }>;

/**
 * A page's port, on which each page that opens later in the same browser context appears as one more target.
 *
 * Only a session of the whole browser is told of a popup before its first request, so popups are reached through one.
 */
export class PopupPort implements ProtocolPort {
  readonly reachesPopups = true;
  readonly #events = new Emitter<ProtocolEvent>();
  /** The session of each popup and of each frame and worker in one, with its parent's. */
  readonly #popupSessions = new Map<SessionId, SessionId>();
  /** Each page of a site attaches to its service worker. The engine gets one of those sessions, or rules would act twice. */
  #serviceWorkers: Attachment[] = [];
  #contextId: string | undefined;

  constructor(
    private readonly page: SessionPort,
    private readonly browser: SessionPort,
  ) {
    page.listen((event) => this.#forward(event));
    browser.listen((event) => this.#receive(event));
  }

  /** Call it once the engine listens, since a popup waits until the engine lets it run. */
  async watch(): Promise<void> {
    this.#contextId = (await this.page.send('Target.getTargetInfo')).targetInfo.browserContextId;
    await this.browser.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
      filter: [{ type: 'page' }],
    });
  }

  send<M extends Method>(method: M, params?: Params<M>, sessionId?: SessionId): Promise<Result<M>> {
    return (this.#popupSessions.has(sessionId) ? this.browser : this.page).send(method, params, sessionId);
  }

  listen(listener: (event: ProtocolEvent) => void): () => void {
    return this.#events.on(listener);
  }

  async close(): Promise<void> {
    await Promise.all([this.browser.close(), this.page.close()]);
  }

  #receive(event: ProtocolEvent): void {
    const { method, params, sessionId } = event;
    if (method === 'Target.attachedToTarget') {
      if (sessionId === undefined && !this.#isPopup(params)) return void this.#letGo(params.sessionId);
      this.#popupSessions.set(params.sessionId, sessionId);
      this.#forward(event);
    } else if (method === 'Target.detachedFromTarget') this.#forget(params.sessionId);
    else if (this.#popupSessions.has(sessionId)) this.#forward(event);
  }

  /** The pages that were open already do not wait. */
  #isPopup({ targetInfo, waitingForDebugger }: Protocol.Target.AttachedToTargetEvent): boolean {
    return waitingForDebugger && targetInfo.browserContextId === this.#contextId;
  }

  async #letGo(sessionId: string): Promise<void> {
    await Promise.all([
      this.browser.send('Runtime.runIfWaitingForDebugger', undefined, sessionId),
      this.browser.send('Target.detachFromTarget', { sessionId }),
    ]).catch(logFailure('leave another page alone', TARGET_GONE));
  }

  /** Chrome does not say that the frames and workers of a closed popup have gone too. */
  #forget(sessionId: string): void {
    if (!this.#popupSessions.has(sessionId)) return;
    for (const [child, parent] of this.#popupSessions) if (child && parent === sessionId) this.#forget(child);
    const parent = this.#popupSessions.get(sessionId);
    this.#popupSessions.delete(sessionId);
    this.#forward({ method: 'Target.detachedFromTarget', params: { sessionId }, sessionId: parent });
  }

  #forward(event: ProtocolEvent): void {
    if (event.method === 'Target.attachedToTarget' && event.params.targetInfo.type === 'service_worker')
      return this.#addServiceWorker(event);
    this.#events.emit(event);
    if (event.method === 'Target.detachedFromTarget') this.#removeServiceWorker(event.params.sessionId);
  }

  #addServiceWorker(attachment: Attachment): void {
    this.#serviceWorkers.push(attachment);
    if (this.#firstSessionOf(attachment) === attachment) this.#events.emit(attachment);
    else
      this.send('Runtime.runIfWaitingForDebugger', undefined, attachment.params.sessionId).catch(
        logFailure('let a service worker run', TARGET_GONE),
      );
  }

  #removeServiceWorker(sessionId: string): void {
    const gone = this.#serviceWorkers.find(({ params }) => params.sessionId === sessionId);
    if (!gone) return;
    const wasInUse = this.#firstSessionOf(gone) === gone;
    this.#serviceWorkers = this.#serviceWorkers.filter((each) => each !== gone);
    const next = this.#firstSessionOf(gone);
    if (wasInUse && next) this.#events.emit(next);
  }

  #firstSessionOf({ params: { targetInfo } }: Attachment): Attachment | undefined {
    return this.#serviceWorkers.find(({ params }) => params.targetInfo.targetId === targetInfo.targetId);
  }
}
