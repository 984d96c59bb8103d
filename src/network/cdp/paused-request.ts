import type { Protocol } from 'devtools-protocol';
import { toBase64 } from '../../base/bytes.ts';
import { debugLog } from '../../base/debug-log.ts';
import { LIMITS } from '../../base/limits.ts';
import { within } from '../../base/timers.ts';
import { allowCors } from '../../rules/cors.ts';
import { changeHeaders, headerValue, valuesOf } from '../../rules/headers.ts';
import type { HttpRequest, HttpResponse, ResponseHead } from '../../rules/http.ts';
import { NETWORK_ERRORS, type NetworkError } from '../../rules/network-errors.ts';
import type { Throttling } from '../../rules/throttling.ts';
import { bodyTimeoutFor, declaredLength, isRedirect, reasonNotToRead, TOO_LARGE } from '../body-policy.ts';
import type { Answer, BodyReading, Exchange, Outgoing } from '../exchange.ts';
import type { Tracer } from '../phases/tracer.ts';
import type { Method, Params, ProtocolPort, Result, SessionId } from '../protocol.ts';
import { decodeProtocolBody } from '../protocol.ts';
import { reasonPhrase } from '../reason-phrase.ts';
import { cookieRefusal, type Effect } from '../trace.ts';
import { storeCookie } from './cookies.ts';
import { handoverFor } from './head-changes.ts';
import { overridesFor } from './request-overrides.ts';
import { isRequestGone } from './unreported-request.ts';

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
export interface PausedHooks {
  tracer: Tracer;
  /** The request is about to come again, as its own next hop. */
  onRestart(): void;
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
  #head: ResponseHead | undefined;
  #phrase: string | undefined;
  /** Set if it was sent with a throttle's mark. */
  #unmarkedUrl: string | undefined;
  #reading: Promise<BodyReading> | undefined;
  /** Chrome is still gathering the body, and would not hand any of it to the page before its end. */
  #isEndless = false;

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
      isRequestGone,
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
    const head = isRedirecting ? this.#withoutMark(response) : response;
    await this.#send('Fetch.fulfillRequest', { ...this.#headParams(head), body: toBase64(response.body) });
  }

  async pass(outgoing: Outgoing, head?: ResponseHead): Promise<void> {
    if (!this.#head && !outgoing.throttling) return this.#continue(outgoing);
    const received = this.#head ?? (await this.fetch(outgoing))?.head;
    if (!received) return;
    if (this.#unmarkedUrl && isRedirect(received))
      return this.respond({ ...(head ?? received), body: new Uint8Array() });
    const reading =
      head && (await this.#needsWhole(received, head)) ? await this.#readOnce(received) : undefined;
    if (head && reading && 'bytes' in reading) return this.respond({ ...head, body: reading.bytes });
    await this.#reading;
    if (head && (reading || this.#isEndless)) this.#warnOfHead(reading);
    if (this.#isEndless) return this.#startAgain();
    if (!head) return void (await this.#send('Fetch.continueRequest', { requestId: this.#requestId }));
    await this.#storeCookies(head);
    await this.#send('Fetch.continueResponse', this.#headParams(head));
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
    const head = { status: event.responseStatusCode, headers: event.responseHeaders ?? [] };
    this.#head = head;
    this.#phrase = event.responseStatusText;
    return { head, dropCookies, read: () => this.#readOnce(head) };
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

  async #needsWhole(received: ResponseHead, head: ResponseHead): Promise<boolean> {
    const handover = handoverFor(this.wire, received, head);
    return handover === 'streamWithoutPolicy'
      ? !(await this.context.liftPolicy(this.#frameId))
      : handover === 'whole';
  }

  #warnOfHead(reading: BodyReading | undefined): void {
    const reason = reading && 'unread' in reading ? reading.unread : 'the request is made again';
    const isUndone = ({ type }: Effect): boolean => this.#isEndless && type === 'rewrite';
    this.hooks.tracer.warn(
      `Chrome went by the server’s headers. It acts on changed ones only with a whole body, and ${reason}.`,
      isUndone,
    );
    if (this.#isEndless) this.hooks.tracer.record({ delivered: undefined });
  }

  /** Chrome stores none from a changed head. Those in it are a rule's, since it hides the server's. */
  async #storeCookies({ headers }: ResponseHead): Promise<void> {
    for (const line of valuesOf(headers, 'set-cookie')) {
      if (!(await storeCookie(this.context.port, line, this.wire.url)))
        this.hooks.tracer.warn(cookieRefusal(line));
    }
  }

  #readOnce(head: ResponseHead): Promise<BodyReading> {
    this.#reading ??= this.#read(head);
    return this.#reading;
  }

  /** Never as a stream: a request whose body was taken that way hangs for good if the debugger goes. */
  async #read(head: ResponseHead): Promise<BodyReading> {
    const unread = reasonNotToRead(head);
    if (unread) return { unread };
    const reading = this.#send('Fetch.getResponseBody', { requestId: this.#requestId });
    const whole = await (declaredLength(head) === undefined
      ? within(bodyTimeoutFor(head), reading)
      : reading);
    if (!whole) {
      this.#isEndless = true;
      const remedy =
        this.wire.method === 'GET'
          ? 'is requested again, to stream untouched'
          : 'cannot be resumed or safely repeated, so the request fails';
      return { unread: `it did not end in time, and ${remedy}` };
    }
    const bytes = decodeProtocolBody(whole.body, whole.base64Encoded);
    return bytes.length > LIMITS.bodyBytes ? { unread: TOO_LARGE } : { bytes };
  }

  /** A redirect to the same URL is the one way back to a body that streams. */
  #startAgain(): Promise<void> {
    if (this.wire.method !== 'GET') return this.fail('failed');
    this.hooks.onRestart();
    return this.respond({
      status: 307,
      headers: allowCors([{ name: 'Location', value: this.wire.url }], this.wire),
      body: new Uint8Array(),
    });
  }

  #headParams({ status, headers }: ResponseHead): Protocol.Fetch.FulfillRequestRequest {
    return {
      requestId: this.#requestId,
      responseCode: status,
      responsePhrase: status === this.#head?.status && this.#phrase ? this.#phrase : reasonPhrase(status),
      responseHeaders: headers,
    };
  }

  #send<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
    return this.context.port.send(method, params, this.sessionId);
  }
}
