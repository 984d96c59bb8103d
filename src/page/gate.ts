import { FetchCaller } from './fetch-caller.ts';
import { type Caller, networkError, PageCall } from './page-call.ts';
import { replace } from './replace.ts';
import { gateXhr } from './xhr/gate-xhr.ts';

/** Who decides what becomes of a call: the pipeline of a link, or the engine at the far end of the debugger. */
export interface GateHost {
  /** A call that is not wanted goes to the browser before anything has looked at it. */
  wants(url: string, method: string): boolean;
  /** Has to end the call, now or later. */
  take(call: PageCall): void;
}

const MAX_REDIRECTS = 20;

/** Stands between an app and its `fetch` and `XMLHttpRequest`, in a page or a worker. */
export class Gate {
  readonly #open = new Set<PageCall>();
  readonly #nativeFetch = fetch.bind(globalThis);
  readonly #closed = new AbortController();
  readonly #undo: (() => void)[];
  #isLeaving = false;

  constructor(private readonly host: GateHost) {
    this.#undo = [
      replace(globalThis, 'fetch', {
        apply: (native, self, args: Parameters<typeof fetch>) =>
          this.#fetch(...args) ?? Reflect.apply(native, self, args),
      }),
      gateXhr({ wants: (url, method) => this.#wants(url, method), take: (caller) => this.#take(caller) }),
    ];
    for (const type of ['pagehide', 'pageshow'])
      addEventListener(type, (event) => this.#onTransition(event), { signal: this.#closed.signal });
  }

  /** Lets every call go on, and gives the page its own functions back. */
  close(): void {
    this.#closed.abort();
    for (const undo of this.#undo) undo();
    for (const call of this.#open) call.release();
  }

  /** Nothing if the call is the browser's to make, or to refuse. */
  #fetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> | undefined {
    const given = input instanceof Request ? input : undefined;
    let request: Request;
    try {
      if (!this.#wants(given?.url ?? new Request(input).url, init?.method ?? given?.method ?? 'GET'))
        return undefined;
      request = new Request(input, init);
    } catch (error) {
      if (error instanceof TypeError) return undefined;
      throw error;
    }
    return this.#call('fetch', request, init?.body);
  }

  #call(type: Caller['type'], request: Request, body?: unknown, redirects = 0): Promise<Response> {
    if (request.signal.aborted || !this.#wants(request.url, request.method))
      return this.#nativeFetch(request);
    const caller = new FetchCaller(type, request, body, this.#nativeFetch);
    this.#take(caller, redirects);
    return caller.response;
  }

  #wants(url: string, method: string): boolean {
    return (
      !this.#closed.signal.aborted &&
      url.startsWith('http') &&
      this.host.wants(url, String(method).toUpperCase())
    );
  }

  #take(caller: Caller, redirects = 0): void {
    const call = new PageCall(caller, {
      nativeFetch: this.#nativeFetch,
      follow: (next) =>
        redirects < MAX_REDIRECTS
          ? this.#call(caller.type, next, undefined, redirects + 1)
          : Promise.reject(networkError()),
      isLeaving: () => this.#isLeaving,
    });
    this.#open.add(call);
    void call.ended.then(() => this.#open.delete(call));
    this.host.take(call);
  }

  #onTransition({ type, isTrusted }: Event): void {
    if (!isTrusted) return;
    this.#isLeaving = type === 'pagehide';
    if (this.#isLeaving) for (const call of this.#open) call.leave();
  }
}
