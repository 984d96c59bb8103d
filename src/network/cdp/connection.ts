import type { Protocol } from 'devtools-protocol';
import { logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { haveSameItems } from '../../base/lists.ts';
import { faultOf } from '../../rules/action.ts';
import { hasConditions } from '../../rules/conditions.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Throttling } from '../../rules/throttling.ts';
import type { EngineConfig } from '../engine-config.ts';
import type { NetworkRecorder } from '../log/network-recorder.ts';
import type { Pipeline } from '../pipeline.ts';
import type { ProtocolPort } from '../protocol.ts';
import { TARGET_GONE } from '../protocol.ts';
import { distinctPatterns, type FetchPattern, fetchPatterns } from './fetch-patterns.ts';
import { Interceptor } from './interceptor.ts';
import {
  conditionsPauseEverything,
  isMemoryCached,
  mayMatchMemoryCached,
  needsExactTypes,
  ruleNeedsNetwork,
} from './needs.ts';
import { type Resend, Resender } from './resender.ts';
import type { TargetSettings } from './target-settings.ts';
import { Targets } from './targets.ts';
import { throttleMark } from './throttles.ts';

/** What a connection needs of its engine. */
interface EngineParts {
  readonly config: EngineConfig;
  readonly pipeline: Pipeline;
  readonly recorder: NetworkRecorder;
  readonly problem: Emitter<string>;
}

/** Turns an engine's configuration into commands, on one protocol connection. */
export class Connection {
  readonly closed = new Emitter();
  readonly targets: Targets;
  readonly mainFrameId: Promise<string>;
  readonly #interceptor: Interceptor;
  readonly #resender: Resender;
  #throttles = new Map<string, Throttling>();
  readonly #stopListening: () => void;
  #rules: Rule[] = [];
  #needsExactTypes = false;
  #network = false;
  /** A rule has matched something that would come from memory next time. */
  #avoidsCache = false;

  constructor(
    private readonly engine: EngineParts,
    readonly port: ProtocolPort,
  ) {
    this.targets = new Targets(port, (problem) => engine.problem.emit(problem));
    this.#resender = new Resender(port, () => this.apply());
    this.#interceptor = new Interceptor({
      port,
      pipeline: engine.pipeline,
      recorder: engine.recorder,
      admit: (request, event) => this.#admit(request, event),
      prepareThrottle: (throttling) => this.#prepareThrottle(throttling),
      flushEvents: () => this.targets.flushEvents(),
      state: () => ({ ...engine.config, needsExactTypes: this.#needsExactTypes }),
    });
    this.#stopListening = port.listen((event) => {
      this.targets.handle(event);
      engine.recorder.handle(event);
      this.#interceptor.handle(event);
    });
    // A tab's target and its top frame share one id.
    this.mainFrameId = port.send('Target.getTargetInfo').then(
      ({ targetInfo }) => targetInfo.targetId,
      (error: unknown) => logFailure('find the top frame', TARGET_GONE)(error) ?? '',
    );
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
    this.#rules = rules;
    this.#needsExactTypes = rules.some(needsExactTypes);
    const settings = this.#settings();
    if (this.#network && !settings.network) this.engine.recorder.loseTrack();
    this.#network = settings.network;
    const applied = this.targets.apply(settings);
    if (touchesCache) this.targets.evictMemoryCache();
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
    this.#stopListening();
    this.closed.emit();
    this.#interceptor.abandonAll();
    this.engine.recorder.loseTrack();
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
    };
  }

  async #admit(paused: HttpRequest, { frameId }: Protocol.Fetch.RequestPausedEvent): Promise<HttpRequest> {
    const request = this.#resender.substitute(paused);
    if (request.type === 'document' && frameId === (await this.mainFrameId)) {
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
