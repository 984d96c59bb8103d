import pLimit from 'p-limit';
import { coalesce } from '../../../base/coalesce.ts';
import { Emitter } from '../../../base/emitter.ts';
import type { HarEntry } from '../../../session/har.ts';
import type { SessionSink } from '../../../session/recording/session-recorder.ts';
import type { SessionEvent } from '../../../session/session.ts';
import type { StoredSession } from '../../database.ts';
import { type SessionStore, sizeOfEntry } from '../../sessions/session-store.ts';

/** The stored sessions have changed, which every panel has to know. */
export const sessionsChanged = new Emitter();

/** What a crash can lose. */
const FLUSH_MS = 250;

/** Writes a recording to its store as it happens. */
export class SessionWriter implements SessionSink {
  #entries = new Map<number, HarEntry>();
  #events = new Map<number, SessionEvent>();
  readonly #sizes: number[] = [];
  readonly #queue = pLimit(1);
  readonly #flushSoon = coalesce(FLUSH_MS, () => void this.flush());
  #failed = false;

  constructor(
    private readonly store: SessionStore,
    public session: StoredSession,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  putEntry(number: number, entry: HarEntry): void {
    this.#entries.set(number, entry);
    this.#flushSoon();
  }

  putEvent(number: number, event: SessionEvent): void {
    this.#events.set(number, event);
    this.#flushSoon();
  }

  /** After a failure nothing more is written, so that the session ends early rather than with a hole. */
  flush(changes: Partial<StoredSession> = {}): Promise<void> {
    return this.#queue(async () => {
      const [entries, events] = [this.#entries, this.#events];
      [this.#entries, this.#events] = [new Map(), new Map()];
      if (this.#failed) return;
      let { bytes } = this.session;
      for (const [number, entry] of entries) {
        const size = sizeOfEntry(entry);
        bytes += size - (this.#sizes[number] ?? 0);
        this.#sizes[number] = size;
      }
      const session = { ...this.session, ...changes, bytes, requests: this.#sizes.length };
      try {
        await this.store.write(session, { entries: [...entries], events: [...events] });
        this.session = session;
        sessionsChanged.emit();
      } catch (error) {
        this.#failed = true;
        this.onFailure(error);
      }
    });
  }
}
