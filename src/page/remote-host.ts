import { fromBase64, toBase64 } from '../base/bytes.ts';
import type { Attempt, Delivery } from '../network/gate/gated-call.ts';
import {
  type CallFilter,
  EVERY_CALL,
  type GateCommand,
  type GateMessage,
  type GatePort,
} from '../network/gate/wire.ts';
import { Gate, type GateHost } from './gate.ts';
import type { PageCall } from './page-call.ts';

/** A debugger that is detached says no goodbye, so the engine has to keep polling. */
const BEAT_MS = 500;
const MISSED_BEATS = 6;
/** Chrome holds the debugger's commands back for as long as the next page takes to come. */
const NAVIGATION_MS = 60_000;

/** A gate's host that asks the engine, at the far end of the debugger. */
export class RemoteHost implements GateHost, GatePort {
  readonly #closed = new AbortController();
  readonly #calls = new Map<number, PageCall>();
  readonly #gate = new Gate(this);
  /** Until the engine has said which calls it wants, it is asked about all. */
  #filters: CallFilter[] = [EVERY_CALL];
  #outbox: GateMessage[] = [];
  #answerPoll: ((messages: GateMessage[]) => void) | undefined;
  #heartbeat: ReturnType<typeof setInterval> | undefined;
  #missedBeats = 0;
  #patientUntil = 0;
  #nextId = 0;

  constructor() {
    const { signal } = this.#closed;
    this.#startHeartbeat();
    addEventListener('beforeunload', () => this.#bePatient(NAVIGATION_MS), { signal });
    if (globalThis.document?.documentElement) this.#post({ kind: 'late' });
  }

  get closed(): AbortSignal {
    return this.#closed.signal;
  }

  wants(url: string, method: string): boolean {
    // A dedicated worker cannot tell whether a service worker serves it.
    if (globalThis.document && !navigator.serviceWorker.controller) return false;
    return this.#filters.some(
      ({ runs, methods }) => (methods?.includes(method) ?? true) && runs.every((run) => url.includes(run)),
    );
  }

  take(call: PageCall): void {
    if (!call.canWait) return void call.pass();
    this.#startHeartbeat();
    const id = this.#nextId++;
    this.#calls.set(id, call);
    void call.ended.then(() => this.#calls.delete(id));
    void call.withBody().then((request) => {
      if (!this.#calls.has(id)) return;
      this.#post({ kind: 'call', id, request, options: call.options });
      call.signal.addEventListener('abort', () => this.#post({ kind: 'aborted', id }));
    });
  }

  poll(): Promise<GateMessage[]> {
    this.#missedBeats = 0;
    this.#bePatient(MISSED_BEATS * BEAT_MS);
    this.#startHeartbeat();
    return new Promise((resolve) => {
      this.#answerPoll = resolve;
      if (this.#outbox.length > 0 || !this.#heartbeat) this.#flush();
    });
  }

  run(command: GateCommand): void {
    if (command.kind === 'close') return this.#close();
    if (command.kind === 'filter') {
      this.#filters = command.filters;
      return;
    }
    const { id } = command;
    const call = this.#calls.get(id);
    if (!call) return this.#post({ kind: 'aborted', id });
    const report = (attempt: Attempt): void => this.#post({ kind: 'attempted', id, attempt });
    switch (command.kind) {
      case 'pass':
        return void call.pass().then(report);
      case 'send':
        return void call.send(command.changes, command.speed).then(report);
      case 'deliver':
        return call.deliver(decoded(command.delivery));
      case 'read':
        return void call.read().then((reading) => {
          this.#post({
            kind: 'body',
            id,
            reading: 'bytes' in reading ? { base64: toBase64(reading.bytes) } : reading,
          });
        });
    }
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
    else if (++this.#missedBeats > MISSED_BEATS && realTime() > this.#patientUntil) this.#close();
  }

  #close(): void {
    this.#closed.abort();
    clearInterval(this.#heartbeat);
    this.#gate.close();
    this.#outbox = [];
    this.#post({ kind: 'closed' });
  }

  #post(message: GateMessage): void {
    this.#outbox.push(message);
    if (this.#answerPoll) this.#flush();
  }

  #flush(): void {
    this.#answerPoll?.(this.#outbox.splice(0));
    this.#answerPoll = undefined;
  }
}

/** A test may have faked the page's timers and clocks, but not this one. */
function realTime(): number {
  return new File([], '').lastModified;
}

function decoded(delivery: Delivery<string>): Delivery {
  if (delivery.kind !== 'response') return delivery;
  return { ...delivery, body: delivery.body === undefined ? undefined : fromBase64(delivery.body) };
}
