import { announcedCall } from '../../rules/cors.ts';
import { type HttpRequest, isSameCall } from '../../rules/http.ts';
import type { RequestLog } from './request-log.ts';
import type { RequestRecord } from './request-record.ts';

/** How many rows apart a call and its preflight can be. */
const REACH = 1000;

/**
 * Links each CORS preflight and its call. Different processes report them, so either can come first. It goes by URL
 * and time, since what DevTools hands over has no request ids.
 */
export class PreflightPairs {
  /** Each with the call that it announces. */
  readonly #unpaired = new Map<RequestRecord, HttpRequest>();
  readonly #searched = new WeakSet<RequestRecord>();

  constructor(private readonly log: RequestLog) {}

  onChanged(record: RequestRecord): void {
    if (this.#searched.has(record)) return;
    const announced = announcedCall(record.request);
    if (announced) return this.#findCall(record, announced);
    for (const preflight of this.#unpaired.keys()) {
      if (record.id - preflight.id > REACH) this.#unpaired.delete(preflight);
      else if (record.id > preflight.id && this.#pair(preflight, record)) return;
    }
  }

  #findCall(preflight: RequestRecord, announced: HttpRequest): void {
    this.#searched.add(preflight);
    this.#unpaired.set(preflight, announced);
    for (let id = preflight.id - 1; id >= preflight.id - REACH; id--) {
      const call = this.log.get(id);
      if (call && this.#pair(preflight, call)) return;
    }
  }

  #pair(preflight: RequestRecord, call: RequestRecord): boolean {
    const announced = this.#unpaired.get(preflight);
    // A call that has its answer went ahead on an earlier approval.
    const isEarlier = (call.respondedAt ?? call.endedAt ?? Infinity) < preflight.startedAt;
    if (call.preflightId || isEarlier || !announced || !isSameCall(announced, call.request)) return false;
    this.#unpaired.delete(preflight);
    [call.preflightId, preflight.callId] = [preflight.id, call.id];
    this.log.touch(preflight);
    this.log.touch(call);
    return true;
  }
}
