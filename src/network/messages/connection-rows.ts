import { decodeText } from '../../base/bytes.ts';
import { until } from '../../base/until.ts';
import { headerValue } from '../../rules/headers.ts';
import { type HttpRequest, isSameCall, type ResponseHead } from '../../rules/http.ts';
import type { EngineParts } from '../engine-parts.ts';
import type { GateScope } from '../gate/gate-handle.ts';
import { readResponseBody } from '../log/request-details.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { ProtocolPort } from '../protocol.ts';
import type { PeerRows } from './connection-host.ts';
import { openEarlierRow } from './earlier-row.ts';
import { namespacesOfPoll } from './long-polls.ts';
import type { MessageLog } from './message-log.ts';
import type { MessageRecorder } from './message-recorder.ts';
import type { ConnectionFacts } from './wire.ts';

/** How much earlier than the page's own reading of the clock Chrome's can be. */
const CLOCK_SLACK_MS = 100;
/** A short body can have ended by the time that its gate reports it. */
const JUST_ENDED_MS = 5000;

/** Pairs the connections that one gate reports with their rows. Chrome gives a page no id that both would know. */
export class ConnectionRows implements PeerRows {
  constructor(
    private readonly port: ProtocolPort,
    private readonly engine: EngineParts,
    private readonly messages: MessageRecorder,
    private readonly scope: GateScope,
  ) {}

  claim(facts: ConnectionFacts): RequestRecord | undefined {
    const { recorder } = this.engine;
    const { sessionId, frameId } = this.scope;
    if (!recorder.isListening) return undefined;
    let record =
      facts.handshake === 'deferred'
        ? recorder.addHandshake(facts.request, sessionId, frameId)
        : (this.#findReported(facts) ?? openEarlierRow(recorder, facts.request, sessionId));
    record.isReached = true;
    while (record.nextHop) record = record.nextHop;
    if (record.isUntracked) recorder.resume(record);
    record.isReached = true;
    return record;
  }

  accept(record: RequestRecord, { status, headers }: ResponseHead): void {
    record.wireRequestHeaders = [...record.request.headers, { name: 'Origin', value: this.scope.origin }];
    record.response = { status, headers, statusText: 'Switching Protocols', mimeType: '' };
    record.respondedAt = Date.now();
    this.engine.recorder.log.touch(record);
  }

  findUnreached(request: HttpRequest): RequestRecord[] {
    return [...this.engine.recorder.open].filter(
      (record) => this.#fits(record, request) && record.request.type === request.type,
    );
  }

  listEarlier(request: HttpRequest): void {
    const { recorder } = this.engine;
    if (recorder.isListening && this.findUnreached(request).length === 0)
      openEarlierRow(recorder, request, this.scope.sessionId);
  }

  logOf(record: RequestRecord): MessageLog | undefined {
    if (record.request.type === 'fetch' || record.isResumedSource) this.messages.watch(record);
    return this.engine.config.listing ? this.engine.messageLogs.of(record) : undefined;
  }

  async mayHaveAnsweredJoin(polls: RequestRecord[]): Promise<boolean> {
    for (const poll of polls.filter(({ request }) => request.method === 'GET')) {
      const reading = await readResponseBody(poll, this.port);
      if (!('bytes' in reading) || namespacesOfPoll(decodeText(reading.bytes)).length > 0) return true;
    }
    return false;
  }

  async isConfirmed(record: RequestRecord, signal: AbortSignal): Promise<boolean> {
    const { origin, frameId } = this.scope;
    const isOwn = (): boolean =>
      record.request.type === 'websocket'
        ? headerValue(record.wireRequestHeaders ?? [], 'origin') === origin.replace(/^:\/\/$/, 'null')
        : !frameId || record.frameId === frameId;
    const verdict = (): boolean | undefined => {
      if (record.response) return isOwn();
      return record.endedAt !== undefined || record.wasOpenEarlier ? false : undefined;
    };
    return until(verdict, this.engine.recorder.log.changed, signal).catch(() => false);
  }

  #findReported({ request, at = 0 }: ConnectionFacts): RequestRecord | undefined {
    const { recorder } = this.engine;
    const fits = (record: RequestRecord): boolean => this.#fits(record, request) && !record.previousHop;
    const isRecent = ({ startedAt }: RequestRecord): boolean => startedAt >= at - CLOCK_SLACK_MS;
    const mayBeLive = ({ endedAt = Number.POSITIVE_INFINITY, isUntracked }: RequestRecord): boolean =>
      isUntracked || endedAt > Date.now() - JUST_ENDED_MS;
    const open = [...recorder.open].filter(fits);
    // The last is for a browser on another machine, whose clock is not this one's.
    return (
      open.find(isRecent) ??
      [...recorder.log.all()].find((each) => isRecent(each) && mayBeLive(each) && fits(each)) ??
      open.at(-1)
    );
  }

  #fits(record: RequestRecord, request: HttpRequest): boolean {
    const { sessionId, frameId } = this.scope;
    const { body = request.body } = record.request;
    return (
      !record.isReached &&
      record.sessionId === sessionId &&
      (!frameId || (record.frameId ?? frameId) === frameId) &&
      body === (request.body ?? body) &&
      isSameCall(record.request, request)
    );
  }
}
