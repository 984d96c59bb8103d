import type { Protocol } from 'devtools-protocol';
import { logFailure } from '../../base/debug-log.ts';
import { Emitter } from '../../base/emitter.ts';
import { haveSameItems } from '../../base/lists.ts';
import { faultOf } from '../../rules/action.ts';
import { isCall, isCallRule } from '../../rules/calls.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { isMessageRule } from '../../rules/messages/rule-scope.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Throttling } from '../../rules/throttling.ts';
import type { EngineParts } from '../engine-parts.ts';
import { FunctionGates } from '../functions/function-gates.ts';
import { Gates } from '../gate/gates.ts';
import { SentCalls } from '../gate/sent-calls.ts';
import { Messages } from '../messages/messages.ts';
import type { ProtocolEvent, ProtocolPort } from '../protocol.ts';
import { TARGET_GONE } from '../protocol.ts';
import { PageTasks } from '../session/page-tasks.ts';
import { Documents } from './documents.ts';
import { Interceptor } from './interceptor.ts';
import { LocalNetwork } from './local-network.ts';
import { isMemoryCached, mayMatchMemoryCached, needsExactTypes } from './needs.ts';
import { liftPolicyOfNextPage } from './policy-lift.ts';
import { Prefetches } from './prefetches.ts';
import { type Resend, Resender } from './resender.ts';
import { Targets } from './targets.ts';
import { ThrottleCheck } from './throttle-check.ts';
import { throttleMark } from './throttles.ts';
import { gateRules, wantedSettings } from './wanted-settings.ts';

const POPUP = 'The page opened another tab or window, which this one’s rules do not reach.';

/** Turns an engine's configuration into commands, on one protocol connection. */
export class Connection {
  readonly closed = new Emitter();
  readonly targets: Targets;
  readonly documents = new Documents();
  readonly gates: Gates;
  readonly functions: FunctionGates;
  readonly messages: Messages;
  readonly pageTasks: PageTasks;
  readonly localNetwork: LocalNetwork;
  readonly mainFrameId: Promise<string>;
  readonly #interceptor: Interceptor;
  readonly #resender: Resender;
  readonly #prefetches: Prefetches;
  readonly #throttleCheck: ThrottleCheck;
  #throttles = new Map<string, Throttling>();
  readonly #subscriptions: (() => void)[];
  #rules: Rule[] = [];
  #needsExactTypes = false;
  #keepsBodies = false;
  /** A rule has matched something that would come from memory next time. */
  #avoidsCache = false;

  constructor(
    private readonly engine: EngineParts,
    readonly port: ProtocolPort,
  ) {
    const { pipeline, recorder } = engine;
    const targets = new Targets(port, {
      onRefusal: (refusal) => engine.refused.emit(refusal),
      prepare: () => this.#updateGates(),
    });
    const tab = port.send('Target.getTargetInfo');
    const sentCalls = new SentCalls();
    this.targets = targets;
    this.gates = new Gates({
      port,
      engine,
      sentCalls,
      targets,
      documents: this.documents,
      onScriptChanged: () => void this.apply(),
    });
    const context = { port, engine, targets, documents: this.documents, apply: () => this.apply() };
    this.functions = new FunctionGates(context);
    this.messages = new Messages(context);
    this.pageTasks = new PageTasks(context);
    this.localNetwork = new LocalNetwork(port, engine, tab);
    this.#prefetches = new Prefetches(port, engine);
    this.#throttleCheck = new ThrottleCheck(engine);
    this.#resender = new Resender(port, () => this.apply());
    this.#interceptor = new Interceptor({
      ...{ port, pipeline, recorder, sentCalls },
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
      isDisablingFetch: (sessionId) => targets.isDisablingFetch(sessionId),
      flushEvents: () => targets.flushEvents(),
      state: () => ({ ...engine.config, needsExactTypes: this.#needsExactTypes }),
    });
    this.#subscriptions = [
      port.listen((event) => this.#handle(event)),
      targets.throttled.on((ids) => this.#throttleCheck.addOwnIds(ids)),
    ];
    // A tab's target and its top frame share one id.
    this.mainFrameId = tab
      .catch(logFailure('find the top frame', TARGET_GONE))
      .then((answer) => (this.documents.topFrameId = answer?.targetInfo.targetId ?? ''));
  }

  /** Resolves when the engine's configuration is live. */
  async apply(): Promise<void> {
    const enabled = this.engine.pipeline.rules.enabled.filter((rule) => !isCallRule(rule));
    const rules = enabled.filter((rule) => !isMessageRule(rule));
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
    const { config, recorder } = this.engine;
    const settings = wantedSettings(config, {
      rules,
      throttles: [...this.#throttles.values()],
      patterns: this.#resender.patterns,
      hasPausedRequests: this.#interceptor.isBusy,
      avoidsCache: this.#avoidsCache,
      gateScript: this.gates.script,
      messages: this.messages.prepare(enabled),
      functionScript: this.functions.prepare(),
      taskScripts: this.pageTasks.prepare(),
    });
    if (recorder.isListening && !settings.network) recorder.loseTrack(({ request }) => !isCall(request));
    recorder.isListening = settings.network;
    const applied = this.targets.apply(settings);
    // A recording must see each file arrive once. After that it can refer to its own copy.
    const startsRecording = settings.keepsBodies && !this.#keepsBodies;
    this.#keepsBodies = settings.keepsBodies;
    if (touchesCache || startsRecording) this.targets.evictMemoryCache();
    this.targets.track(this.gates.setRules(gateRules(config, rules)));
    this.targets.track(this.messages.settle());
    this.targets.track(this.functions.update());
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
    this.functions.abandonAll();
    this.pageTasks.close();
    this.messages.close();
    this.engine.recorder.isListening = false;
    this.engine.recorder.loseTrack();
  }

  #handle(event: ProtocolEvent): void {
    const { documents, targets, localNetwork, engine } = this;
    for (const part of [
      documents,
      this.pageTasks,
      targets,
      engine.recorder,
      this.messages,
      this.#interceptor,
      this.#prefetches,
      this.#throttleCheck,
      localNetwork,
    ])
      part.handle(event);
    if (
      event.method === 'Page.windowOpen' &&
      !this.port.reachesPopups &&
      engine.pipeline.rules.enabled.length > 0 &&
      !engine.config.asleep
    )
      engine.problem.emit(POPUP);
    if (event.method.startsWith('Runtime.executionContext') || event.method === 'Target.detachedFromTarget')
      targets.track(this.#updateGates());
  }

  async #updateGates(): Promise<void> {
    await Promise.all([this.gates.update(), this.messages.gates.update(), this.functions.update()]);
  }

  async #admit(paused: HttpRequest, { frameId }: Protocol.Fetch.RequestPausedEvent): Promise<HttpRequest> {
    const request = this.#resender.substitute(paused);
    if (request.type === 'document' && frameId === (await this.mainFrameId)) {
      this.#prefetches.onPagePaused(request.url);
      this.engine.config.upstream?.onNavigation(request);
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
