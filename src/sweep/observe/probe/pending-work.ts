import { replace } from '../../../page/replace.ts';
import { whenCalled } from './native.ts';

/** How long each kind of work is waited for. A stream's next chunk or a worker's reply may never come, and a lock may be kept. */
const PATIENCE_MS = { finite: 2000, reply: 300, chunk: 30 };

/** By class, the methods whose promises are settled off the page's thread. */
const PROMISED: Record<string, string[]> = {
  Response: ['json', 'text', 'arrayBuffer', 'blob', 'bytes', 'formData'],
  CookieStore: ['get', 'getAll', 'set', 'delete'],
  Permissions: ['query'],
  StorageManager: ['estimate', 'getDirectory'],
  Blob: ['text', 'arrayBuffer'],
  Cache: ['match', 'put', 'delete', 'keys'],
  CacheStorage: ['open', 'match', 'has', 'keys'],
  SubtleCrypto: ['digest', 'encrypt', 'decrypt', 'sign', 'verify', 'importKey', 'deriveKey', 'generateKey'],
};

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** Work that is neither a timer nor a request. Skipping past it would make the page's own timeouts run out. */
export class PendingWork {
  readonly #pending = new Set<Promise<void>>();
  #hasRequested = false;
  #newWorkers = 0;

  constructor() {
    const noteRequest = (): void => {
      this.#hasRequested = true;
    };
    afterCall(globalThis, 'fetch', noteRequest);
    afterCall(prototypeOf('XMLHttpRequest'), 'send', noteRequest);
    afterCall(prototypeOf('WebSocket'), 'send', noteRequest);
    if (globalThis.Worker)
      replace(globalThis, 'Worker', {
        construct: (Native, args, Class) => {
          this.#newWorkers++;
          noteRequest();
          return Reflect.construct(Native, args, Class);
        },
      });
    for (const [name, methods] of Object.entries(PROMISED))
      for (const method of methods) this.#awaitPromises(prototypeOf(name), method, PATIENCE_MS.finite);
    this.#awaitPromises(prototypeOf('ReadableStreamDefaultReader'), 'read', PATIENCE_MS.chunk);
    this.#awaitPromises(prototypeOf('LockManager'), 'request', PATIENCE_MS.chunk);
    afterCall(prototypeOf('FileReader'), 'readAsText', (_, reader) =>
      this.#awaitEvent(reader, ['loadend'], PATIENCE_MS.finite),
    );
    afterCall(prototypeOf('IDBFactory'), 'open', (opening) =>
      this.#awaitEvent(opening, ['success', 'error'], PATIENCE_MS.finite),
    );
    afterCall(prototypeOf('IDBDatabase'), 'transaction', (transaction) =>
      this.#awaitEvent(transaction, ['complete', 'abort'], PATIENCE_MS.finite),
    );
    afterCall(prototypeOf('Worker'), 'postMessage', (_, worker) =>
      this.#awaitEvent(worker, ['message'], PATIENCE_MS.reply),
    );
  }

  /** Whether the page has sent anything since the last call. */
  takeRequest(): boolean {
    const had = this.#hasRequested;
    this.#hasRequested = false;
    return had;
  }

  takeNewWorkers(): number {
    const count = this.#newWorkers;
    this.#newWorkers = 0;
    return count;
  }

  /** Gives whether there was any. */
  async finish(): Promise<boolean> {
    const pending = [...this.#pending];
    for (const work of pending) await work;
    return pending.length > 0;
  }

  /** Gives the function that ends it. */
  #begin(patienceMs: number): () => void {
    let end = (): void => undefined;
    const work = whenCalled(patienceMs, (done) => {
      end = done;
    });
    this.#pending.add(work);
    void work.then(() => this.#pending.delete(work));
    return end;
  }

  /** The page gets a new promise, so that a rejection which it does not handle still counts as unhandled. */
  #awaitPromises(owner: object | undefined, method: string, patienceMs: number): void {
    afterCall(owner, method, (promise) => (promise as Promise<unknown>).finally(this.#begin(patienceMs)));
  }

  #awaitEvent(target: unknown, types: string[], patienceMs: number): void {
    const end = this.#begin(patienceMs);
    for (const type of types) (target as EventTarget).addEventListener(type, end, { once: true });
  }
}

/** Nothing for a class that this kind of scope lacks. */
function prototypeOf(name: string): object | undefined {
  return Reflect.get(globalThis, name)?.prototype;
}

/** What `then` gives, if anything, takes the place of the method's result. */
function afterCall(
  owner: object | undefined,
  method: string,
  then: (result: unknown, self: unknown) => unknown,
): void {
  if (!owner || !(method in owner)) return;
  replace(owner as Methods, method, {
    apply(native, self, args) {
      const result = Reflect.apply(native, self, args);
      return then(result, self) ?? result;
    },
  });
}
