import { decodeText } from '../base/bytes.ts';
import { sleep } from '../base/timers.ts';
import type { BodyReading } from '../network/exchange.ts';
import {
  type Attempt,
  type CallOptions,
  type Delivery,
  type GatedCall,
  type LinkSpeed,
  type RequestChanges,
  toHeaderList,
} from '../network/gate/gated-call.ts';
import { readBody } from '../network/read-body.ts';
import { type Header, type HttpRequest, isBodiless, withoutFragment } from '../rules/http.ts';
import { changeRequest, redirectRequest } from './change-request.ts';
import { makeResponse, type Provenance, streamOf, withProvenance } from './make-response.ts';
import { nextTask } from './next-task.ts';
import { headOf, readResponseCopy } from './read-response.ts';
import { carry, slowDown } from './slow-link.ts';

/** What the browser got for a call that was left to it. */
export interface Passed extends Attempt {
  /** The last hop, if the browser followed redirects. */
  redirectedTo?: string;
  read?(): Promise<BodyReading>;
}

/** The app's side of a call: its `fetch` promise or its `XMLHttpRequest`. */
export interface Caller {
  type: 'fetch' | 'xhr';
  /** With the signal that aborts the call. */
  request: Request;
  /** The body as the app gave it, where that is known. */
  body?: unknown;
  isSynchronous?: boolean;
  addHeader(header: Header): void;
  /** Makes the app's own call, at once. Keeping its body for `read` can cost a copy. */
  pass(keepsBody: boolean): Promise<Passed>;
  resolve(response: Response): void;
  reject(error: unknown): void;
}

export interface CallContext {
  /** The `fetch` that the gate found: the browser's, unless `isWrapped`. */
  innerFetch: typeof fetch;
  /** Takes the next hop of a mocked redirect through the gate. */
  follow(next: Parameters<typeof fetch>): Promise<Response>;
  isWrapped: boolean;
  isLeaving(): boolean;
}

const REQUEST_BODY_MS = 3000;

/** One call that the gate has stopped. It ends once, whoever ends it. */
export class PageCall implements GatedCall {
  /** It has the body only if that was given as text. */
  request: HttpRequest;
  /** Whether `read` may come after the app has had the response. */
  keepsBody = false;
  readonly options: CallOptions;
  /** Resolves when the call needs the gate no longer. */
  readonly ended: Promise<void>;
  readonly #abandoned = new AbortController();
  readonly #ending = new AbortController();
  #isDelivering = false;
  #sending: Promise<Attempt> | undefined;
  #received: Response | undefined;
  #provenance: Provenance;
  #reading: Promise<BodyReading> | undefined;
  #passed: Passed | undefined;
  #speed: LinkSpeed | undefined;

  constructor(
    private readonly caller: Caller,
    private readonly context: CallContext,
  ) {
    const { url, method, headers, mode, credentials, redirect, signal } = caller.request;
    const body = typeof caller.body === 'string' ? caller.body : undefined;
    this.request = { url, method, type: caller.type, headers: toHeaderList(headers), body };
    this.options = { mode, credentials, redirect, isWrapped: context.isWrapped };
    this.#provenance = { url: withoutFragment(url), redirected: false };
    this.ended = new Promise((resolve) => this.#ending.signal.addEventListener('abort', () => resolve()));
    signal.addEventListener('abort', () => this.#abandon(signal.reason), { signal: this.#ending.signal });
  }

  get signal(): AbortSignal {
    return this.#abandoned.signal;
  }

  /** False for a synchronous call, and for one that would be lost with the page if it waited. */
  get canWait(): boolean {
    return !this.caller.isSynchronous && !this.context.isLeaving();
  }

  /** Where the browser followed the call to, with no stop at the gate. */
  get redirectedTo(): string | undefined {
    return this.#received?.redirected ? this.#received.url : this.#passed?.redirectedTo;
  }

  get isSynchronous(): boolean {
    return this.caller.isSynchronous === true;
  }

  /** Whether it has a body that only `withBody` can tell. */
  get hasUnreadBody(): boolean {
    const { request, body } = this.caller;
    return this.request.body === undefined && !(body instanceof ReadableStream) && request.body !== null;
  }

  addHeaders(headers: Header[]): void {
    for (const header of headers) this.caller.addHeader(header);
    this.request = { ...this.request, headers: toHeaderList(this.caller.request.headers) };
  }

  /** The request with its body as text. Call it before `pass`, which uses the body up. */
  async withBody(): Promise<HttpRequest> {
    if (!this.hasUnreadBody) return this.request;
    const reading = await readBody(this.caller.request.clone().body, REQUEST_BODY_MS);
    return 'bytes' in reading ? { ...this.request, body: decodeText(reading.bytes) } : this.request;
  }

  /** Not async, so that a synchronous `XMLHttpRequest` can throw to the app. */
  pass(): Promise<Attempt> {
    if (!this.#end()) return Promise.resolve({});
    return this.caller.pass(this.keepsBody).then((passed) => {
      this.#passed = passed;
      return { head: passed.head };
    });
  }

  send(changes: RequestChanges, speed?: LinkSpeed): Promise<Attempt> {
    this.#speed = speed;
    this.#sending ??= this.#send(changes).catch((): Attempt => ({}));
    return this.#sending;
  }

  async read(): Promise<BodyReading> {
    if (this.#received && !this.#ending.signal.aborted) this.#reading ??= readResponseCopy(this.#received);
    return this.#reading ?? this.#passed?.read?.() ?? { unread: 'the page did not keep it' };
  }

  deliver(delivery: Delivery): void {
    if (this.#ending.signal.aborted || this.#isDelivering) return;
    this.#isDelivering = true;
    // In a task of its own, as from the network: an app that retries at once would otherwise freeze the page.
    void nextTask()
      .then(() => this.#responseFor(delivery))
      .then(
        (response) => this.#end() && this.caller.resolve(response),
        (error: unknown) => this.#end() && this.caller.reject(error),
      );
  }

  /** Lets the call go on from wherever it is, with nothing more done to it. */
  release(): void {
    if (this.#isUntouched) void this.pass();
    void this.#sending?.then(() => this.deliver({ kind: 'received' }));
  }

  /** The page is going, or stops loading. A `keepalive` request outlives that, but only in the browser's hands. */
  leave(reason: Error): void {
    if (this.caller.request.keepalive && this.#isUntouched) void this.pass();
    this.#abandon(reason);
  }

  get #isUntouched(): boolean {
    return !this.#sending && !this.#isDelivering;
  }

  async #send(changes: RequestChanges): Promise<Attempt> {
    const { request } = this.caller;
    const { args, refusedHeaders } = await changeRequest(request, changes, this.request.body);
    const { latency = 0, uploadThroughput = 0 } = this.#speed ?? {};
    await sleep(latency, request.signal);
    if (uploadThroughput > 0)
      await carry((await request.clone().blob()).size, uploadThroughput, request.signal);
    const { innerFetch } = this.context;
    const received = await innerFetch(...args);
    this.#received = received;
    if (this.keepsBody) void this.read();
    if (received.redirected || !changes.url)
      this.#provenance = { url: received.url, redirected: received.redirected };
    return { head: headOf(received), refusedHeaders };
  }

  async #responseFor(delivery: Delivery): Promise<Response> {
    const { request } = this.caller;
    const received = this.#received;
    if (delivery.kind === 'received' && received) return this.#asReceived(received);
    if (delivery.kind === 'response') {
      const { type, head, statusText, body } = delivery;
      const hasBody = !isBodiless(request, head);
      if (body || !hasBody) this.#discardReceived();
      const stream = body ? streamOf(body, request.signal) : this.#throttled(received?.body ?? null);
      return makeResponse(
        hasBody ? stream : null,
        head,
        statusText,
        { ...this.#provenance, type },
        request.signal,
      );
    }
    this.#discardReceived();
    if (delivery.kind === 'opaque') {
      const url = delivery.type === 'opaque' ? '' : this.#provenance.url;
      return withProvenance(Response.error(), { type: delivery.type, url });
    }
    if (delivery.kind !== 'redirect') throw networkError();
    const response = await this.context.follow(await redirectRequest(request, delivery));
    return response.type === 'opaque' ? response : withProvenance(response, { redirected: true });
  }

  #asReceived(received: Response): Response {
    const { type, url, body, statusText } = received;
    if (this.#speed && body)
      return makeResponse(
        this.#throttled(body),
        headOf(received),
        statusText,
        { ...this.#provenance, type },
        this.caller.request.signal,
      );
    return url && url !== this.#provenance.url ? withProvenance(received, this.#provenance) : received;
  }

  #throttled(body: ReadableStream<Uint8Array> | null): ReadableStream<Uint8Array> | null {
    const { downloadThroughput = 0 } = this.#speed ?? {};
    return body && downloadThroughput > 0
      ? slowDown(body, downloadThroughput, this.caller.request.signal)
      : body;
  }

  #discardReceived(): void {
    // It rejects if the body has broken off, which no longer matters.
    this.#received?.body?.cancel().catch(() => undefined);
  }

  #abandon(reason: unknown): void {
    if (this.#end()) this.caller.reject(reason);
    this.#abandoned.abort(reason);
  }

  /** False if it had ended already. */
  #end(): boolean {
    const wasOpen = !this.#ending.signal.aborted;
    this.#ending.abort();
    return wasOpen;
  }
}

export function networkError(): TypeError {
  return new TypeError('Failed to fetch');
}
