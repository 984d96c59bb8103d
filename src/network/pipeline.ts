import { Emitter } from '../base/emitter.ts';
import { sleep } from '../base/timers.ts';
import { faultOf } from '../rules/action.ts';
import { isCall } from '../rules/calls.ts';
import { announcedCall, approvePreflight } from '../rules/cors.ts';
import { describeRequest, type HttpRequest } from '../rules/http.ts';
import type { Rule } from '../rules/rule.ts';
import { RuleSet } from '../rules/rule-set.ts';
import type { Exchange } from './exchange.ts';
import { HeldRequests } from './held-requests.ts';
import { type PhaseContext, PhaseRunner } from './phases/phase-runner.ts';
import { type Observer, Tracer } from './phases/tracer.ts';
import type { Upstream } from './upstream.ts';
import { Warnings } from './warnings.ts';

/** Applies rules to paused requests. It knows nothing of how a host pauses them. */
export class Pipeline implements PhaseContext {
  readonly rules = new RuleSet();
  readonly held = new HeldRequests();
  readonly counted = new Emitter();
  readonly warnings = new Warnings();
  site: string | undefined;
  forbids: PhaseContext['forbids'];
  upstream: Upstream | undefined;
  readonly #delays = new Map<AbortController, Rule>();

  /** `ownsPreflight` picks the preflights that are Faultline's doing, which the server must not be asked. */
  constructor(private readonly ownsPreflight: (preflight: HttpRequest) => boolean = () => false) {}

  /** What a rule holds or delays goes on as soon as the rule is switched off, changed or gone. */
  setRules(rules: readonly Rule[]): void {
    this.rules.replace(rules);
    for (const { id, rule } of this.held.all()) if (!this.rules.isActive(rule)) this.held.release(id);
    for (const [wake, rule] of this.#delays) if (!this.rules.isActive(rule)) wake.abort();
  }

  tracerFor(request: HttpRequest, observer: Observer = {}): Tracer {
    return new Tracer(observer, (warning) => this.warnings.add(`${describeRequest(request)}: ${warning}`));
  }

  /** Settles the exchange. Rejects if the page gave up or the host failed. */
  async run(
    exchange: Exchange,
    tracer: Tracer = this.tracerFor(exchange.request),
    outgoing: HttpRequest = exchange.request,
  ): Promise<void> {
    const announced = announcedCall(exchange.request);
    if (announced) return this.#answerPreflight(exchange, announced);
    // A session has no function calls, so in a replay they run as they would without one.
    const source =
      !isCall(exchange.request) && this.upstream?.covers(exchange.request)
        ? this.upstream.standIn(exchange, (effect) => tracer.addEffect(effect))
        : exchange;
    return new PhaseRunner(this, source, tracer, outgoing).run();
  }

  async delay(rule: Rule, ms: number, signal: AbortSignal): Promise<void> {
    const wake = new AbortController();
    this.#delays.set(wake, rule);
    await sleep(ms, AbortSignal.any([signal, wake.signal]));
    this.#delays.delete(wake);
    signal.throwIfAborted();
  }

  #answerPreflight(exchange: Exchange, announced: HttpRequest): Promise<void> {
    const { request } = exchange;
    const approves =
      this.ownsPreflight(request) ||
      this.upstream?.covers(announced) ||
      this.rules.expecting(announced).some(({ action }) => faultOf(action).needs.approvedPreflight?.(action));
    return approves ? exchange.respond(approvePreflight(request)) : exchange.pass({ request });
  }
}
