import { LIMITS } from '../../base/limits.ts';
import type { FunctionCommand, FunctionFilters, FunctionReport } from '../../network/functions/wire.ts';
import type { Closed, GatePort } from '../../network/gate/wire.ts';
import { Mailbox } from '../mailbox.ts';
import { FunctionGate } from './function-gate.ts';

/** What any report counts for at least, against the limit on those that wait for the engine. */
const LEAST_BYTES = 512;
const FELL_BEHIND = 'the page made more calls than could be listed';

/**
 * The gate for functions, as the engine at the far end of the debugger holds it. Most pages have no such function, so
 * it starts no timer until there is a call to report or a rule to wait for.
 */
export class FunctionPort implements GatePort<FunctionReport, FunctionCommand> {
  readonly #closed = new AbortController();
  readonly #gate = new FunctionGate(
    { filters: () => this.#filters, hasRoom: () => this.#hasRoom(), post: (report) => this.#post(report) },
    this.closed,
  );
  #filters: FunctionFilters = { listsAll: false, names: [] };
  #mailbox: Mailbox<FunctionReport> | undefined;
  #endIdlePoll: (() => void) | undefined;
  #unsentBytes = 0;
  #hasOverflowed = false;
  /** The engine's handle is from before the page went into the back-forward cache, and what it is told is lost. */
  #isHandleStale = false;

  constructor() {
    addEventListener('pagehide', ({ persisted }) => persisted && this.#startAfresh(), {
      signal: this.closed,
    });
  }

  get closed(): AbortSignal {
    return this.#closed.signal;
  }

  open(filters: FunctionFilters): void {
    this.#isHandleStale = false;
    this.#filters = filters;
    // Without a heartbeat, a gate whose debugger has gone would keep the next call waiting.
    if (filters.names.length > 0) this.#startMailbox();
  }

  async poll(): Promise<(FunctionReport | Closed)[] | undefined> {
    if (this.#isHandleStale) return undefined;
    if (!this.#mailbox && this.closed.aborted) return [{ kind: 'closed' }];
    if (!this.#mailbox)
      return new Promise((resolve) => {
        this.#endIdlePoll = () => resolve([]);
      });
    const batch = await this.#mailbox.poll();
    for (const report of batch) this.#unsentBytes -= sizeOf(report);
    if (this.#unsentBytes <= 0) this.#hasOverflowed = false;
    return batch;
  }

  run(command: FunctionCommand): void {
    switch (command.kind) {
      case 'filter':
        return this.open(command.filters);
      case 'nudge':
        return this.#endIdlePoll?.();
      case 'close':
        this.#closed.abort();
        this.#mailbox?.close();
        this.#endIdlePoll?.();
        return this.#gate.letAllGo();
      default:
        return this.#gate.run(command);
    }
  }

  #hasRoom(): boolean {
    if (this.#unsentBytes < LIMITS.unsentCallBytes) return true;
    if (!this.#hasOverflowed) this.#post({ kind: 'overflow' });
    this.#hasOverflowed = true;
    return false;
  }

  #post(report: FunctionReport): void {
    if (this.closed.aborted) return;
    const isTooMuch = report.kind === 'finished' && sizeOf(report) > LEAST_BYTES && !this.#hasRoom();
    const sent = isTooMuch ? { ...report, outcome: { returned: { problem: FELL_BEHIND } } } : report;
    this.#unsentBytes += sizeOf(sent);
    this.#startMailbox().post(sent);
  }

  #startMailbox(): Mailbox<FunctionReport> {
    this.#mailbox ??= new Mailbox(() => this.run({ kind: 'close' }));
    this.#endIdlePoll?.();
    return this.#mailbox;
  }

  /** The engine forgets a page that goes into the cache, so nothing may go on waiting for it. */
  #startAfresh(): void {
    this.#gate.abortAll('The page was left while the call waited');
    this.#mailbox?.abandon();
    this.#mailbox = undefined;
    this.#unsentBytes = 0;
    this.open(this.#filters);
    this.#isHandleStale = true;
  }
}

function sizeOf(report: FunctionReport | Closed): number {
  const outcome = report.kind === 'finished' ? report.outcome : undefined;
  const value =
    report.kind === 'called' ? report.args : outcome && 'returned' in outcome ? outcome.returned : {};
  return Math.max(LEAST_BYTES, value.json?.length ?? 0);
}
