import { Emitter } from '../base/emitter.ts';
import { sleep } from '../base/timers.ts';
import { announcedCall, approvePreflight } from '../rules/cors.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { Rule } from '../rules/rule.ts';
import { RuleSet } from '../rules/rule-set.ts';
import type { Exchange } from './exchange.ts';
import { HeldRequests } from './held-requests.ts';
import { type Observer, Passage } from './phases/passage.ts';
import { runPhases } from './phases/request-phases.ts';
import type { Effect } from './trace.ts';

/** Something that answers in the network's place. Rules act on top of it. */
export interface Upstream {
  covers(request: HttpRequest): boolean;
  standIn(exchange: Exchange, report: (effect: Effect) => void): Exchange;
}

/** Applies rules to paused requests. It knows nothing of how a host pauses them. */
export class Pipeline {
  readonly rules = new RuleSet();
  readonly held = new HeldRequests();
  readonly counted = new Emitter();
  /** The origin that sentences leave out. */
  site: string | undefined;
  /** Lets a host keep a rule from a request that it matches. */
  forbids: ((rule: Rule, request: HttpRequest) => boolean) | undefined;
  upstream: Upstream | undefined;
  readonly #delays = new Map<AbortController, Rule>();

  /** What a rule holds or delays goes on as soon as the rule is switched off, changed or gone. */
  setRules(rules: readonly Rule[]): void {
    this.rules.replace(rules);
    for (const { id, rule } of this.held.list()) if (!this.rules.isActive(rule)) this.held.release(id);
    for (const [wake, rule] of this.#delays) if (!this.rules.isActive(rule)) wake.abort();
  }

  /** Settles the exchange. Rejects if the page gave up or the host failed. */
  async run(
    exchange: Exchange,
    observer: Observer = {},
    outgoing: HttpRequest = exchange.request,
  ): Promise<void> {
    const announced = announcedCall(exchange.request);
    if (!announced) return runPhases(new Passage(this, exchange, observer), outgoing);
    if (this.upstream?.covers(announced) || this.rules.expecting(announced).some(standsInForServer)) {
      return exchange.respond(approvePreflight(exchange.request));
    }
    return exchange.pass({ request: exchange.request });
  }

  async delay(rule: Rule, ms: number, signal: AbortSignal): Promise<void> {
    const wake = new AbortController();
    this.#delays.set(wake, rule);
    await sleep(ms, AbortSignal.any([signal, wake.signal]));
    this.#delays.delete(wake);
    signal.throwIfAborted();
  }
}

/** The real server may be down or know nothing of CORS, and its refusal would hide the chosen fault. */
function standsInForServer({ action }: Rule): boolean {
  switch (action.type) {
    case 'respond':
      return true;
    case 'fail':
      return action.stage !== 'response';
    case 'rewrite':
      return action.request?.url !== undefined || action.response?.cors === true;
    default:
      return false;
  }
}
