import { Emitter } from '../../base/emitter.ts';
import { LIMITS, MEGABYTE } from '../../base/limits.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Observer } from '../phases/tracer.ts';
import type { Trace } from '../trace.ts';
import { RequestRecord } from './request-record.ts';

/** Bodies kept as proof are let go, oldest first, beyond this. */
const KEPT_BODY_BYTES = 64 * MEGABYTE;

/** The live list: the newest requests, oldest first. */
export class RequestLog {
  readonly changed = new Emitter<RequestRecord>();
  readonly removed = new Emitter<RequestRecord>();
  /** How many requests the limit has pushed out since the list was last cleared. */
  dropped = 0;
  readonly #records = new Map<number, RequestRecord>();
  readonly #bodySizes = new Map<RequestRecord, number>();
  #bodyBytes = 0;
  #nextId = 1;

  constructor(
    private readonly heldRowIds: () => ReadonlySet<number | undefined>,
    private readonly capacity: number = LIMITS.listedRequests,
  ) {}

  get(id: number): RequestRecord | undefined {
    return this.#records.get(id);
  }

  all(): IterableIterator<RequestRecord> {
    return this.#records.values();
  }

  add(request: HttpRequest, startedAt: number): RequestRecord {
    const record = new RequestRecord(this.#nextId++, request, startedAt);
    this.#records.set(record.id, record);
    if (this.#records.size > this.capacity) this.#dropOldest();
    return record;
  }

  touch(record: RequestRecord): void {
    this.changed.emit(record);
  }

  revise(record: RequestRecord, request: HttpRequest): void {
    record.request = { ...request, type: record.request.type };
    record.revised = true;
    this.touch(record);
  }

  setTrace(record: RequestRecord, trace: Trace): void {
    record.trace = trace;
    this.accountForBodies(record);
    this.touch(record);
  }

  observerOf(record: RequestRecord): Observer {
    return { rowId: record.id, trace: record.trace, onTrace: (trace) => this.setTrace(record, trace) };
  }

  accountForBodies(record: RequestRecord): void {
    const { trace, responseBody } = record;
    const size = [trace?.received?.body, trace?.delivered?.body, responseBody].reduce(
      (sum, body) => sum + (body?.length ?? 0),
      0,
    );
    if (size === 0 || !this.#records.has(record.id)) return;
    this.#bodyBytes += size - (this.#bodySizes.get(record) ?? 0);
    this.#bodySizes.set(record, size);
    for (const oldest of this.#bodySizes.keys()) {
      if (this.#bodyBytes <= KEPT_BODY_BYTES) break;
      this.#forgetBodies(oldest);
    }
  }

  /** Held requests always stay. */
  clear(keep: (record: RequestRecord) => boolean = () => false): void {
    const held = this.heldRowIds();
    this.dropped = 0;
    for (const record of this.#records.values())
      if (!held.has(record.id) && !keep(record)) this.#remove(record);
  }

  #dropOldest(): void {
    let held: ReadonlySet<number | undefined> | undefined;
    for (const record of this.#records.values()) {
      if (record.endedAt === undefined) held ??= this.heldRowIds();
      if (held?.has(record.id)) continue;
      this.dropped++;
      this.#remove(record);
      return;
    }
  }

  #remove(record: RequestRecord): void {
    this.#records.delete(record.id);
    this.#forgetBodies(record);
    this.removed.emit(record);
  }

  #forgetBodies(record: RequestRecord): void {
    const size = this.#bodySizes.get(record);
    if (size === undefined) return;
    this.#bodyBytes -= size;
    this.#bodySizes.delete(record);
    record.responseBody = undefined;
    const { trace } = record;
    // Copies, because the pipeline may still be sending the originals.
    if (trace?.received) trace.received = { ...trace.received, body: undefined };
    if (trace?.delivered) trace.delivered = { ...trace.delivered, body: undefined };
  }
}
