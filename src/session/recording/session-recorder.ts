import { within } from '../../base/timers.ts';
import type { Engine } from '../../network/engine.ts';
import { readRequestBody, readResponseBody } from '../../network/log/request-details.ts';
import type { RequestRecord } from '../../network/log/request-record.ts';
import type { ProtocolPort } from '../../network/protocol.ts';
import { API_TYPES } from '../../rules/http.ts';
import type { AppLink } from '../../scenario/bridge/app-link.ts';
import type { HarEntry } from '../har.ts';
import type { Session, SessionEvent, SessionHead } from '../session.ts';
import { watchPageErrors } from './page-errors.ts';
import { recordFaults } from './record-faults.ts';
import { toHarEntry } from './to-har-entry.ts';

/** Where a recording goes as it happens. Putting a number again replaces what had it. */
export interface SessionSink {
  putEntry(number: number, entry: HarEntry): void;
  putEvent(number: number, event: SessionEvent): void;
}

const LAST_BODIES_MS = 5000;

/** Puts a tab's traffic, faults, signals and errors on one timeline. The user's actions are added by the host. */
export class SessionRecorder {
  readonly #numbers = new WeakMap<RequestRecord, number>();
  readonly #open = new Set<RequestRecord>();
  readonly #finishing = new Set<Promise<void>>();
  readonly #subscriptions: (() => void)[];
  readonly #since = Date.now();
  #entries = 0;
  #events = 0;

  constructor(
    engine: Engine,
    private readonly port: ProtocolPort,
    app: AppLink,
    private readonly sink: SessionSink,
  ) {
    this.#subscriptions = [
      engine.log.changed.on((record) => this.#onChanged(record)),
      app.signalled.on((signal) => void this.add({ kind: 'signal', at: Date.now(), ...signal })),
      watchPageErrors(port, (error) => void this.add({ kind: 'error', ...error })),
      recordFaults(engine, (event) => void this.add(event)),
    ];
  }

  /** Gives the event's number, under which it can be replaced. */
  add(event: SessionEvent, number = this.#events++): number {
    this.sink.putEvent(number, event);
    return number;
  }

  async stop(): Promise<void> {
    for (const stop of this.#subscriptions) stop();
    for (const record of this.#open) this.#finish(record);
    await within(LAST_BODIES_MS, Promise.all(this.#finishing));
  }

  #onChanged(record: RequestRecord): void {
    if (!this.#numbers.has(record)) {
      const { request, byServiceWorker, startedAt } = record;
      // The page's own call has the answer, and a preflight is made by the browser.
      if (
        byServiceWorker ||
        request.type === 'preflight' ||
        !/^(http|ws)/.test(request.url) ||
        startedAt < this.#since - 1
      )
        return;
      this.#numbers.set(record, this.#entries++);
      this.#open.add(record);
    }
    if (!this.#open.has(record)) return;
    if (record.endedAt) this.#finish(record);
    // So that a request which is held when the browser dies is in the session too. A page's many files can wait.
    else if (record.trace || API_TYPES.includes(record.request.type))
      this.sink.putEntry(this.#numbers.get(record) ?? 0, toHarEntry(record, record.request.body));
  }

  /** At once, since Chrome does not keep bodies for long. */
  #finish(record: RequestRecord): void {
    this.#open.delete(record);
    const done: Promise<void> = Promise.all([
      readRequestBody(record, this.port),
      readResponseBody(record, this.port, true),
    ]).then(([requestBody, reading]) => {
      this.sink.putEntry(this.#numbers.get(record) ?? 0, toHarEntry(record, requestBody, reading));
      this.#finishing.delete(done);
    });
    this.#finishing.add(done);
  }
}

export class MemorySink implements SessionSink {
  readonly #entries: HarEntry[] = [];
  readonly #events: SessionEvent[] = [];

  putEntry(number: number, entry: HarEntry): void {
    this.#entries[number] = entry;
  }

  putEvent(number: number, event: SessionEvent): void {
    this.#events[number] = event;
  }

  toSession(head: SessionHead): Session {
    return {
      ...head,
      entries: this.#entries.flat(),
      events: this.#events.toSorted((one, other) => one.at - other.at),
    };
  }
}
