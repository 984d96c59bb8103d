import type { Protocol } from 'devtools-protocol';
import { debugLog, logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { messageOf } from '../../base/errors.ts';
import { within } from '../../base/timers.ts';
import { until } from '../../base/until.ts';
import type { Conditions } from '../../rules/conditions.ts';
import { valuesOf } from '../../rules/headers.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Answer } from '../exchange.ts';
import type { SentCalls } from '../gate/sent-calls.ts';
import type { NetworkRecorder } from '../log/network-recorder.ts';
import { CANCELED, type RequestRecord } from '../log/request-record.ts';
import type { Tracer } from '../phases/tracer.ts';
import type { Pipeline } from '../pipeline.ts';
import type { ProtocolEvent, SessionId } from '../protocol.ts';
import { TARGET_GONE } from '../protocol.ts';
import { addScopedHeaders, type ScopedHeaders } from '../scoped-headers.ts';
import { rememberCookies } from './cookies.ts';
import { watchLeftBehind } from './left-behind.ts';
import { dropsCookies } from './needs.ts';
import { type PausedContext, PausedRequest } from './paused-request.ts';
import { toHttpRequest } from './protocol-request.ts';
import { isRequestGone, watchUnreported } from './unreported-request.ts';

export interface InterceptorContext extends PausedContext {
  pipeline: Pipeline;
  recorder: NetworkRecorder;
  sentCalls: SentCalls;
  isServiceWorker(sessionId: SessionId): boolean;
  isDisablingFetch(sessionId: SessionId): boolean;
  /** Runs before any rule, and may change what the request is taken to be. */
  admit(request: HttpRequest, event: Protocol.Fetch.RequestPausedEvent): Promise<HttpRequest>;
  /** Resolves when each frame and worker has reported all that it has done so far. */
  flushEvents(): Promise<unknown>;
  state(): {
    asleep: boolean;
    needsExactTypes: boolean;
    conditions: Conditions;
    scopedHeaders: readonly ScopedHeaders[];
    site?: string;
  };
}

/** `Fetch` calls a fetch an XHR. The page's own report, which has the exact type, is seldom more than a moment behind. */
const ANNOUNCEMENT_MS = 250;

/** Hands each paused request to the pipeline, and makes sure that none is left hanging. */
export class Interceptor {
  readonly #paused = new Map<string, PausedRequest>();
  /** Those whose next hop is the same request again, which has to be left alone. */
  readonly #restarted = new Set<string>();
  readonly #challenged = new Set<string>();

  readonly #idle = new Emitter();

  constructor(private readonly context: InterceptorContext) {}

  handle({ method, params, sessionId }: ProtocolEvent): void {
    if (method === 'Fetch.requestPaused')
      this.#onPaused(params, sessionId).catch(logUnlessGone('settle a paused request'));
    if (method === 'Fetch.authRequired')
      this.#authenticate(params, sessionId).catch(logUnlessGone('answer a challenge for credentials'));
    if (method !== 'Target.detachedFromTarget') return;
    for (const paused of this.#paused.values()) if (paused.sessionId === params.sessionId) paused.abandon();
  }

  get isBusy(): boolean {
    return this.#paused.size > 0;
  }

  async whenIdle(): Promise<void> {
    if (this.isBusy) await this.#idle.next();
  }

  /** For when the connection is gone, and Chrome has let everything through. */
  abandonAll(): void {
    for (const paused of this.#paused.values()) paused.abandon();
  }

  async #onPaused(event: Protocol.Fetch.RequestPausedEvent, sessionId: SessionId): Promise<void> {
    const { requestId, networkId } = event;
    const { port, recorder, pipeline } = this.context;
    const key = `${sessionId} ${requestId}`;
    if (event.responseStatusCode !== undefined || event.responseErrorReason) {
      if (!this.#paused.get(key)?.receive(event))
        await port.send('Fetch.continueRequest', { requestId }, sessionId);
      return;
    }
    if (this.#restarted.delete(`${sessionId} ${event.redirectedRequestId}`)) {
      return void (await port.send('Fetch.continueRequest', { requestId }, sessionId));
    }
    const wire = toHttpRequest(event.request, event.resourceType);
    const record = networkId ? recorder.claim(networkId, wire, sessionId) : undefined;
    const tracer = pipeline.tracerFor(wire, record && recorder.log.observerOf(record));
    const paused: PausedRequest = new PausedRequest(this.context, sessionId, event, wire, {
      tracer,
      exactType: () => (record?.announced ? record.request.type : undefined),
      onRestart: () => this.#restarted.add(key),
      rememberCookies: (url) => this.#rememberCookies(paused.request, url, record),
    });
    this.#paused.set(key, paused);
    const stopWatching = this.#watch(paused, record);
    try {
      await this.#decide(paused, event, tracer, record);
    } catch (error) {
      // A page in the back-forward cache keeps its requests open, so they have to be ended.
      if (paused.signal.aborted) return await paused.fail('aborted');
      if (isRequestGone(error)) return;
      debugLog.add('apply a fault', error);
      tracer.record({ sent: undefined, delivered: undefined });
      tracer.warn(
        `The fault could not be applied, so the request went on untouched. Chrome said: ${messageOf(error)}`,
        ({ type }) => type !== 'hold' && type !== 'delay',
      );
      await paused.recover();
    } finally {
      stopWatching();
      if (this.#paused.get(key) === paused) this.#paused.delete(key);
      if (!this.isBusy) this.#idle.emit();
    }
  }

  /** Abandons the request when its page no longer wants it. Gives the function that ends the watch. */
  #watch(paused: PausedRequest, record: RequestRecord | undefined): () => void {
    const { recorder, pipeline, flushEvents } = this.context;
    const isGone = (): Promise<boolean> => paused.isGone();
    const onGone = (): void => (record ? recorder.end(record, CANCELED) : paused.abandon());
    const isUnreported = (): boolean => recorder.getsReports && !record?.announced;
    const stop = watchUnreported({ isUnreported, isGone, flushEvents, onGone });
    if (!record) return stop;
    let isLeftBehind = false;
    record.onAbandoned(() => paused.abandon());
    if (paused.request.type === 'xhr')
      record.onPageLeft = () => {
        if (!paused.isWaiting) return onGone();
        if (isLeftBehind) return;
        isLeftBehind = true;
        const isWaiting = (): boolean => paused.isWaiting;
        void pipeline.held.hideDuring(record.id, watchLeftBehind({ isWaiting, isGone, onGone }));
      };
    return () => {
      stop();
      record.onAbandoned(undefined);
      record.onPageLeft = undefined;
      if (isLeftBehind) recorder.end(record, paused.signal.aborted ? CANCELED : undefined);
    };
  }

  async #rememberCookies(
    request: HttpRequest,
    url: string,
    record?: RequestRecord,
  ): Promise<Answer['dropCookies']> {
    const { port, pipeline, recorder } = this.context;
    if (!record || !pipeline.rules.matching(request).some(dropsCookies)) return undefined;
    const takeBack = await rememberCookies(port, url).catch(logFailure('note the cookies', TARGET_GONE));
    if (!takeBack) return undefined;
    return async () => {
      // Only this report, which can come a moment later than the pause, has the cookies.
      const wire = await until(
        () => record.wireResponse,
        recorder.log.changed,
        AbortSignal.timeout(ANNOUNCEMENT_MS),
      ).catch(() => undefined);
      await takeBack(valuesOf(wire?.headers ?? [], 'set-cookie'));
    };
  }

  async #decide(
    paused: PausedRequest,
    event: Protocol.Fetch.RequestPausedEvent,
    tracer: Tracer,
    record?: RequestRecord,
  ): Promise<void> {
    const { pipeline, recorder, sentCalls, isServiceWorker, isDisablingFetch } = this.context;
    // A pause can cross `Fetch.disable` on the way. Chrome has then sent the request on, and no rule can act on it.
    if (isDisablingFetch(paused.sessionId) && (await paused.isGone())) return;
    let request = await this.context.admit(paused.request, event);
    const { asleep, needsExactTypes, conditions, scopedHeaders } = this.context.state();
    if (record && request !== paused.request) recorder.log.revise(record, request);
    if (asleep) return paused.pass({ request });
    if (record && request.type === 'xhr') {
      if (needsExactTypes) await within(ANNOUNCEMENT_MS, record.whenAnnounced());
      request = { ...request, type: record.request.type };
    }
    paused.request = request;
    const { requestId: id, redirectedRequestId: previousHopId } = event;
    const gated = sentCalls.claim({
      request,
      id,
      previousHopId,
      byServiceWorker: isServiceWorker(paused.sessionId),
    });
    if (gated) {
      paused.leavesOut = (rule) => gated.ruleIds.has(rule.id);
      gated.dropCookies = await this.#rememberCookies(request, request.url, record);
    }
    const { headers } = conditions;
    await pipeline.run(
      paused,
      tracer,
      addScopedHeaders(request, headers ? [{ headers }, ...scopedHeaders] : scopedHeaders),
    );
  }

  async #authenticate(
    { requestId, authChallenge }: Protocol.Fetch.AuthRequiredEvent,
    sessionId: SessionId,
  ): Promise<void> {
    const { conditions, site } = this.context.state();
    const { username, password, origin = site } = conditions.credentials ?? {};
    let authChallengeResponse: Protocol.Fetch.AuthChallengeResponse = { response: 'Default' };
    if (username !== undefined && authChallenge.origin === origin) {
      // A second challenge means that the credentials are wrong, and offering them again would loop.
      const refused = this.#challenged.delete(requestId);
      if (!refused) this.#challenged.add(requestId);
      authChallengeResponse = refused
        ? { response: 'CancelAuth' }
        : { response: 'ProvideCredentials', username, password };
    }
    await this.context.port.send('Fetch.continueWithAuth', { requestId, authChallengeResponse }, sessionId);
  }
}

function logUnlessGone(attempt: string): (error: unknown) => void {
  return (error) => isRequestGone(error) || logFailure(attempt, TARGET_GONE)(error);
}
