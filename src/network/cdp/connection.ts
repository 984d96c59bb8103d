import type { Protocol } from 'devtools-protocol';
import { logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { haveSameItems } from '../../base/lists.ts';
import { faultOf } from '../../rules/action.ts';
import { type Conditions, hasConditions } from '../../rules/conditions.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Throttling } from '../../rules/throttling.ts';
import type { EngineConfig } from '../engine-config.ts';
import { Gates } from '../gate/gates.ts';
import { SentCalls } from '../gate/sent-calls.ts';
import type { NetworkRecorder } from '../log/network-recorder.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { Tracer } from '../phases/tracer.ts';
import type { Pipeline } from '../pipeline.ts';
import type { ProtocolEvent, ProtocolPort } from '../protocol.ts';
import { TARGET_GONE } from '../protocol.ts';
import { Documents } from './documents.ts';
import { distinctPatterns, type FetchPattern, fetchPatterns } from './fetch-patterns.ts';
import { Interceptor } from './interceptor.ts';
import { STOP_WHEN_CACHED } from './left-behind.ts';
import { LOCAL_NETWORK_ADVICE, LocalNetwork } from './local-network.ts';
import {
  conditionsPauseEverything,
  isMemoryCached,
  makesCallsWait,
  mayMatchMemoryCached,
  mayMatchScriptCall,
  needsExactTypes,
  ruleNeedsNetwork,
} from './needs.ts';
import { liftPolicyOfNextPage } from './policy-lift.ts';
import { Prefetches } from './prefetches.ts';
import { type Resend, Resender } from './resender.ts';
import type { TargetSettings } from './target-settings.ts';
import { Targets } from './targets.ts';
import { CONDITIONS_OVERRIDDEN, isThrottle, THROTTLE_OVERRIDDEN, ThrottleCheck } from './throttle-check.ts';
import { throttleMark } from './throttles.ts';

/** What a connection needs of its engine. */
interface EngineParts {
  readonly config: EngineConfig;
  readonly pipeline: Pipeline;
  readonly recorder: NetworkRecorder;
  readonly gateSource: string;
  readonly problem: Emitter<string>;
  readonly refused: Emitter<string>;
  readonly noticed: Emitter;
}

/** Turns an engine's configuration into commands, on one protocol connection. */
export class Connection {
  readonly closed = new Emitter();
  readonly targets: Targets;
  readonly documents = new Documents();
  readonly gates: Gates;
  readonly localNetwork: LocalNetwork;
  readonly mainFrameId: Promise<string>;
  readonly #interceptor: Interceptor;
  readonly #resender: Resender;
  readonly #prefetches: Prefetches;
  readonly #throttleCheck = new ThrottleCheck();
  #throttles = new Map<string, Throttling>();
  readonly #subscriptions: (() => void)[];
  #rules: Rule[] = [];
  #needsExactTypes = false;
  /** A rule has matched something that would come from memory next time. */
  #avoidsCache = false;

  constructor(
    private readonly engine: EngineParts,
    readonly port: ProtocolPort,
  ) {
    const { pipeline, recorder, noticed } = engine;
    const targets = new Targets(port, (refusal) => engine.refused.emit(refusal));
    const shared = { port, pipeline, recorder, sentCalls: new SentCalls() };
    this.targets = targets;
    this.localNetwork = new LocalNetwork(port);
    this.gates = new Gates({
      ...{ ...shared, targets, documents: this.documents, source: engine.gateSource },
      onProblem: (problem) => engine.problem.emit(problem),
    });
    this.#prefetches = new Prefetches(port, pipeline, recorder);
    this.#resender = new Resender(port, () => this.apply());
    this.#interceptor = new Interceptor({
      ...shared,
      admit: (request, event) => this.#admit(request, event),
      prepareThrottle: (throttling) => this.#prepareThrottle(throttling),
      beforeAnsweringDocument: async (url, frameId) =>
        this.localNetwork.beforeAnswering(url, frameId === (await this.mainFrameId)),
      liftPolicy: async (frameId) => {
        const isTopFrame = frameId === (await this.mainFrameId);
        if (isTopFrame) liftPolicyOfNextPage(port, frameId);
        return isTopFrame;
      },
      isServiceWorker: (sessionId) => targets.typeOf(sessionId) === 'service_worker',
      flushEvents: () => targets.flushEvents(),
      state: () => ({ ...engine.config, needsExactTypes: this.#needsExactTypes }),
    });
    this.#subscriptions = [
      port.listen((event) => this.#handle(event)),
      targets.adopted.on(() => targets.track(this.gates.update())),
      targets.throttled.on((ids) => this.#throttleCheck.addOwnIds(ids)),
      recorder.ended.on(
        (record) => this.localNetwork.explains(record) && this.#warn(record, LOCAL_NETWORK_ADVICE),
      ),
      ...[this.gates, this.localNetwork].map(({ changed }) => changed.on(() => noticed.emit())),
    ];
    // A tab's target and its top frame share one id.
    this.mainFrameId = port
      .send('Target.getTargetInfo')
      .catch(logFailure('find the top frame', TARGET_GONE))
      .then((answer) => (this.documents.topFrameId = answer?.targetInfo.targetId ?? ''));
  }

  /** Resolves when the engine's configuration is live. */
  async apply(): Promise<void> {
    const rules = this.engine.pipeline.rules.enabled;
    const touchesCache = !haveSameItems(
      rules.filter(mayMatchMemoryCached),
      this.#rules.filter(mayMatchMemoryCached),
    );
    if (touchesCache) this.#avoidsCache = false;
    if (!haveSameItems(rules, this.#rules)) {
      // All at once, since any later change to the list frees the requests being throttled.
      const throttles = rules.flatMap(({ action }) => faultOf(action).needs.throttling?.(action) ?? []);
      this.#throttles = new Map(throttles.map((throttling) => [throttleMark(throttling), throttling]));
    }
    const known = new Set(this.#rules);
    this.#rules = rules;
    this.#needsExactTypes = rules.some(needsExactTypes);
    const settings = this.#settings();
    const { recorder } = this.engine;
    if (recorder.isListening && !settings.network) recorder.loseTrack();
    recorder.isListening = settings.network;
    const applied = this.targets.apply(settings);
    if (touchesCache) this.targets.evictMemoryCache();
    this.targets.track(this.gates.setRules(this.#gateRules(settings.conditions)));
    if (!this.engine.config.asleep)
      this.targets.track(this.#prefetches.dropFor(rules.filter((rule) => !known.has(rule))));
    await applied;
  }

  async resend(resend: Resend, asNavigation: boolean): Promise<void> {
    await (asNavigation
      ? this.#resender.navigate(resend)
      : this.#resender.fetch(resend, await this.mainFrameId));
  }

  whenIdle(): Promise<void> {
    return this.#interceptor.whenIdle();
  }

  close(): void {
    for (const stop of this.#subscriptions) stop();
    this.closed.emit();
    this.#interceptor.abandonAll();
    this.gates.abandonAll();
    this.engine.recorder.isListening = false;
    this.engine.recorder.loseTrack();
  }

  #handle(event: ProtocolEvent): void {
    const { method, params } = event;
    this.documents.handle(event);
    this.targets.handle(event);
    this.engine.recorder.handle(event);
    this.#interceptor.handle(event);
    if (!this.engine.config.asleep) this.#prefetches.handle(event);
    if (method.startsWith('Runtime.executionContext') || method === 'Target.detachedFromTarget')
      this.targets.track(this.gates.update());
    else if (method === 'Page.frameNavigated' && !params.frame.parentId) this.localNetwork.onNavigated();
    else if (method === 'Network.requestWillBeSentExtraInfo') this.#checkThrottling(params);
  }

  #checkThrottling({
    requestId,
    appliedNetworkConditionsId: id,
  }: Protocol.Network.RequestWillBeSentExtraInfoEvent): void {
    const { recorder, config, problem } = this.engine;
    const record = recorder.find(requestId);
    if (record && this.#throttleCheck.overridesRule(record, id))
      this.#warn(record, THROTTLE_OVERRIDDEN, isThrottle);
    else if (!config.asleep && this.#throttleCheck.overridesConditions(config.conditions, id))
      problem.emit(CONDITIONS_OVERRIDDEN);
  }

  #warn(record: RequestRecord, ...warning: Parameters<Tracer['warn']>): void {
    const { pipeline, recorder } = this.engine;
    pipeline.tracerFor(record.request, recorder.log.observerOf(record)).warn(...warning);
  }

  /** Those that a service worker could hide a call from. */
  #gateRules({ bypassServiceWorker }: Conditions): Rule[] {
    return this.engine.config.asleep || bypassServiceWorker ? [] : this.#rules.filter(mayMatchScriptCall);
  }

  #settings(): TargetSettings {
    const {
      listing,
      asleep,
      blockedByHost,
      conditions: wanted,
      scopedHeaders,
      upstream,
      keepsBodies = false,
      beforeNavigation,
    } = this.engine.config;
    const patternsFor = (rules: Rule[], extra: FetchPattern[]): FetchPattern[] =>
      distinctPatterns([
        ...rules.flatMap((rule) => fetchPatterns(rule.match)),
        ...(upstream || conditionsPauseEverything(wanted) ? [{ urlPattern: '*' }] : []),
        ...scopedHeaders.flatMap(({ origins, types }) =>
          fetchPatterns({ origin: origins && [...origins], types: types && [...types] }),
        ),
        ...this.#resender.patterns,
        ...extra,
        // Disabling `Fetch` would release the requests that are still being settled.
        ...(this.#interceptor.isBusy ? [{ urlPattern: 'faultline:nothing' }] : []),
      ]);
    const paused = this.#rules.filter(({ id }) => !blockedByHost.has(id));
    // What a cache or a service worker answers can be neither recorded whole nor replayed.
    const cacheDisabled = wanted.cacheDisabled || this.#avoidsCache || keepsBodies || upstream !== undefined;
    const bypassServiceWorker = wanted.bypassServiceWorker || keepsBodies || upstream !== undefined;
    const conditions = asleep ? {} : { ...wanted, cacheDisabled, bypassServiceWorker };
    return {
      network: listing || this.#avoidsCache || hasConditions(wanted) || this.#rules.some(ruleNeedsNetwork),
      patterns: patternsFor(paused, beforeNavigation ? [{ urlPattern: '*', resourceType: 'Document' }] : []),
      // The host's own blocking is tied to the tab, and a service worker belongs to no tab.
      serviceWorkerPatterns: asleep ? [] : patternsFor(this.#rules, []),
      conditions,
      keepsBodies,
      throttles: [...this.#throttles.values()],
      hasRules: this.#rules.length > 0,
      scripts: [
        ...(this.#gateRules(conditions).length > 0 ? [this.gates.script] : []),
        ...(!asleep && this.#rules.some(makesCallsWait) ? [STOP_WHEN_CACHED] : []),
      ],
    };
  }

  async #admit(paused: HttpRequest, { frameId }: Protocol.Fetch.RequestPausedEvent): Promise<HttpRequest> {
    const request = this.#resender.substitute(paused);
    if (request.type === 'document' && frameId === (await this.mainFrameId)) {
      this.#prefetches.onPagePaused(request.url);
      await this.engine.config.beforeNavigation?.(request.url);
    }
    if (
      !this.#avoidsCache &&
      isMemoryCached(request) &&
      this.engine.pipeline.rules.matching(request).length > 0
    ) {
      this.#avoidsCache = true;
      void this.apply();
    }
    return request;
  }

  async #prepareThrottle(throttling: Throttling): Promise<void> {
    if (this.#throttles.has(throttleMark(throttling))) return;
    this.#throttles.set(throttleMark(throttling), throttling);
    await this.apply();
  }
}
