import type { Protocol } from 'devtools-protocol';
import { type Operations, operationsOf } from '../../rules/endpoints/operations.ts';
import {
  type Header,
  type HttpRequest,
  isBodiless,
  type ResourceType,
  type ResponseHead,
} from '../../rules/http.ts';
import { isHotReload } from '../../rules/messages/hot-reload.ts';
import type { Ending } from '../../rules/messages/message-step.ts';
import { declaredLength, isStream } from '../body-policy.ts';
import type { MessageLog } from '../messages/message-log.ts';
import type { SessionId } from '../protocol.ts';
import type { Effect, ResponseSource, Trace } from '../trace.ts';

/** What the table shows of a request. Times are epoch milliseconds. */
export interface RequestRow {
  id: number;
  url: string;
  method: string;
  type: ResourceType;
  operations?: Operations;
  /** Its place in the list, which stays while `startedAt` is corrected. */
  listedAt: number;
  startedAt: number;
  respondedAt?: number;
  endedAt?: number;
  status?: number;
  error?: string;
  size?: number;
  mimeType?: string;
  source?: ResponseSource;
  /** The id of the call's CORS preflight. */
  preflightId?: number;
  /** In a preflight, the id of its call. */
  callId?: number;
  /** Made by a service worker rather than by the page. */
  byServiceWorker?: boolean;
  effects?: Effect[];
  warning?: string;
  /** How many messages it has had. Only a socket or a stream has this. */
  messages?: number;
  /** It is open, and a rule for its messages cannot reach it. */
  isUnreached?: boolean;
  endedBy?: Ending['kind'];
}

export interface ResponseFacts extends ResponseHead {
  statusText: string;
  mimeType: string;
  protocol?: string;
  remoteAddress?: string;
  timing?: Protocol.Network.ResourceTiming;
  tls?: Pick<
    Protocol.Network.SecurityDetails,
    'protocol' | 'cipher' | 'subjectName' | 'issuer' | 'validFrom' | 'validTo' | 'sanList'
  >;
}

/** The error of a request that its page gave up on or left behind. */
export const CANCELED = 'canceled';

/** The error of a connection that Faultline has cut. */
export const CUT = 'cut';

const ROW_URL_LENGTH = 2048;
const ROW_OPERATIONS = 20;

/** All that is known of one request. Each redirect hop has its own. */
export class RequestRecord {
  operations?: Operations;
  /** Where Chrome keeps the bodies. */
  networkId?: string;
  sessionId: SessionId;
  frameId?: string;
  loaderId?: string;
  byServiceWorker = false;
  /** Only DevTools saw it, so what rules did to it is not known. */
  isFromDevTools = false;
  readonly listedAt: number;
  preflightId?: number;
  callId?: number;
  /** The page has reported it, or the interceptor has paused it. Either can come first. */
  announced = false;
  paused = false;
  /** The page's gate has stopped it, in front of a service worker. */
  gated = false;
  /** Set while it waits unsent. It is asked instead of the record being ended when the page goes. */
  onPageLeft?: () => void;
  /** The request was resent with changes that the page's report lacks. */
  revised = false;
  /** It has a body too large to have come with its event. */
  bodyOmitted = false;
  /** Epoch milliseconds minus the protocol's monotonic clock. */
  clockOffset = 0;
  respondedAt?: number;
  endedAt?: number;
  initiator?: Initiator;
  response?: ResponseFacts;
  /** As they crossed the network, with cookies. */
  wireRequestHeaders?: Header[];
  wireResponse?: ResponseHead;
  /** It is a hop that never crossed the network, and so has neither. */
  isOffWire?: boolean;
  /** A response body from a source other than the debugger. */
  responseBody?: Uint8Array;
  /** Why such a source gave none. */
  unreadBecause?: string;
  size?: number;
  source?: ResponseSource;
  error?: string;
  errorDetail?: string;
  previousHop?: RequestRecord;
  nextHop?: RequestRecord;
  trace?: Trace;
  messages?: MessageLog;
  /** Resolves when all of a stream that has ended has been listed. */
  whenStreamRead?: Promise<unknown>;
  /** Reports stopped coming while it was open, so it may be still. */
  isUntracked?: boolean;
  /** It is a connection that was opened before anybody looked. */
  wasOpenEarlier?: boolean;
  /** A gate can stop its messages. */
  isReached?: boolean;
  isUnreached?: boolean;
  /** Its gate has been told to connect it, and Chrome has yet to report that. */
  isExpected?: boolean;
  /** It is an event source whose requests a gate makes. */
  isResumedSource?: boolean;
  lastEventId?: string;
  /** Its messages are those of a dev server. */
  speaksHotReload?: boolean;
  endedBy?: Ending['kind'];
  /** What its details should say of it. */
  note?: string;
  #request: HttpRequest;
  #onAbandoned: (() => void) | undefined;
  #onAnnounced: (() => void) | undefined;

  constructor(
    readonly id: number,
    request: HttpRequest,
    public startedAt: number,
  ) {
    this.listedAt = startedAt;
    this.#request = request;
    this.request = request;
  }

  get request(): HttpRequest {
    return this.#request;
  }

  set request(request: HttpRequest) {
    this.#request = request;
    this.operations = operationsOf(request);
  }

  get status(): number | undefined {
    return this.trace?.delivered?.status ?? this.wireResponse?.status ?? this.response?.status;
  }

  /** All hops of its request, from the first. */
  get hops(): RequestRecord[] {
    const hops: RequestRecord[] = [this];
    for (let hop = this.previousHop; hop; hop = hop.previousHop) hops.unshift(hop);
    for (let hop = this.nextHop; hop; hop = hop.nextHop) hops.push(hop);
    return hops;
  }

  /** Chrome sees only its head. The rest comes through the gate. */
  get isFed(): boolean {
    const { effects = [], delivered } = this.trace ?? {};
    return (
      effects.some(({ isFed }) => isFed) &&
      !delivered?.body &&
      !effects.some(({ type, decides }) => decides && type === 'fail')
    );
  }

  get isConnection(): boolean {
    const { request, response, messages } = this;
    if (request.type === 'websocket' || request.type === 'eventsource') return true;
    return (
      messages !== undefined || (request.type === 'fetch' && response !== undefined && isStream(response))
    );
  }

  get isHotReload(): boolean {
    const { url, headers } = this.request;
    return this.speaksHotReload || isHotReload({ url, headers: this.wireRequestHeaders ?? headers });
  }

  /** Whether the response's head is all there is to it. */
  get hasEmptyBody(): boolean {
    const { response, request } = this;
    return response !== undefined && (isBodiless(request, response) || declaredLength(response) === 0);
  }

  /** Chrome cancels an empty body that the page does not read, which is no failure, and nothing can cancel a beacon. */
  get errorOnCancel(): string | undefined {
    return this.hasEmptyBody || this.request.type === 'ping' ? undefined : CANCELED;
  }

  /** Whether the page gave it up before any of its answer came. A fault that aborts it looks the same to Chrome. */
  get wasGivenUp(): boolean {
    const { error, response, trace } = this.hops.at(-1) ?? this;
    return error === CANCELED && !response && !trace?.effects.some(({ type }) => type === 'fail');
  }

  announce(): void {
    this.announced = true;
    this.#onAnnounced?.();
  }

  whenAnnounced(): Promise<void> {
    return new Promise((resolve) => {
      this.#onAnnounced = resolve;
      if (this.announced) resolve();
    });
  }

  end(at: number, error?: string): void {
    this.endedAt = at;
    this.error = error;
    if (error) this.#onAbandoned?.();
  }

  /** Calls back when the request ends in an error, or has already. */
  onAbandoned(listener: (() => void) | undefined): void {
    this.#onAbandoned = listener;
    if (this.error) listener?.();
  }

  toRow(): RequestRow {
    const { id, startedAt, respondedAt, endedAt, status, error, size, source, trace } = this;
    const { listedAt, preflightId, callId, operations } = this;
    const { url, method, type } = this.request;
    return {
      ...{ id, method, type, startedAt, respondedAt, endedAt, status, error, size, source },
      ...{ listedAt, preflightId, callId },
      mimeType: this.response?.mimeType,
      url: url.slice(0, ROW_URL_LENGTH),
      operations: operations && { ...operations, names: operations.names.slice(0, ROW_OPERATIONS) },
      byServiceWorker: this.byServiceWorker || undefined,
      effects: trace?.effects.length ? [...trace.effects] : undefined,
      warning: trace?.warnings.at(-1),
      messages: this.isConnection ? (this.messages?.count ?? 0) : undefined,
      isUnreached: this.isUnreached || undefined,
      endedBy: this.endedBy,
    };
  }
}

export interface Initiator {
  type: string;
  /** Innermost first. */
  frames: SourcePosition[];
}

/** Lines and columns count from 0. */
export interface SourcePosition {
  functionName?: string;
  url: string;
  line?: number;
  column?: number;
}
