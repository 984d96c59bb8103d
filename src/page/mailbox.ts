import type { Closed } from '../network/gate/wire.ts';

/** A debugger that is detached says no goodbye, so the engine has to keep polling. */
const BEAT_MS = 500;
const MISSED_BEATS = 6;
/** The engine polls again only when it has worked through a batch, and a large one would make it miss its beats. */
const BATCH_SIZE = 200;
/** Chrome holds the debugger's commands back for as long as the next page takes to come. */
const NAVIGATION_MS = 60_000;

/** Keeps what a gate has to say until the engine polls for it, and notices when the engine has stopped polling. */
export class Mailbox<Message> {
  readonly #closed = new AbortController();
  #outbox: (Message | Closed)[] = [];
  #answerPoll: ((messages: (Message | Closed)[]) => void) | undefined;
  #heartbeat: ReturnType<typeof setInterval> | undefined;
  #missedBeats = 0;
  #patientUntil = 0;

  constructor(private readonly onSilence: () => void) {
    this.#startHeartbeat();
    addEventListener('beforeunload', () => this.#bePatient(NAVIGATION_MS), { signal: this.closed });
  }

  get closed(): AbortSignal {
    return this.#closed.signal;
  }

  post(message: Message): void {
    if (this.closed.aborted) return;
    this.#startHeartbeat();
    // Not at once, so that all that one task has to say goes together.
    if (this.#outbox.push(message) === 1)
      void Promise.resolve().then(() => this.#answerPoll && this.#flush());
  }

  poll(): Promise<(Message | Closed)[]> {
    this.#missedBeats = 0;
    this.#bePatient(MISSED_BEATS * BEAT_MS);
    this.#startHeartbeat();
    return new Promise((resolve) => {
      this.#answerPoll = resolve;
      if (this.#outbox.length > 0 || !this.#heartbeat) this.#flush();
    });
  }

  close(): void {
    this.#closed.abort();
    clearInterval(this.#heartbeat);
    this.#outbox = [{ kind: 'closed' }];
    if (this.#answerPoll) this.#flush();
  }

  /** Closes without a word, for when the engine is about to hear from Chrome that the page has gone. */
  abandon(): void {
    this.#answerPoll = undefined;
    this.close();
  }

  #bePatient(ms: number): void {
    this.#patientUntil = Math.max(this.#patientUntil, realTime() + ms);
  }

  /** A worker that waits for the debugger has no timers yet. */
  #startHeartbeat(): void {
    if (typeof setInterval === 'function') this.#heartbeat ??= setInterval(() => this.#beat(), BEAT_MS);
  }

  #beat(): void {
    if (this.#answerPoll) this.#flush();
    else if (++this.#missedBeats > MISSED_BEATS && realTime() > this.#patientUntil) this.onSilence();
  }

  #flush(): void {
    this.#answerPoll?.(this.#outbox.splice(0, BATCH_SIZE));
    this.#answerPoll = undefined;
  }
}

/** A test may have faked the page's timers and clocks, but not this one. */
export function realTime(): number {
  return new File([], '').lastModified;
}
