import { logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { within } from '../../base/timers.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { declaredLength, isStream } from '../body-policy.ts';
import type { BodyReading } from '../exchange.ts';
import { SCOPE_GONE } from '../gate/gate-handle.ts';
import type { Held } from '../held-requests.ts';
import { waitWhile } from '../idle.ts';
import type { MessageLogs } from '../messages/message-logs.ts';
import type { Pipeline } from '../pipeline.ts';
import type { ProtocolPort } from '../protocol.ts';
import type { Traffic, TrafficEvent, TrafficMessage } from '../traffic.ts';
import type { NetworkRecorder } from './network-recorder.ts';
import { readResponseBody } from './request-details.ts';
import type { RequestRecord } from './request-record.ts';

/** A body that is still open this long after its head is taken for a stream, or for one that the page never reads. */
const BODY_GRACE_MS = 1000;

/** By then an app has drawn what it made of an answer. A page that is hidden draws no frame. */
const NEXT_FRAME = 'new Promise((done) => requestAnimationFrame(() => setTimeout(done)))';
const FRAME_MS = 200;

interface EngineParts {
  readonly pipeline: Pipeline;
  readonly recorder: NetworkRecorder;
  readonly messageLogs: MessageLogs;
  readonly connection: { port: ProtocolPort } | undefined;
}

/** An engine's log as traffic to wait for. */
export class LogTraffic implements Traffic {
  readonly events = new Emitter<TrafficEvent>();
  readonly messages: Emitter<TrafficMessage>;
  readonly #reported = new WeakMap<RequestRecord, 'request' | 'outcome'>();

  constructor(private readonly engine: EngineParts) {
    this.messages = engine.messageLogs.delivered;
    engine.recorder.log.changed.on((record) => this.#report(record));
  }

  busy(): HttpRequest[] {
    return this.#underWay().map(({ request }) => request);
  }

  async whenDelivered({ rowId }: Held, signal: AbortSignal): Promise<void> {
    const { recorder, connection } = this.engine;
    const released = [...recorder.open].find(({ id }) => id === rowId);
    if (!released) return;
    // Each hop of a redirect has a record of its own.
    const isIt = (record: RequestRecord): boolean =>
      record === released || (record.networkId !== undefined && record.networkId === released.networkId);
    await waitWhile(() => this.#underWay().some(isIt), signal);
    const drawing = connection?.port
      .send('Runtime.evaluate', { expression: NEXT_FRAME, awaitPromise: true, silent: true })
      .catch(logFailure('wait for a frame', SCOPE_GONE));
    if (drawing) await within(FRAME_MS, drawing);
  }

  #underWay(): RequestRecord[] {
    const held = new Set(this.engine.pipeline.held.all().map(({ rowId }) => rowId));
    return [...this.engine.recorder.open].filter((record) => !held.has(record.id) && isUnderWay(record));
  }

  #report(record: RequestRecord): void {
    const { request, response, error, announced, byServiceWorker } = record;
    // The page's own call is the event. A preflight or a service worker's copy of it would count twice.
    if (
      !this.events.hasListeners ||
      byServiceWorker ||
      request.type === 'preflight' ||
      (!announced && request.type !== 'websocket')
    )
      return;
    if (!this.#reported.has(record)) {
      this.#reported.set(record, 'request');
      this.events.emit({ kind: 'request', request, history: record });
    }
    if (this.#reported.get(record) === 'outcome' || !(response || error)) return;
    this.#reported.set(record, 'outcome');
    if (response)
      this.events.emit({
        kind: 'response',
        request,
        history: record,
        head: record.trace?.delivered ?? response,
        read: () => this.#read(record),
      });
    else if (error) this.events.emit({ kind: 'failure', request, error });
  }

  async #read(record: RequestRecord): Promise<BodyReading> {
    const { recorder, connection } = this.engine;
    const deadline = Date.now() + 2 * BODY_GRACE_MS;
    while (!record.endedAt && Date.now() < deadline)
      await within(deadline - Date.now(), recorder.ended.next());
    return readResponseBody(record, connection?.port);
  }
}

function isUnderWay({ request: { type, url }, response, respondedAt = 0 }: RequestRecord): boolean {
  if (type === 'call') return true;
  if (type === 'websocket' || type === 'eventsource' || type === 'preflight' || !url.startsWith('http'))
    return false;
  if (!response) return true;
  if (isStream(response) || type === 'media') return false;
  return (
    Date.now() - respondedAt < BODY_GRACE_MS ||
    (['document', 'stylesheet', 'image', 'font'].includes(type) && declaredLength(response) !== undefined)
  );
}
