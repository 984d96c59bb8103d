import { toByteString } from '../../../base/bytes.ts';
import { sleep } from '../../../base/timers.ts';
import type { Resumption } from '../../../network/messages/wire.ts';
import type { HttpRequest } from '../../../rules/http.ts';
import { framingOf } from '../../../rules/messages/framing.ts';
import { textOfData } from '../../../rules/messages/message.ts';
import { type Frame, Splitter } from '../../../rules/messages/splitter.ts';
import { realTime } from '../../mailbox.ts';
import { nextTask } from '../../next-task.ts';
import { headOf } from '../../read-response.ts';
import { shadow } from '../../replace.ts';
import type { Registry } from '../page-connection.ts';
import { GatedBody } from './gated-body.ts';
import { onClose } from './on-close.ts';

export interface EventSourceHost extends Registry {
  /** The `fetch` that the gate found. */
  readonly innerFetch: typeof fetch;
  /** Whether the engine can approve a preflight, which a link cannot. */
  readonly hasDebugger: boolean;
}

const [CONNECTING, OPEN, CLOSED] = [0, 1, 2];
const CHROMES_RETRY_MS = 3000;

export function requestOfSource({ url }: EventSource): HttpRequest {
  return {
    url,
    method: 'GET',
    type: 'eventsource',
    headers: [{ name: 'Accept', value: 'text/event-stream' }],
  };
}

/**
 * Does the work of an `EventSource` through `fetch`, since the browser's own can be made neither to skip an event nor
 * to reconnect. The app keeps the browser's object, closed, and the events are fired on it.
 */
export class GatedEventSource {
  readonly #closed = new AbortController();
  #state = CONNECTING;
  #lastEventId: string;
  #retry: number;

  /** With a `resumption`, the source was open and has just been cut. */
  constructor(
    private readonly host: EventSourceHost,
    private readonly source: EventSource,
    resumption?: Resumption,
  ) {
    this.#lastEventId = resumption?.lastEventId ?? '';
    this.#retry = resumption?.retry ?? CHROMES_RETRY_MS;
    // One that is closed as it is made never sends its request.
    EventSource.prototype.close.call(source);
    const state = (): number => this.#state;
    shadow(source, {
      get readyState() {
        return state();
      },
    });
    onClose(source, () => this.#close(), this.#closed.signal);
    void this.#run(resumption !== undefined);
  }

  async #run(wasCut: boolean): Promise<void> {
    const announced = this.host.link.ask({ kind: 'eventSource', url: this.source.url });
    if (wasCut) await this.#pause();
    await announced;
    while (this.#state !== CLOSED) {
      await this.#connect().catch(() => undefined);
      await this.#pause();
    }
  }

  /** Rejects where the browser's would reconnect because of the network. */
  async #connect(): Promise<void> {
    const at = realTime();
    const { response, hasLostId } = await this.#request();
    const head = headOf(response);
    if (response.status !== 200 || framingOf(head) !== 'events' || !response.body) {
      this.#tell(new Event('error'), CLOSED);
      return this.#close();
    }
    const url = response.url || this.source.url;
    const facts = { request: requestOfSource(this.source), at, response: { ...head, url } };
    const gated = new GatedBody(this.host, facts, response.body);
    if (hasLostId) gated.connection.reportProblem('noLastEventId');
    const reader = gated.open(this.#closed.signal).getReader();
    this.#tell(new Event('open'), OPEN);
    const [splitter, { origin }] = [new Splitter('events'), new URL(url)];
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read())
      for (const frame of splitter.push(chunk.value)) {
        this.#receive(frame, origin);
        // So that the app's promises run between two events, as they do between the browser's.
        await nextTask();
      }
  }

  async #request(): Promise<{ response: Response; hasLostId?: true }> {
    const { innerFetch, link, hasDebugger } = this.host;
    const { url, withCredentials } = this.source;
    const send = (lastEventId: string): Promise<Response> =>
      innerFetch(url, {
        headers: {
          Accept: 'text/event-stream',
          ...(lastEventId && { 'Last-Event-ID': toByteString(lastEventId) }),
        },
        credentials: withCredentials ? 'include' : 'same-origin',
        cache: 'no-store',
        signal: this.#closed.signal,
      });
    try {
      return { response: await send(this.#lastEventId) };
    } catch (error) {
      // The header costs `fetch` a preflight, which the browser's own source is spared and a server may not answer.
      const needsPreflight = this.#lastEventId !== '' && new URL(url).origin !== origin;
      if (!needsPreflight || (hasDebugger && link.isOpen)) throw error;
      return { response: await send(''), hasLostId: true };
    }
  }

  #receive({ data, event = 'message', id, retry }: Frame, origin: string): void {
    this.#lastEventId = id ?? this.#lastEventId;
    this.#retry = retry ?? this.#retry;
    if (data !== undefined)
      this.#tell(
        new MessageEvent(event, { data: textOfData(data), origin, lastEventId: this.#lastEventId }),
        OPEN,
      );
  }

  async #pause(): Promise<void> {
    this.#tell(new Event('error'), CONNECTING);
    await sleep(Math.max(this.#retry, 1), this.#closed.signal);
  }

  #tell(event: Event, state: number): void {
    if (this.#state === CLOSED) return;
    this.#state = state;
    this.source.dispatchEvent(event);
  }

  #close(): void {
    this.#state = CLOSED;
    this.#closed.abort();
  }
}
