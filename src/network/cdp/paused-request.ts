import type { Protocol } from 'devtools-protocol';
import { encodeText, toBase64 } from '../../base/bytes.ts';
import { debugLog } from '../../base/debug-log.ts';
import { LIMITS } from '../../base/limits.ts';
import { within } from '../../base/timers.ts';
import { allowCors } from '../../rules/cors.ts';
import { diffHeaders, headerValue, withoutHeaders } from '../../rules/headers.ts';
import {
  type Header,
  type HttpRequest,
  type HttpResponse,
  type ResponseHead,
  withoutFragment,
} from '../../rules/http.ts';
import { NETWORK_ERRORS, type NetworkError } from '../../rules/network-errors.ts';
import type { Throttling } from '../../rules/throttling.ts';
import { bodyTimeoutFor, declaredLength, reasonNotToRead, TOO_LARGE } from '../body-policy.ts';
import type { Answer, BodyReading, Exchange, Outgoing } from '../exchange.ts';
import type { Method, Params, ProtocolPort, Result, SessionId } from '../protocol.ts';
import { decodeProtocolBody } from '../protocol.ts';
import { throttleMark } from './throttles.ts';
import { isRequestGone } from './unreported-request.ts';

type PausedEvent = Protocol.Fetch.RequestPausedEvent;

export interface PausedContext {
  port: ProtocolPort;
  /** Resolves once Chrome knows the mark for this throttling. */
  prepareThrottle(throttling: Throttling): Promise<void>;
}

/** A request paused by the `Fetch` domain. */
export class PausedRequest implements Exchange {
  /** What rules see. It differs from the wire's when a request is resent with changes. */
  request: HttpRequest;

  readonly #abort = new AbortController();
  #onResponse: ((event: PausedEvent) => void) | undefined;
  #head: ResponseHead | undefined;
  #reading: Promise<BodyReading> | undefined;
  /** Chrome is still gathering the body, and would not hand any of it to the page before its end. */
  #isEndless = false;

  constructor(
    private readonly context: PausedContext,
    readonly sessionId: SessionId,
    private readonly requestId: string,
    private readonly wire: HttpRequest,
    private readonly onRestart: () => void,
  ) {
    this.request = wire;
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  abandon(): void {
    this.#abort.abort();
  }

  /** Asks with the one command that names a paused request and leaves it paused. */
  isGone(): Promise<boolean> {
    return this.#send('Fetch.getResponseBody', { requestId: this.requestId }).then(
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
    await this.#send('Fetch.failRequest', {
      requestId: this.requestId,
      errorReason: NETWORK_ERRORS[error].reason,
    });
  }

  respond(response: HttpResponse): Promise<void> {
    return this.#answerWith('Fetch.fulfillRequest', response, toBase64(response.body));
  }

  async pass(outgoing: Outgoing, head?: ResponseHead): Promise<void> {
    if (!this.#head) return this.#continue(outgoing);
    await this.#reading;
    if (this.#isEndless) return this.#startAgain();
    if (head) return this.#answerWith('Fetch.continueResponse', head);
    await this.#send('Fetch.continueRequest', { requestId: this.requestId });
  }

  async fetch(outgoing: Outgoing): Promise<Answer | undefined> {
    const event = await new Promise<PausedEvent>((resolve, reject) => {
      this.signal.throwIfAborted();
      this.signal.addEventListener('abort', () => reject(this.signal.reason));
      this.#onResponse = resolve;
      this.#continue(outgoing, true).catch(reject);
    });
    if (event.responseStatusCode === undefined) {
      await this.#send('Fetch.continueRequest', { requestId: this.requestId });
      return undefined;
    }
    const head = { status: event.responseStatusCode, headers: event.responseHeaders ?? [] };
    this.#head = head;
    return { head, read: () => (this.#reading ??= this.#read(head)) };
  }

  /** After a failure, lets the request go on untouched, or else ends it: it must never hang. */
  async recover(): Promise<void> {
    this.#onResponse = undefined;
    await this.pass({ request: this.wire }).catch((error: unknown) => {
      debugLog.add('let a request go on untouched', error);
      return this.fail('failed');
    });
  }

  async #continue({ request, throttling }: Outgoing, interceptResponse?: true): Promise<void> {
    const { wire, requestId } = this;
    if (throttling) await this.context.prepareThrottle(throttling);
    const url = throttling ? withoutFragment(request.url) + throttleMark(throttling) : request.url;
    await this.#send('Fetch.continueRequest', {
      requestId,
      interceptResponse,
      // Only what changed is named, so that the rest, a file upload above all, goes byte for byte.
      url: url === wire.url ? undefined : url,
      method: request.method === wire.method ? undefined : request.method,
      postData: request.body === wire.body ? undefined : toBase64(encodeText(request.body ?? '')),
      headers: request.headers === wire.headers ? undefined : changedHeaders(wire.headers, request.headers),
    });
  }

  /** Never as a stream: a request whose body was taken that way hangs for good if the debugger goes. */
  async #read(head: ResponseHead): Promise<BodyReading> {
    const unread = reasonNotToRead(head);
    if (unread) return { unread };
    const reading = this.#send('Fetch.getResponseBody', { requestId: this.requestId });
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
    this.onRestart();
    return this.respond({
      status: 307,
      headers: allowCors([{ name: 'Location', value: this.wire.url }], this.wire),
      body: new Uint8Array(),
    });
  }

  async #answerWith(
    method: 'Fetch.fulfillRequest' | 'Fetch.continueResponse',
    head: ResponseHead,
    body?: string,
  ): Promise<void> {
    const params = {
      requestId: this.requestId,
      responseCode: head.status,
      responseHeaders: head.headers,
      body,
    };
    await this.#send(method, params).catch((error: unknown) => {
      // Chrome supplies the phrases that it knows, and refuses other statuses unless given one.
      if (!/phrase/.test(String(error))) throw error;
      return this.#send(method, { ...params, responsePhrase: 'Unknown' });
    });
  }

  #send<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
    return this.context.port.send(method, params, this.sessionId);
  }
}

function changedHeaders(wire: Header[], wanted: Header[]): Header[] | undefined {
  if (Object.keys(diffHeaders(wire, wanted)).length === 0) return undefined;
  const cookie = headerValue(wanted, 'cookie');
  // Chrome adds today's cookies by itself; the paused ones may be stale after a hold.
  if (cookie === headerValue(wire, 'cookie')) return withoutHeaders(wanted, ['cookie']);
  return cookie === undefined ? [...wanted, { name: 'Cookie', value: '' }] : wanted;
}
