import { type HttpRequest, isSameCall } from '../../rules/http.ts';
import { toHttpRequest } from '../cdp/protocol-request.ts';
import type { ProtocolEvent } from '../protocol.ts';
import { GatedRow } from './gated-row.ts';
import { toInitiator } from './protocol-facts.ts';
import type { RequestRecord } from './request-record.ts';

/** What the rows need of the recorder. */
interface Recorder {
  handle(event: ProtocolEvent): void;
  end(record: RequestRecord, error?: string): void;
  /** Chrome's reports under this id are about this record. */
  link(networkId: string, record: RequestRecord): void;
}

/** Joins Chrome's reports to the rows that gated calls have already, so that none gets a second one. */
export class GatedRows {
  readonly #rows = new Set<GatedRow>();
  readonly #byNetworkId = new Map<string | undefined, GatedRow>();

  constructor(private readonly recorder: Recorder) {}

  get isInUse(): boolean {
    return this.#rows.size > 0;
  }

  add(record: RequestRecord): GatedRow {
    const row = new GatedRow(record, {
      handle: this.recorder.handle,
      end: (error) => this.recorder.end(record, error),
      forget: () => {
        this.#rows.delete(row);
        this.#byNetworkId.delete(record.networkId);
      },
    });
    this.#rows.add(row);
    return row;
  }

  /** The row that a request of the page's belongs to, if any. */
  adopt(networkId: string, request: HttpRequest): GatedRow | undefined {
    const known = this.#byNetworkId.get(networkId);
    if (known || (request.type !== 'fetch' && request.type !== 'xhr')) return known;
    const row = [...this.#rows].find(({ expected }) => expected && isSameCall(expected, request));
    if (!row) return undefined;
    row.expected = undefined;
    row.record.networkId = networkId;
    this.#byNetworkId.set(networkId, row);
    this.recorder.link(networkId, row.record);
    return row;
  }

  /** True if the event is a row's, and is not to be recorded now. */
  takes(event: ProtocolEvent): boolean {
    const { method, params } = event;
    if (!method.startsWith('Network.') || !params || !('requestId' in params)) return false;
    if (method !== 'Network.requestWillBeSent' || params.redirectResponse)
      return this.#byNetworkId.get(params.requestId)?.keepsBack(event) ?? false;
    const record = this.adopt(params.requestId, toHttpRequest(params.request, params.type))?.record;
    if (!record) return false;
    record.clockOffset = (params.wallTime - params.timestamp) * 1000;
    record.loaderId = params.loaderId;
    record.initiator = toInitiator(params.initiator);
    return true;
  }
}
