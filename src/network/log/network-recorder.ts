import type { Protocol } from 'devtools-protocol';
import { Emitter } from '../../base/emitter.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Ending } from '../../rules/messages/message-step.ts';
import { toHttpRequest } from '../cdp/protocol-request.ts';
import { fromProtocolHeaders, type ProtocolEvent, type SessionId } from '../protocol.ts';
import type { GatedRow } from './gated-row.ts';
import { GatedRows } from './gated-rows.ts';
import { failureDetail, sourceOf, toInitiator, toResponseFacts } from './protocol-facts.ts';
import type { RequestLog } from './request-log.ts';
import { CANCELED, CUT, type RequestRecord } from './request-record.ts';
import { WireHeads } from './wire-heads.ts';

/** Turns protocol events, which come from several processes and so in no fixed order, into records. */
export class NetworkRecorder {
  /** A request has paused. */
  readonly claimed = new Emitter<RequestRecord>();
  readonly responded = new Emitter<RequestRecord>();
  readonly ended = new Emitter<RequestRecord>();
  /** A connection that had no open row has one. */
  readonly resumed = new Emitter<RequestRecord>();
  /** The top frame has a new document, with this loader id. */
  readonly navigated = new Emitter<string>();
  /** False where `Network` is off, and so no request is ever reported. */
  getsReports = false;
  /** Whether `Network` has been switched on. */
  isListening = false;
  /** The latest hop of each request that is listed or still open. */
  readonly #latest = new Map<string, RequestRecord>();
  readonly #open = new Set<RequestRecord>();
  readonly #gatedRows = new GatedRows({
    handle: (event) => this.handle(event),
    end: (record, error) => this.end(record, error),
    link: (networkId, record) => this.#latest.set(networkId, record),
  });
  readonly #wireHeads = new WireHeads(
    (networkId) => this.find(networkId),
    (hop) => this.log.touch(hop),
  );

  constructor(
    readonly log: RequestLog,
    private readonly isServiceWorker: (sessionId: SessionId) => boolean,
    private readonly isResumedSource: (request: HttpRequest) => boolean = () => false,
    private readonly popupOf: (sessionId: SessionId) => SessionId = () => undefined,
  ) {
    log.removed.on((record) => this.#forget(record));
  }

  get open(): ReadonlySet<RequestRecord> {
    return this.#open;
  }

  find(networkId: string): RequestRecord | undefined {
    return this.#latest.get(networkId);
  }

  /** The row of a call that a gate has stopped. None where `Network` is off, since nothing would end it. */
  addGated(request: HttpRequest, sessionId: SessionId, frameId?: string): GatedRow | undefined {
    if (!this.isListening) return undefined;
    const record = Object.assign(this.log.add(request, Date.now()), { sessionId, frameId, gated: true });
    const row = this.#gatedRows.add(record);
    this.#open.add(record);
    record.announce();
    this.log.touch(record);
    return row;
  }

  /** The row of a function's call, of which Chrome reports nothing. */
  addCall(request: HttpRequest, sessionId: SessionId, frameId?: string): RequestRecord {
    const record = Object.assign(this.log.add(request, Date.now()), { sessionId, frameId });
    record.announce();
    return this.#addOpen(record);
  }

  /** The row of a socket that its gate has yet to connect. */
  addHandshake(request: HttpRequest, sessionId: SessionId, frameId?: string): RequestRecord {
    return this.#addOpen(Object.assign(this.log.add(request, Date.now()), { sessionId, frameId }));
  }

  /** Chrome's report of this socket is about to come, and is not to get a row of its own. */
  expectSocket(record: RequestRecord): void {
    if (!record.networkId) record.isExpected = true;
  }

  /** Opens the row of a connection that has turned out to be open, with Chrome's id for it if that is new. */
  resume(record: RequestRecord, networkId = record.networkId): void {
    if (record.messages && !record.isReached) record.messages.hasGap = true;
    Object.assign(record, { networkId, endedAt: undefined, isUntracked: false, wasOpenEarlier: true });
    if (networkId) this.#latest.set(networkId, record);
    this.#open.add(record);
    this.resumed.emit(record);
    this.log.touch(record);
  }

  /** Chrome reports a connection that Faultline ends as closed or canceled by the page, and may do so first. */
  endByFault(record: RequestRecord, by: Ending['kind']): void {
    record.endedBy = by;
    record.error = by === 'cut' ? CUT : undefined;
    this.#end(record, Date.now(), record.error);
    this.log.touch(record);
  }

  /** The record of a request that has just paused. */
  claim(networkId: string, request: HttpRequest, sessionId: SessionId): RequestRecord {
    if (!this.isServiceWorker(sessionId)) this.#gatedRows.adopt(networkId, request);
    const latest = this.#latest.get(networkId);
    if (latest?.gated && !latest.paused) return Object.assign(latest, { paused: true });
    const known =
      latest &&
      !latest.paused &&
      latest.request.url === request.url &&
      latest.request.method === request.method;
    const record = known ? latest : this.#addHop(networkId, request, sessionId);
    record.paused = true;
    // The paused request has the final headers and the whole body.
    record.request = { ...request, type: known ? record.request.type : request.type };
    record.bodyOmitted = false;
    this.claimed.emit(record);
    this.log.touch(record);
    return record;
  }

  /** For when events stop coming: how the open requests end will never be known. */
  loseTrack(isLost: (record: RequestRecord) => boolean = () => true): void {
    for (const record of this.#open)
      if (isLost(record)) this.#end(Object.assign(record, { isUntracked: true }), Date.now());
  }

  /** For a request whose end Chrome does not report. */
  end(record: RequestRecord, error?: string): void {
    this.#end(record, Date.now(), error);
  }

  handle(event: ProtocolEvent): void {
    const { method, params, sessionId } = event;
    if (this.#gatedRows.isInUse && !this.isServiceWorker(sessionId) && this.#gatedRows.takes(event)) return;
    switch (method) {
      case 'Network.requestWillBeSent':
        return this.#announce(params, sessionId);
      case 'Network.requestWillBeSentExtraInfo':
        return this.#wireHeads.add(
          params.requestId,
          'wireRequestHeaders',
          fromProtocolHeaders(params.headers),
        );
      case 'Network.responseReceivedExtraInfo': {
        const head = { status: params.statusCode, headers: fromProtocolHeaders(params.headers) };
        return this.#wireHeads.add(params.requestId, 'wireResponse', head);
      }
      case 'Network.webSocketCreated': {
        const request: HttpRequest = { url: params.url, method: 'GET', type: 'websocket', headers: [] };
        const record =
          this.#takeExpected(params.requestId, params.url, sessionId) ??
          this.#addHop(params.requestId, request, sessionId);
        record.initiator = params.initiator && toInitiator(params.initiator);
        return this.log.touch(record);
      }
      case 'Page.frameNavigated':
        return this.#onNavigated(params.frame, this.popupOf(sessionId));
      case 'Page.frameDetached':
        return this.#abandon(({ frameId }) => params.reason === 'remove' && frameId === params.frameId);
      case 'Target.detachedFromTarget':
        // A service worker and its requests live on when the tab leaves its site.
        this.loseTrack((record) => record.byServiceWorker && record.sessionId === params.sessionId);
        return this.#abandon((record) => record.sessionId === params.sessionId);
      default: {
        const record = params && 'requestId' in params && this.#latest.get(params.requestId ?? '');
        // A gated row that has ended shows what the app got, which is not what Chrome goes on to report.
        if (record && method.startsWith('Network.') && !(record.gated && record.endedAt))
          this.#progress(record, event);
      }
    }
  }

  #progress(latest: RequestRecord, { method, params, sessionId }: ProtocolEvent): void {
    const at = (timestamp: number): number =>
      latest.clockOffset ? latest.clockOffset + timestamp * 1000 : Date.now();
    switch (method) {
      case 'Network.requestServedFromCache':
        latest.source = 'memory cache';
        break;
      case 'Network.responseReceived':
        this.#respond(latest, params.response, at(params.timestamp));
        // A cross-site frame's document starts in its parent's session and ends in its own.
        latest.sessionId = sessionId;
        break;
      case 'Network.loadingFinished':
        if (latest.isFed) return;
        latest.size = params.encodedDataLength;
        latest.sessionId = sessionId;
        return this.#end(latest, at(params.timestamp));
      case 'Network.loadingFailed': {
        if (latest.isFed) return;
        // A frame that is removed reports all its requests as canceled, though some of them outlive it.
        if (params.canceled && latest.onPageLeft) return latest.onPageLeft();
        latest.errorDetail = failureDetail(params);
        const error = params.canceled ? latest.errorOnCancel : params.errorText || 'net::ERR_FAILED';
        return this.#end(latest, at(params.timestamp), error);
      }
      case 'Network.webSocketWillSendHandshakeRequest':
        latest.wireRequestHeaders = fromProtocolHeaders(params.request.headers);
        break;
      case 'Network.webSocketHandshakeResponseReceived': {
        const { status, statusText, headers } = params.response;
        latest.response = { status, statusText, headers: fromProtocolHeaders(headers), mimeType: '' };
        latest.respondedAt = Date.now();
        break;
      }
      case 'Network.webSocketFrameError':
        latest.errorDetail = params.errorMessage;
        return;
      case 'Network.webSocketClosed':
        return this.#end(latest, Date.now(), latest.response?.status === 101 ? undefined : 'net::ERR_FAILED');
      default:
        return;
    }
    this.log.touch(latest);
  }

  #announce(event: Protocol.Network.RequestWillBeSentEvent, sessionId: SessionId): void {
    this.getsReports = true;
    const request = toHttpRequest(event.request, event.type);
    if (request.url.startsWith('chrome-extension:')) return;
    // The interceptor can be several hops ahead of the page's reports.
    let record: RequestRecord | undefined;
    for (let hop = this.#latest.get(event.requestId); hop && !hop.announced; hop = hop.previousHop)
      record = hop;
    if (!record) {
      record = this.#addHop(event.requestId, request, sessionId);
      record.bodyOmitted = event.request.hasPostData === true && request.body === undefined;
    }
    record.isResumedSource = this.isResumedSource(request) || record.previousHop?.isResumedSource;
    record.request = { ...record.request, type: record.isResumedSource ? 'eventsource' : request.type };
    record.startedAt = event.wallTime * 1000;
    record.clockOffset = (event.wallTime - event.timestamp) * 1000;
    Object.assign(record, {
      sessionId,
      frameId: event.frameId,
      loaderId: event.loaderId,
      initiator: toInitiator(event.initiator),
    });
    record.announce();
    if (event.redirectResponse && record.previousHop) {
      // Chrome says the same of a hop that did cross the network, if a rule has replaced its answer.
      if (!event.redirectHasExtraInfo && !record.previousHop.trace?.received)
        this.#wireHeads.skip(record.previousHop);
      this.#respond(record.previousHop, event.redirectResponse, record.startedAt);
      record.previousHop.size = event.redirectResponse.encodedDataLength;
    }
    if (record.previousHop) this.#end(record.previousHop, record.startedAt);
    this.log.touch(record);
  }

  #addOpen(record: RequestRecord): RequestRecord {
    this.#open.add(record);
    this.log.touch(record);
    return record;
  }

  #takeExpected(networkId: string, url: string, sessionId: SessionId): RequestRecord | undefined {
    const record = [...this.#open].find(
      (each) => each.isExpected && each.request.url === url && each.sessionId === sessionId,
    );
    if (record) this.#latest.set(networkId, Object.assign(record, { networkId, isExpected: false }));
    return record;
  }

  #addHop(networkId: string, request: HttpRequest, sessionId: SessionId): RequestRecord {
    const previousHop = this.#latest.get(networkId);
    const record = this.log.add(request, Date.now());
    const byServiceWorker = this.isServiceWorker(sessionId);
    Object.assign(record, { networkId, sessionId, previousHop, byServiceWorker });
    if (previousHop) previousHop.nextHop = record;
    this.#latest.set(networkId, record);
    this.#wireHeads.handOut(networkId);
    this.#open.add(record);
    return record;
  }

  #respond(record: RequestRecord, response: Protocol.Network.Response, at: number): void {
    record.response = toResponseFacts(response);
    record.source ??= sourceOf(response);
    record.respondedAt = at;
    this.responded.emit(record);
  }

  #onNavigated({ id, parentId, loaderId }: Protocol.Page.Frame, popup: SessionId): void {
    this.#abandon((record) => {
      const known = record.announced || record.request.type === 'websocket';
      return (
        known &&
        !record.byServiceWorker &&
        record.loaderId !== loaderId &&
        (parentId ? record.frameId === id : this.popupOf(record.sessionId) === popup)
      );
    });
    if (!parentId && !popup) this.navigated.emit(loaderId);
  }

  /** Chrome reports no end for the requests of a document or worker that is gone. Beacons outlive it. */
  #abandon(isLeftBehind: (record: RequestRecord) => boolean): void {
    for (const record of this.#open) {
      if (!isLeftBehind(record)) continue;
      if (record.onPageLeft) record.onPageLeft();
      else this.#end(record, Date.now(), record.request.type === 'ping' ? undefined : CANCELED);
    }
  }

  #end(record: RequestRecord, at: number, error?: string): void {
    if (!this.#open.delete(record)) return;
    record.end(at, error);
    this.ended.emit(record);
    this.log.touch(record);
    if (!this.log.get(record.id)) this.#forget(record);
  }

  #forget(record: RequestRecord): void {
    const { networkId = '' } = record;
    if (!this.#open.has(record) && this.#latest.get(networkId) === record) this.#latest.delete(networkId);
  }
}
