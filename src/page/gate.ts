import { type FetchArguments, FetchCaller, isRequest } from './fetch-caller.ts';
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
  readonly #innerFetch = fetch.bind(globalThis);
  readonly #wrapsAppsFetch = !String(fetch).includes('[native code]');
  readonly #closed = new AbortController();
  readonly #undo: (() => void)[];
  #isLeaving = false;

  constructor(private readonly host: GateHost) {
    this.#undo = [
      replace(globalThis, 'fetch', {
        apply: (native, self, args: FetchArguments) =>
          this.#fetch('fetch', args) ?? Reflect.apply(native, self, args),
      }),
      gateXhr({ wants: (url, method) => this.#wants(url, method), take: (caller) => this.#take(caller) }),
    ];
    if (globalThis.document)
      this.#undo.push(replace(globalThis, 'stop', { apply: (stop) => this.#stopAll(stop) }));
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
  #fetch(type: Caller['type'], args: FetchArguments, redirects = 0): Promise<Response> | undefined {
    const [input, init] = args;
    let caller: FetchCaller;
    try {
      const { url, method } = isRequest(input) ? input : new Request(input);
      if (input === undefined || !this.#wants(url, init?.method ?? method)) return undefined;
      caller = new FetchCaller(type, args, this.#innerFetch);
    } catch {
      // The browser gets the same arguments, and refuses them in its own way.
      return undefined;
    }
    if (caller.request.signal.aborted) return undefined;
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
      innerFetch: this.#innerFetch,
      follow: (next) =>
        redirects < MAX_REDIRECTS
          ? (this.#fetch(caller.type, next, redirects + 1) ?? this.#innerFetch(...next))
          : Promise.reject(networkError()),
      isWrapped: this.#wrapsAppsFetch && caller.type === 'fetch',
      isLeaving: () => this.#isLeaving,
    });
    this.#open.add(call);
    void call.ended.then(() => this.#open.delete(call));
    this.host.take(call);
  }

  #stopAll(stop: () => void): void {
    for (const call of this.#open) call.leave(new DOMException('The user aborted a request.', 'AbortError'));
    stop();
  }

  #onTransition({ type, isTrusted }: Event): void {
    if (!isTrusted) return;
    this.#isLeaving = type === 'pagehide';
    if (this.#isLeaving) for (const call of this.#open) call.leave(networkError());
  }
}
