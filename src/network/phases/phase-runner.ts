import { seededRandom } from '../../base/random.ts';
import { faultOf, phaseOf } from '../../rules/action.ts';
import { isCall } from '../../rules/calls.ts';
import type { Controls, RequestControls, ResponseControls } from '../../rules/fault.ts';
import { haveSameHeaders } from '../../rules/headers.ts';
import type { HttpRequest, HttpResponse, ResponseHead } from '../../rules/http.ts';
import type { NetworkError } from '../../rules/network-errors.ts';
import { PHASES, REQUEST_PHASES, RESPONSE_PHASES, type Stage } from '../../rules/phases.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Exchange, Outgoing } from '../exchange.ts';
import type { HeldRequests } from '../held-requests.ts';
import { ResponseDraft } from './response-draft.ts';
import { type Firing, RuleSelector, type RuleSource } from './rule-selector.ts';
import type { Tracer } from './tracer.ts';

export interface PhaseContext extends RuleSource {
  readonly held: HeldRequests;
  delay(rule: Rule, ms: number, signal: AbortSignal): Promise<void>;
}

/** Takes one request through the phases, and gives each fault that fires the controls to act with. */
export class PhaseRunner {
  readonly #selector: RuleSelector;
  readonly #outgoing: Outgoing;
  #failure: { error: NetworkError; stage: Stage } | undefined;
  #mock: HttpResponse | undefined;
  /** What faults of the request phases will do to the response. */
  readonly #responseEffects: ((draft: ResponseDraft) => Promise<void>)[] = [];

  constructor(
    private readonly context: PhaseContext,
    private readonly exchange: Exchange,
    private readonly tracer: Tracer,
    outgoing: HttpRequest,
  ) {
    this.#selector = new RuleSelector(context, exchange, tracer);
    this.#outgoing = { request: outgoing };
  }

  /** Settles the exchange. */
  async run(): Promise<void> {
    const { exchange, tracer } = this;
    for (const phase of REQUEST_PHASES) {
      for (const firing of this.#selector.countAndSelect(phase)) await this.#fireOnRequest(firing);
      if (this.#failure?.stage === 'request') return exchange.fail(this.#failure.error);
      if (this.#mock) return this.#runResponsePhases(ResponseDraft.mocked(exchange, tracer, this.#mock));
    }

    const outgoing = this.#outgoing;
    const isMoved = outgoing.request.url !== exchange.request.url;
    const needsResponse =
      this.#failure || isMoved || this.#responseEffects.length > 0 || this.#selector.mayFire(RESPONSE_PHASES);
    if (!needsResponse) return exchange.pass(outgoing);
    const rules = this.context.rules.matching(exchange.request);
    if (rules.some(({ action }) => faultOf(action).needs.avoidsCache?.(action))) outgoing.avoidsCache = true;
    const answer = await exchange.fetch(outgoing);
    if (!answer) return;
    if (this.#failure) {
      tracer.record({ received: answer.head });
      await answer.dropCookies?.();
      return exchange.fail(this.#failure.error);
    }
    const draft = ResponseDraft.real(exchange, tracer, { answer, outgoing });
    if (isMoved) draft.allowCors();
    return this.#runResponsePhases(draft);
  }

  async #runResponsePhases(draft: ResponseDraft): Promise<void> {
    for (const effect of this.#responseEffects) await effect(draft);
    for (const phase of RESPONSE_PHASES) {
      if (this.#failure) break;
      for (const firing of this.#selector.countAndSelect(phase)) await this.#fireOnResponse(firing, draft);
    }
    return this.#failure ? this.exchange.fail(this.#failure.error) : draft.deliver();
  }

  async #fireOnRequest(firing: Firing): Promise<void> {
    await faultOf(firing.action).onRequest?.(firing.action, this.#requestControls(firing));
  }

  async #fireOnResponse(firing: Firing, draft: ResponseDraft): Promise<void> {
    await faultOf(firing.action).onResponse?.(firing.action, this.#responseControls(firing, draft));
  }

  #requestControls(firing: Firing): RequestControls {
    return {
      ...this.#sharedControls(firing),
      hold: async () => {
        const outcome = await this.#hold(firing);
        if (!outcome) return;
        const isPast = PHASES.indexOf(phaseOf(outcome.action)) < PHASES.indexOf(phaseOf(firing.action));
        if (isPast) await this.#fireOnRequest(outcome);
        else this.#selector.defer(outcome);
      },
      respond: (response) => {
        this.#mock = response;
      },
      fail: (error, stage = 'request') => {
        this.#failure = { error, stage };
      },
      changeRequest: (change) => {
        this.#outgoing.request = change(this.#outgoing.request);
        this.tracer.record({ sent: this.#outgoing.request });
      },
      warn: (warning) => this.tracer.warn(warning),
      throttle: (throttling) => {
        this.#outgoing.throttling = throttling;
      },
      onResponse: (effect) => {
        this.#responseEffects.push((draft) => effect(this.#responseControls(firing, draft)));
      },
    };
  }

  #responseControls(firing: Firing, draft: ResponseDraft): ResponseControls {
    let hasActed = REQUEST_PHASES.some((phase) => phase === phaseOf(firing.action));
    return {
      ...this.#sharedControls(firing),
      hold: async () => {
        const outcome = await this.#hold(firing, draft);
        // No later stage is left to hold it at.
        if (outcome && outcome.action.type !== 'hold') await this.#fireOnResponse(outcome, draft);
      },
      respond: (response) => draft.replace(response),
      fail: (error) => {
        this.#failure = { error, stage: 'response' };
      },
      changeHead: (change) => {
        const head = change(draft.head);
        if (isSameHead(head, draft.head)) return;
        draft.head = head;
        hasActed = true;
      },
      changeBody: async (change) => {
        const reason = await draft.changeBody(change);
        if (reason)
          this.tracer.warn(
            `The ${isCall(this.exchange.request) ? 'result' : 'body'} was left alone: ${reason}.`,
            (effect) => !hasActed && effect === firing.effect,
          );
        else hasActed = true;
      },
      dropCookies: () => draft.dropCookies(),
    };
  }

  #sharedControls({ rule, nth }: Firing): Pick<Controls, 'request' | 'random' | 'wait'> {
    const { request, signal } = this.exchange;
    return {
      request,
      // Not the rule's own seed, whose sequence decides whether it fires.
      random: () => seededRandom((rule.when?.seed ?? 0) + 1, nth),
      wait: (ms) => this.context.delay(rule, ms, signal),
    };
  }

  /** Waits for a release, and gives the outcome that was chosen with it, if any. */
  async #hold(firing: Firing, answer?: ResponseDraft): Promise<Firing | undefined> {
    const { request, signal } = this.exchange;
    const stage = answer ? 'response' : 'request';
    const details = { rule: firing.rule, stage, request, answer, rowId: this.tracer.observer.rowId } as const;
    const chosen = await this.context.held.hold(details, signal);
    return chosen && this.#selector.selectOutcome(firing, chosen, stage);
  }
}

function isSameHead(one: ResponseHead, other: ResponseHead): boolean {
  return one.status === other.status && haveSameHeaders(one.headers, other.headers);
}
