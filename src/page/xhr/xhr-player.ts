import { shadow } from '../replace.ts';
import { XhrBody } from './xhr-body.ts';

interface PlayerOptions {
  hasUpload: boolean;
  mimeType(): string | undefined;
}

/** Takes an `XMLHttpRequest` that the browser has not sent through the states and events of one that it has. */
export class XhrPlayer {
  #state: number = XMLHttpRequest.OPENED;
  #response: Response | undefined;
  #body: XhrBody | undefined;
  #uploads: boolean;
  /** A listener can abort or reopen the request in the middle of any event. */
  #isOver = false;
  #unshadow: (() => void) | undefined;

  constructor(
    private readonly xhr: XMLHttpRequest,
    private readonly options: PlayerOptions,
  ) {
    this.#uploads = options.hasUpload;
  }

  start(): void {
    this.#unshadow = shadow(this.xhr, this.#properties());
    fire(this.xhr, 'loadstart');
  }

  /** Rejects if the body breaks off. */
  async play(response: Response, uploadSize: number): Promise<void> {
    const { xhr } = this;
    if (this.#isOver) return;
    this.#endUpload(['progress', 'load'], uploadSize);
    if (this.#isOver) return;
    const body = new XhrBody(
      this.options.mimeType() ?? response.headers.get('content-type'),
      xhr.responseType,
    );
    const total = response.headers.has('content-encoding')
      ? 0
      : Number(response.headers.get('content-length'));
    this.#response = response;
    this.#body = body;
    this.#enter(xhr.HEADERS_RECEIVED);
    for (const reader = response.body?.getReader(); reader && !this.#isOver; ) {
      const { value } = await reader.read();
      if (!value || this.#isOver) break;
      body.add(value);
      this.#enter(xhr.LOADING);
      if (!this.#isOver) fire(xhr, 'progress', body.size, total);
    }
    if (this.#isOver) return;
    this.#isOver = true;
    this.#enter(xhr.DONE);
    if (this.#state !== xhr.DONE || !this.#unshadow) return;
    for (const type of ['load', 'loadend']) fire(xhr, type, body.size, total);
  }

  fail(event: 'error' | 'abort' | 'timeout'): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#response = this.#body = undefined;
    this.#enter(this.xhr.DONE);
    this.#endUpload([event]);
    for (const type of [event, 'loadend']) fire(this.xhr, type);
  }

  /** As `abort` leaves it. */
  rewind(): void {
    this.#response = this.#body = undefined;
    this.#state = this.xhr.UNSENT;
  }

  /** Gives the object back to the browser. */
  remove(): void {
    this.#isOver = true;
    this.#unshadow?.();
    this.#unshadow = undefined;
  }

  #enter(state: number): void {
    this.#state = state;
    this.xhr.dispatchEvent(new Event('readystatechange'));
  }

  /** The upload starts only now, since the browser would report a second start if it took the call over. */
  #endUpload(events: string[], size = 0): void {
    if (!this.#uploads) return;
    this.#uploads = false;
    fire(this.xhr.upload, 'loadstart', 0, size);
    for (const type of [...events, 'loadend']) fire(this.xhr.upload, type, size, size);
  }

  #properties(): Partial<XMLHttpRequest> {
    const player = this;
    const { xhr } = this;
    const isDone = (): boolean => this.#state === xhr.DONE;
    // The browser's own getters throw under the wrong `responseType`.
    const requireType = (name: string): unknown => Reflect.get(XMLHttpRequest.prototype, name, xhr);
    return {
      get readyState() {
        return player.#state;
      },
      get status() {
        return player.#response?.status ?? 0;
      },
      get statusText() {
        return player.#response?.statusText ?? '';
      },
      get responseURL() {
        return player.#response?.url ?? '';
      },
      get responseText() {
        requireType('responseText');
        return player.#body?.text ?? '';
      },
      get responseXML() {
        requireType('responseXML');
        return (isDone() && player.#body?.toDocument(xhr.responseType === 'document')) || null;
      },
      get response() {
        const { responseType } = xhr;
        if (responseType === '' || responseType === 'text') return player.#body?.text ?? '';
        return isDone() && player.#body ? player.#body.as(responseType) : null;
      },
      getResponseHeader: (name) =>
        [...(this.#response?.headers ?? [])].find(([each]) => each === String(name).toLowerCase())?.[1] ??
        null,
      getAllResponseHeaders: () =>
        [...(this.#response?.headers ?? [])].map(([name, value]) => `${name}: ${value}\r\n`).join(''),
    };
  }
}

function fire(target: EventTarget, type: string, loaded = 0, total = 0): void {
  target.dispatchEvent(new ProgressEvent(type, { loaded, total, lengthComputable: total > 0 }));
}
