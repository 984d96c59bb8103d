import { LIMITS, MEGABYTE } from '../../base/limits.ts';
import { within } from '../../base/timers.ts';
import { until } from '../../base/until.ts';
import { isStream, isStreamed } from '../../network/body-policy.ts';
import type { Engine } from '../../network/engine.ts';
import type { BodyReading } from '../../network/exchange.ts';
import { readRequestBody, readResponseBody } from '../../network/log/request-details.ts';
import type { RequestRecord } from '../../network/log/request-record.ts';
import { isLongPoll } from '../../network/messages/long-polls.ts';
import type { ProtocolPort } from '../../network/protocol.ts';
import type { PageReport } from '../../network/session/wire.ts';
import { isCall } from '../../rules/calls.ts';
import { API_TYPES, describeRequest } from '../../rules/http.ts';
import type { HarEntry } from '../har.ts';
import { lacksBody } from '../har-entry.ts';
import { ConnectionCapture } from './connection-capture.ts';
import { FUNCTION_GAP } from './gaps.ts';
import { toHarEntry } from './to-har-entry.ts';

export interface TrafficSink {
  putEntry(number: number, entry: HarEntry): void;
  addGap(text: string): void;
}

interface Recorded {
  number: number;
  capture?: ConnectionCapture;
  /** Its body has been read in one piece. */
  isWhole?: boolean;
  /** The time before which an open connection is not written again. */
  restsUntil?: number;
  /** Set for a finished one of which more may yet be learnt. */
  putAgain?(): void;
}

/** A request that is younger than this when the recording stops gets that long to finish. */
const LAST_ANSWERS_MS = 1000;
const LAST_BODIES_MS = 5000;
const ABNORMAL_CLOSE = 1006;

/** Turns a tab's requests and connections into the entries of a HAR, as they happen. */
export class TrafficRecorder {
  readonly #recorded = new WeakMap<RequestRecord, Recorded>();
  readonly #open = new Set<RequestRecord>();
  /** Those whose closing the page has yet to report. */
  readonly #sockets = new Set<RequestRecord>();
  readonly #finishing = new Set<Promise<void>>();
  readonly #subscriptions: (() => void)[];
  readonly #since = Date.now();
  #count = 0;
  #isStopped = false;

  constructor(
    private readonly engine: Engine,
    private readonly port: ProtocolPort,
    private readonly sink: TrafficSink,
  ) {
    this.#subscriptions = [
      engine.log.changed.on((record) => this.#onChanged(record)),
      engine.messageLogs.carried.on(({ record, message }) => this.#captureOf(record)?.addMessage(message)),
      engine.messageLogs.streamed.on(({ record, frame }) => this.#captureOf(record)?.addPiece(frame.bytes)),
    ];
  }

  onSocketClosed({ url, code, reason }: PageReport & { kind: 'socketClosed' }): void {
    const candidates = [...this.#sockets].filter(({ request }) => request.url === url);
    const record = candidates.findLast(({ endedAt }) => endedAt !== undefined) ?? candidates[0];
    const recorded = record && this.#recorded.get(record);
    if (!record || !recorded?.capture) return;
    this.#sockets.delete(record);
    recorded.capture.closing = code === ABNORMAL_CLOSE ? { kind: 'cut' } : { kind: 'close', code, reason };
    recorded.putAgain?.();
  }

  async stop(): Promise<void> {
    await this.#whenAnswered();
    this.#isStopped = true;
    for (const record of this.#open) this.#finish(record);
    // A stream that has just ended still has pieces to come.
    await within(LAST_BODIES_MS, Promise.all(this.#finishing));
    for (const stop of this.#subscriptions) stop();
  }

  async #whenAnswered(): Promise<void> {
    const { traffic, log } = this.engine;
    const busy = new Set(traffic.busy());
    const young = [...this.#open].filter(
      (record) =>
        busy.has(record.request) && !isLongPoll(record) && record.startedAt > Date.now() - LAST_ANSWERS_MS,
    );
    const areDone = (): true | undefined =>
      young.every((record) => record.endedAt || record.isConnection) || undefined;
    // It rejects only when the time is up.
    await until(areDone, log.changed, AbortSignal.timeout(LAST_ANSWERS_MS)).catch(() => undefined);
  }

  #onChanged(record: RequestRecord): void {
    const recorded = this.#recorded.get(record) ?? this.#begin(record);
    if (!recorded) return;
    if (!this.#open.has(record)) return recorded.putAgain?.();
    if (record.endedAt) return this.#finish(record);
    if (record.request.type === 'xhr' && record.response && isStream(record.response))
      this.sink.addGap(
        `${describeRequest(record.request)} is a stream that is read through XMLHttpRequest. It is recorded only if it ends, and replayed at once.`,
      );
    const capture = record.response && record.isConnection ? this.#captureOf(record) : undefined;
    // So that what is held or open when the browser dies is in the session too. A page's many files can wait.
    if (!(capture || record.trace || API_TYPES.includes(record.request.type))) return;
    if (Date.now() < (recorded.restsUntil ?? 0)) return;
    // Writing a connection takes as long as it has messages.
    recorded.restsUntil = capture && Date.now() + capture.count;
    const reading = capture && { bytes: capture.body };
    this.sink.putEntry(
      recorded.number,
      toHarEntry(record, record.request.body, reading, capture?.toFields()),
    );
  }

  #begin(record: RequestRecord): Recorded | undefined {
    const { request, byServiceWorker, startedAt } = record;
    if (isCall(request)) this.sink.addGap(FUNCTION_GAP);
    // The page's own call has the answer, and a preflight is made by the browser.
    if (byServiceWorker || request.type === 'preflight' || !/^(http|ws)/.test(request.url)) return undefined;
    if (this.#isStopped || startedAt < this.#since - 1 || record.wasOpenEarlier) return undefined;
    const recorded: Recorded = { number: this.#count++ };
    this.#recorded.set(record, recorded);
    this.#open.add(record);
    if (request.type === 'websocket') {
      recorded.capture = new ConnectionCapture(record);
      this.#sockets.add(record);
    }
    return recorded;
  }

  #captureOf(record: RequestRecord): ConnectionCapture | undefined {
    const recorded = this.#recorded.get(record);
    if (recorded) recorded.capture ??= new ConnectionCapture(record);
    if (recorded?.capture?.isFull)
      this.sink.addGap(
        `${describeRequest(record.request)} has had ${LIMITS.recordedMessages.toLocaleString('en')} messages or ${LIMITS.bodyBytes / MEGABYTE} MB, and no more of it is recorded.`,
      );
    return recorded?.capture;
  }

  /** At once, since Chrome does not keep bodies for long. */
  #finish(record: RequestRecord): void {
    this.#open.delete(record);
    const done: Promise<void> = Promise.all([
      readRequestBody(record, this.port),
      this.#readBody(record),
    ]).then(([requestBody, reading]) => {
      this.#put(record, requestBody, reading);
      this.#finishing.delete(done);
    });
    this.#finishing.add(done);
  }

  async #readBody(record: RequestRecord): Promise<BodyReading | undefined> {
    if (record.request.type === 'websocket') return undefined;
    const { response, isConnection, isFed, trace } = record;
    const isListed = response && isConnection && !trace?.delivered?.body;
    // A body of an ordinary type is taken for a stream if it is slow, or if the page never reads it.
    const whole =
      isListed && (isFed || isStreamed(response, false))
        ? undefined
        : await readResponseBody(record, this.port, true);
    if (whole && (!isListed || 'bytes' in whole)) {
      Object.assign(this.#recorded.get(record) ?? {}, { isWhole: true });
      return whole;
    }
    await record.whenStreamRead;
    return { bytes: this.#captureOf(record)?.body ?? new Uint8Array() };
  }

  #put(record: RequestRecord, requestBody: string | undefined, reading: BodyReading | undefined): void {
    const recorded = this.#recorded.get(record);
    if (!recorded) return;
    const { number, capture, isWhole } = recorded;
    const isSocket = record.request.type === 'websocket';
    const build = (): HarEntry =>
      toHarEntry(record, requestBody, reading, isWhole ? undefined : capture?.toFields());
    const entry = build();
    this.sink.putEntry(number, entry);
    // A redirect's headers and a socket's close code can come after the end.
    if (record.nextHop || isSocket) recorded.putAgain = () => this.sink.putEntry(number, build());
    else recorded.capture = undefined;
    if (reading && 'unread' in reading && record.endedAt && !record.error && lacksBody(entry))
      this.sink.addGap(`The body of ${describeRequest(record.request)} is not recorded: ${reading.unread}.`);
  }
}
