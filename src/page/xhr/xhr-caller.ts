import { encodeText, toBase64 } from '../../base/bytes.ts';
import type { BodyReading } from '../../network/exchange.ts';
import { inDeclaredCharset } from '../../rules/body-text.ts';
import { type Header, withoutFragment } from '../../rules/http.ts';
import type { Caller, Passed } from '../page-call.ts';
import { shadow } from '../replace.ts';
import { snapshotBody } from '../snapshot.ts';
import { XhrPlayer } from './xhr-player.ts';

/** What `open` and `setRequestHeader` were told. */
export interface OpenedXhr {
  method: string;
  url: string;
  headers: [string, string][];
  isSynchronous: boolean;
  /** As in `user:password`. */
  credentials?: string;
}

interface SentXhr extends OpenedXhr {
  body: Document | XMLHttpRequestBodyInit | null | undefined;
  /** What `overrideMimeType` was told, which it may be after `send`. */
  mimeType(): string | undefined;
}

type NativeMethods = Pick<XMLHttpRequest, 'send' | 'setRequestHeader'>;

/** One `send` of an `XMLHttpRequest`. It is either left to the browser, at once or later, or played to the app. */
export class XhrCaller implements Caller {
  readonly type = 'xhr';
  readonly request: Request;
  readonly body: SentXhr['body'];
  readonly isSynchronous: boolean;
  readonly #aborter = new AbortController();
  readonly #player: XhrPlayer;
  readonly #sentAt = performance.now();
  #state: 'new' | 'started' | 'passed' = 'new';
  #hidesStart = false;
  #restoreTimeout: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Nothing if `fetch` could not make the same request, as with a password in the URL. */
  static create(xhr: XMLHttpRequest, sent: SentXhr, native: NativeMethods): XhrCaller | undefined {
    try {
      return new XhrCaller(xhr, sent, native);
    } catch (error) {
      if (error instanceof TypeError) return undefined;
      throw error;
    }
  }

  private constructor(
    private readonly xhr: XMLHttpRequest,
    { method, url, headers, body, isSynchronous, credentials, mimeType }: SentXhr,
    private readonly native: NativeMethods,
  ) {
    const sent = /^(get|head)$/i.test(method) ? null : snapshotBody(body ?? null);
    this.body = sent;
    this.isSynchronous = isSynchronous;
    this.request = new Request(url, {
      ...{ method, headers, signal: this.#aborter.signal },
      body: isDocument(sent) ? new XMLSerializer().serializeToString(sent) : sent,
      credentials: xhr.withCredentials ? 'include' : 'same-origin',
    });
    // `fetch` has no other way to take them, and would wait for a person to type them in.
    if (credentials)
      this.request.headers.append('Authorization', `Basic ${toBase64(encodeText(credentials))}`);
    this.#player = new XhrPlayer(xhr, { hasUpload: sent !== null, mimeType });
  }

  /** A call that waits looks to the app as if it had been sent. */
  startUnlessPassed(): void {
    if (this.#state !== 'new') return;
    this.#state = 'started';
    this.#takeOverTimeout();
    this.#player.start();
  }

  addHeader({ name, value }: Header): void {
    this.request.headers.set(name, value);
    this.native.setRequestHeader.call(this.xhr, name, value);
  }

  pass(): Promise<Passed> {
    const { xhr, native } = this;
    const hadStarted = this.#state === 'started';
    this.#state = 'passed';
    if (hadStarted) {
      this.#player.remove();
      this.#hidesStart = true;
      this.#timeOutAfter(xhr.timeout);
      if (xhr.timeout === 0) this.#restoreTimeout?.();
    }
    const passed = watch(xhr, withoutFragment(this.request.url));
    try {
      native.send.call(xhr, this.body);
    } finally {
      this.#hidesStart = false;
    }
    return passed;
  }

  resolve(response: Response): void {
    void this.request
      .clone()
      .blob()
      .then(({ size }) => this.#player.play(response, size))
      .catch(() => this.reject())
      .finally(() => clearTimeout(this.#timer));
  }

  reject(error?: unknown): void {
    this.#stop(error instanceof DOMException && error.name === 'AbortError' ? 'abort' : 'error');
  }

  /** False if it is the browser's to abort. */
  abort(): boolean {
    if (this.#state !== 'started') return false;
    this.#stop('abort');
    this.#player.rewind();
    return true;
  }

  /** For the next `open`. True if the app saw a later state than the browser knows of, and so is owed an event. */
  reset(): boolean {
    this.#restoreTimeout?.();
    if (this.#state !== 'started') return false;
    const hadMoved = this.xhr.readyState !== this.xhr.OPENED;
    clearTimeout(this.#timer);
    this.#player.remove();
    this.#aborter.abort();
    return hadMoved;
  }

  requireUnsent(method: string): void {
    if (this.#state !== 'started') return;
    throw new DOMException(
      `Failed to execute '${method}' on 'XMLHttpRequest': The object's state must be OPENED.`,
      'InvalidStateError',
    );
  }

  hideSecondStart(event: Event): void {
    if (this.#hidesStart) event.stopImmediatePropagation();
  }

  /** It counts from the app's `send`, and the app may change it at any time. */
  #takeOverTimeout(): void {
    const caller = this;
    let { timeout } = this.xhr;
    const unshadow = shadow(this.xhr, {
      get timeout() {
        return timeout;
      },
      set timeout(ms) {
        timeout = Number(ms) || 0;
        caller.#timeOutAfter(timeout);
      },
    });
    this.#restoreTimeout = () => {
      this.#restoreTimeout = undefined;
      unshadow();
      this.xhr.timeout = timeout;
    };
    this.#timeOutAfter(timeout);
  }

  #timeOutAfter(timeout: number): void {
    const left = timeout && Math.max(1, timeout - (performance.now() - this.#sentAt));
    clearTimeout(this.#timer);
    if (this.#state === 'passed') Reflect.set(XMLHttpRequest.prototype, 'timeout', left, this.xhr);
    else if (left > 0) this.#timer = setTimeout(() => this.#stop('timeout'), left);
  }

  #stop(event: 'error' | 'abort' | 'timeout'): void {
    clearTimeout(this.#timer);
    this.#player.fail(event);
    this.#aborter.abort();
  }
}

function isDocument(body: unknown): body is Document {
  return typeof Document !== 'undefined' && body instanceof Document;
}

/** Reads the outcome off the app's own object, with no listener on `upload`, which would force a CORS preflight. */
function watch(xhr: XMLHttpRequest, url: string): Promise<Passed> {
  return new Promise((resolve) => {
    const done = new AbortController();
    const body = new Promise<unknown>((keep) =>
      xhr.addEventListener('loadend', () => keep(done.abort() ?? xhr.response), { signal: done.signal }),
    );
    const onChange = (): void => {
      if (xhr.status > 0)
        resolve({
          head: { status: xhr.status, headers: headersOf(xhr) },
          redirectedTo: xhr.responseURL === url ? undefined : xhr.responseURL,
          read: () => body.then((response) => toReading(response, headersOf(xhr))),
        });
    };
    xhr.addEventListener('readystatechange', onChange, { signal: done.signal });
    void body.then(() => resolve({}));
  });
}

function headersOf(xhr: XMLHttpRequest): Header[] {
  return [...xhr.getAllResponseHeaders().matchAll(/^([^:]+): (.*)\r$/gm)].map(
    ([, name = '', value = '']) => ({
      name,
      value,
    }),
  );
}

async function toReading(response: unknown, headers: Header[]): Promise<BodyReading> {
  if (isDocument(response)) return { unread: 'the app took it as a document' };
  if (response instanceof Blob || response instanceof ArrayBuffer)
    return { bytes: new Uint8Array(await new Response(response).arrayBuffer()) };
  return {
    bytes: inDeclaredCharset(typeof response === 'string' ? response : JSON.stringify(response), headers)
      .body,
  };
}
