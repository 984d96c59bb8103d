import type { Protocol } from 'devtools-protocol';
import { toBase64 } from '../../base/bytes.ts';
import { debugLog } from '../../base/debug-log.ts';
import { changeHeaders, headerValue } from '../../rules/headers.ts';
import type { HttpRequest, HttpResponse, ResponseHead } from '../../rules/http.ts';
import { NETWORK_ERRORS, type NetworkError } from '../../rules/network-errors.ts';
import type { Throttling } from '../../rules/throttling.ts';
import { isRedirect } from '../body-policy.ts';
import type { Answer, Exchange, Outgoing } from '../exchange.ts';
import type { Method, Params, ProtocolPort, Result, SessionId } from '../protocol.ts';
import { reasonPhrase } from '../reason-phrase.ts';
import { PausedResponse, type ResponseOwner } from './paused-response.ts';
import { overridesFor } from './request-overrides.ts';
import { isFetchDisabled, isRequestGone } from './unreported-request.ts';

type PausedEvent = Protocol.Fetch.RequestPausedEvent;

export interface PausedContext {
  port: ProtocolPort;
  /** Resolves once Chrome knows the mark for this throttling. */
  prepareThrottle(throttling: Throttling): Promise<void>;
  /** Awaited before a document is answered in the server's place. */
  beforeAnsweringDocument(url: string, frameId: string): Promise<void>;
  /** Lets the document that this frame is loading ignore its Content-Security-Policy. False if that cannot be done. */
  liftPolicy(frameId: string): Promise<boolean>;
}

/** What one paused request needs of whoever handles it. */
export interface PausedHooks extends Pick<ResponseOwner, 'tracer' | 'exactType' | 'onRestart'> {
  /** Awaited before it is sent for its response. Gives the function that takes back that response's cookies. */
  rememberCookies(url: string): Promise<Answer['dropCookies']>;
}

/** A request paused by the `Fetch` domain. */
export class PausedRequest implements Exchange {
  /** What rules see. It differs from the wire's when a request is resent with changes. */
  request: HttpRequest;
  leavesOut: Exchange['leavesOut'];
  /** Whether it still waits to be sent or answered. */
  isWaiting = true;

  readonly #requestId: string;
  readonly #frameId: string;
  readonly #isLaterHop: boolean;
  readonly #abort = new AbortController();
  #onResponse: ((event: PausedEvent) => void) | undefined;
  #response: PausedResponse | undefined;
  /** Set if it was sent with a throttle's mark. */
  #unmarkedUrl: string | undefined;

  constructor(
    private readonly context: PausedContext,
    readonly sessionId: SessionId,
    { requestId, frameId, redirectedRequestId }: PausedEvent,
    private readonly wire: HttpRequest,
    private readonly hooks: PausedHooks,
  ) {
    this.request = wire;
    this.#requestId = requestId;
    this.#frameId = frameId;
    this.#isLaterHop = redirectedRequestId !== undefined;
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  abandon(): void {
    this.isWaiting = false;
    this.#abort.abort();
  }

  /** Asks with the one command that names a paused request and leaves it paused. */
  isGone(): Promise<boolean> {
    return this.#send('Fetch.getResponseBody', { requestId: this.#requestId }).then(
      () => false,
      (error: unknown) => isRequestGone(error) || isFetchDisabled(error),
    );
  }

  /** False if nobody was waiting for the response. */
  receive(event: PausedEvent): boolean {
    this.#onResponse?.(event);
    return this.#onResponse !== undefined;
  }

  async fail(error: NetworkError): Promise<void> {
    this.isWaiting = false;
    await this.#send('Fetch.failRequest', {
      requestId: this.#requestId,
      errorReason: NETWORK_ERRORS[error].reason,
    });
  }

  async respond(response: HttpResponse): Promise<void> {
    const { context, wire } = this;
    this.isWaiting = false;
    const isRedirecting = isRedirect(response);
    if (wire.type === 'document' && !isRedirecting)
      await context.beforeAnsweringDocument(wire.url, this.#frameId);
    const { status, headers } = isRedirecting ? this.#withoutMark(response) : response;
    await this.#send('Fetch.fulfillRequest', {
      requestId: this.#requestId,
      responseCode: status,
      responsePhrase: this.#response?.phraseFor(status) ?? reasonPhrase(status),
      responseHeaders: headers,
      body: toBase64(response.body),
    });
  }

  async pass(outgoing: Outgoing, head?: ResponseHead): Promise<void> {
    // A throttled request is followed to its response, in case that is a redirect.
    if (!this.#response) await (outgoing.throttling ? this.fetch(outgoing) : this.#continue(outgoing));
    const response = this.#response;
    if (response && this.#unmarkedUrl && isRedirect(response.head))
      return this.respond({ ...(head ?? response.head), body: new Uint8Array() });
    await response?.pass(head);
  }

  async fetch(outgoing: Outgoing): Promise<Answer | undefined> {
    const dropCookies = await this.hooks.rememberCookies(outgoing.request.url);
    const event = await new Promise<PausedEvent>((resolve, reject) => {
      this.signal.throwIfAborted();
      this.signal.addEventListener('abort', () => reject(this.signal.reason));
      this.#onResponse = resolve;
      this.#continue(outgoing, true).catch(reject);
    });
    if (event.responseStatusCode === undefined) {
      if (event.responseErrorReason === 'BlockedByResponse')
        this.hooks.tracer.warn(
          'Chrome refused the response by its cross-origin policy, before a rule could change it.',
        );
      await this.#send('Fetch.continueRequest', { requestId: this.#requestId });
      return undefined;
    }
    const response = new PausedResponse(this.#responseOwner(), event, event.responseStatusCode);
    this.#response = response;
    return { head: response.head, dropCookies, read: () => response.read() };
  }

  /** After a failure, lets the request go on untouched, or else ends it: it must never hang. */
  async recover(): Promise<void> {
    this.#onResponse = undefined;
    await this.pass({ request: this.wire }).catch((error: unknown) => {
      debugLog.add('let a request go on untouched', error);
      return this.fail('failed');
    });
  }

  async #continue(outgoing: Outgoing, interceptResponse?: true): Promise<void> {
    this.isWaiting = false;
    if (outgoing.throttling) {
      this.#unmarkedUrl = outgoing.request.url;
      await this.context.prepareThrottle(outgoing.throttling);
    }
    if (
      this.#isLaterHop &&
      headerValue(outgoing.request.headers, 'referer') !== headerValue(this.wire.headers, 'referer')
    )
      this.hooks.tracer.warn('Chrome keeps the Referer of a request that has been redirected.');
    const overrides = overridesFor(this.wire, outgoing, this.#isLaterHop);
    await this.#send('Fetch.continueRequest', {
      requestId: this.#requestId,
      interceptResponse,
      ...overrides,
    });
  }

  /** A relative `Location` would take the throttle's mark over from the URL that was sent. */
  #withoutMark(head: ResponseHead): ResponseHead {
    const target =
      this.#unmarkedUrl && URL.parse(headerValue(head.headers, 'location') ?? '', this.#unmarkedUrl);
    return target ? { ...head, headers: changeHeaders(head.headers, { Location: target.href }) } : head;
  }

  #responseOwner(): ResponseOwner {
    const { context, sessionId, wire, hooks } = this;
    return {
      ...{ ...hooks, port: context.port, sessionId, wire },
      liftPolicy: () => context.liftPolicy(this.#frameId),
      respond: (response) => this.respond(response),
      fail: (error) => this.fail(error),
    };
  }

  #send<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
    return this.context.port.send(method, params, this.sessionId);
  }
}
