import type { RequestController } from '@mswjs/interceptors';
import { debugLog, logFailure } from '../base/debug-log.ts';
import { within } from '../base/timers.ts';
import { bodyTimeoutFor, reasonNotToRead } from '../network/body-policy.ts';
import type { Answer, BodyReading, Exchange, Outgoing } from '../network/exchange.ts';
import type { TrafficEvent } from '../network/traffic.ts';
import { withoutHeaders } from '../rules/headers.ts';
import {
  type Header,
  type HttpRequest,
  type HttpResponse,
  type ResponseHead,
  statusAllowsBody,
} from '../rules/http.ts';

export interface Call {
  original: Request;
  controller: RequestController;
  /** The `fetch` that the gate does not see. */
  realFetch: typeof fetch;
  report(event: TrafficEvent): void;
}

export function toHeaderList(headers: Headers): Header[] {
  return [...headers].map(([name, value]) => ({ name, value }));
}

/** A call to `fetch` or `XMLHttpRequest`, stopped inside the page. */
export class PageExchange implements Exchange {
  #real: Response | undefined;

  constructor(
    readonly request: HttpRequest,
    private readonly call: Call,
  ) {}

  get signal(): AbortSignal {
    return this.call.original.signal;
  }

  /** A page is never told which network error it was. */
  async fail(error: string): Promise<void> {
    this.call.controller.respondWith(Response.error());
    this.call.report({ kind: 'failure', request: this.request, error });
  }

  async respond({ body, ...head }: HttpResponse): Promise<void> {
    this.#deliver(head, new Uint8Array(body), async () => ({ bytes: body }));
  }

  async pass(outgoing: Outgoing, head?: ResponseHead): Promise<void> {
    // An opaque response cannot be rebuilt, so it has to come straight from the browser.
    if (this.call.original.mode === 'no-cors') return this.call.controller.passthrough();
    const real = this.#real ?? (await this.#send(outgoing));
    if (!real) return;
    const reading = readCopy(real);
    this.#deliver(head ?? headOf(real), real.body, () => reading, real.statusText);
  }

  async fetch(outgoing: Outgoing): Promise<Answer | undefined> {
    const real = await this.#send(outgoing);
    this.#real = real;
    let reading: Promise<BodyReading> | undefined;
    return real && { head: headOf(real), read: () => (reading ??= readCopy(real)) };
  }

  async #send({ request }: Outgoing): Promise<Response | undefined> {
    const { original, realFetch } = this.call;
    const { mode, credentials, cache, redirect, referrerPolicy, signal } = original;
    const unchangedBody = async (): Promise<ArrayBuffer | undefined> =>
      original.body ? original.clone().arrayBuffer() : undefined;
    try {
      return await realFetch(request.url, {
        ...{ mode, credentials, cache, redirect, referrerPolicy, signal },
        method: request.method,
        headers: request.headers.map(({ name, value }) => [name, value]),
        body: request.body === this.request.body ? await unchangedBody() : request.body || undefined,
      });
    } catch (error) {
      signal.throwIfAborted();
      // That is how `fetch` reports a network error.
      if (!(error instanceof TypeError)) debugLog.add('send a request', error);
      await this.fail('failed');
      return undefined;
    }
  }

  #deliver(
    head: ResponseHead,
    body: BodyInit | null,
    read: () => Promise<BodyReading>,
    statusText?: string,
  ): void {
    const { status } = head;
    // The browser has decoded the body already.
    const headers = withoutHeaders(head.headers, ['content-encoding']).map(
      ({ name, value }): [string, string] => [name, value],
    );
    this.call.controller.respondWith(
      new Response(statusAllowsBody(status) ? body : null, { status, statusText, headers }),
    );
    this.call.report({ kind: 'response', request: this.request, head, read });
  }
}

function headOf({ status, headers }: Response): ResponseHead {
  return { status, headers: toHeaderList(headers) };
}

async function readCopy(response: Response): Promise<BodyReading> {
  const head = headOf(response);
  const unread = reasonNotToRead(head);
  if (unread) return { unread };
  const buffer = await within(
    bodyTimeoutFor(head),
    response.clone().arrayBuffer().catch(logFailure('read a response’s body')),
  );
  return buffer ? { bytes: new Uint8Array(buffer) } : { unread: 'it did not end in time' };
}
