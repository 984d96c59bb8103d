import { unlessAborted } from '../../base/until.ts';
import { allowCors } from '../../rules/cors.ts';
import { changedHeaderNames, valuesOf, withDefaultHeaders, withoutHeaders } from '../../rules/headers.ts';
import type { HttpRequest, HttpResponse, ResponseHead } from '../../rules/http.ts';
import type { NetworkError } from '../../rules/network-errors.ts';
import { toNetworkState } from '../cdp/throttles.ts';
import type { Answer, BodyReading, Exchange, Outgoing } from '../exchange.ts';
import type { Tracer } from '../phases/tracer.ts';
import { cookieRefusal } from '../trace.ts';
import type { Attempt, CallOptions, GatedCall, RequestChanges } from './gated-call.ts';
import { deliveryOf, isCrossOrigin, type ScriptCall, sendsCredentials } from './script-view.ts';

/** What the app got. With no body, it has the one that the browser got. */
export type Outcome = { head: ResponseHead; body?: Uint8Array } | { error: NetworkError | 'cors' };

export interface GateExchangeHost {
  /** Of the page or worker that made the call. */
  origin: string;
  tracer: Tracer;
  leavesOut?: Exchange['leavesOut'];
  /** The browser is about to make this request. Gives what to call once it has an answer or has failed. */
  onSend?(request: HttpRequest, isKeptBack: boolean): () => void;
  /** `isReplaced` unless the app got what the browser got, or at least its body. */
  onOutcome(outcome: Outcome, isReplaced: boolean): void;
  dropCookies?: Answer['dropCookies'];
  /** Takes the value of a `Set-Cookie` header. False if it could not be stored. */
  setCookie(line: string, url: string): Promise<boolean>;
}

/** A call with the headers that the browser would add and a rule may need. A mock's CORS headers answer `Origin`. */
export function withBrowserHeaders(request: HttpRequest, { mode }: CallOptions, origin: string): HttpRequest {
  const headers = withDefaultHeaders(withoutHeaders(request.headers, ['origin']), { Accept: '*/*' });
  if (mode === 'cors' && isCrossOrigin(request.url, origin)) headers.push({ name: 'Origin', value: origin });
  return { ...request, headers };
}

/** A call that the gate has stopped. It does for a rule's answer what the browser would do for a server's. */
export class GateExchange implements Exchange {
  readonly signal: AbortSignal;
  readonly leavesOut: Exchange['leavesOut'];
  readonly #script: ScriptCall;
  #received: ResponseHead | undefined;

  constructor(
    readonly request: HttpRequest,
    private readonly call: GatedCall,
    private readonly host: GateExchangeHost,
  ) {
    this.signal = call.signal;
    this.leavesOut = host.leavesOut;
    this.#script = { ...call.options, request, origin: host.origin };
  }

  async fail(error: NetworkError): Promise<void> {
    this.#warnIfWrapped();
    this.call.deliver({ kind: 'error' });
    this.host.onOutcome({ error }, true);
  }

  respond({ body, ...head }: HttpResponse): Promise<void> {
    return this.#deliver(head, body);
  }

  async pass(outgoing: Outgoing, head?: ResponseHead): Promise<void> {
    if (!this.#received && outgoing.request === this.request && !outgoing.throttling) {
      const attempt = await this.#attempt(outgoing, false, () => this.call.pass());
      return this.host.onOutcome(attempt.head ? { head: attempt.head } : { error: 'failed' }, false);
    }
    const received = this.#received ?? (await this.fetch(outgoing))?.head;
    if (!received) return;
    const isHiddenRedirect = received.status === 0 && this.call.options.redirect === 'manual';
    if (head && !isHiddenRedirect) return this.#deliver(head);
    this.call.deliver({ kind: 'received' });
    this.host.onOutcome({ head: received }, false);
  }

  async fetch(outgoing: Outgoing): Promise<Answer | undefined> {
    const { call, host, request } = this;
    const changes = { ...changesOf(request, outgoing.request), avoidsCache: outgoing.avoidsCache };
    const speed = outgoing.throttling && toNetworkState(outgoing.throttling);
    const { head, refusedHeaders = [] } = await this.#attempt(outgoing, true, () =>
      call.send(changes, speed),
    );
    if (refusedHeaders.length > 0)
      host.tracer.warn(`A page may not set ${refusedHeaders.join(' or ')}, so the request went without.`);
    if (!head) {
      if (changes.url || changes.headers)
        host.tracer.warn('The changed request failed. Sent by the page, it needs its server to allow CORS.');
      call.deliver({ kind: 'error' });
      host.onOutcome({ error: 'failed' }, false);
      return undefined;
    }
    // The browser has checked the server's CORS headers and hidden them, and rules can take them away again.
    this.#received = { ...head, headers: allowCors(head.headers, request) };
    let reading: Promise<BodyReading> | undefined;
    return {
      head: this.#received,
      dropCookies: host.dropCookies,
      read: () => (reading ??= unlessAborted(call.read(), this.signal)),
    };
  }

  #warnIfWrapped(): void {
    if (this.call.options.isWrapped)
      this.host.tracer.warn(
        'The app had wrapped fetch before the rules came, so its wrapper did not see this fault.',
      );
  }

  async #attempt(
    { request }: Outgoing,
    isKeptBack: boolean,
    start: () => Promise<Attempt>,
  ): Promise<Attempt> {
    this.signal.throwIfAborted();
    const onAnswered = this.host.onSend?.(request, isKeptBack);
    return unlessAborted(start(), this.signal).finally(onAnswered);
  }

  async #deliver(head: ResponseHead, body?: Uint8Array): Promise<void> {
    const { call, host, request } = this;
    for (const line of sendsCredentials(this.#script) ? valuesOf(head.headers, 'set-cookie') : []) {
      if (!(await host.setCookie(line, request.url))) host.tracer.warn(cookieRefusal(line));
    }
    this.#warnIfWrapped();
    const delivery = deliveryOf(head, body, this.#script);
    call.deliver(delivery);
    const isRefused = delivery.kind === 'error';
    host.onOutcome(isRefused ? { error: 'cors' } : { head, body }, isRefused || body !== undefined);
  }
}

function changesOf(before: HttpRequest, after: HttpRequest): RequestChanges {
  const changed = changedHeaderNames(before.headers, after.headers);
  return {
    url: after.url === before.url ? undefined : after.url,
    method: after.method === before.method ? undefined : after.method,
    body: after.body === before.body ? undefined : after.body,
    headers:
      changed.length > 0
        ? withoutHeaders(after.headers, changed.includes('origin') ? [] : ['origin'])
        : undefined,
  };
}
