import type { Emitter } from '../../base/emitter.ts';
import { type Action, faultOf, phaseOf } from '../../rules/action.ts';
import { isCall } from '../../rules/calls.ts';
import { describeAction, describeCallAction } from '../../rules/describe.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { CUMULATIVE_PHASES, type Phase, type Stage } from '../../rules/phases.ts';
import type { Rule } from '../../rules/rule.ts';
import type { RuleSet } from '../../rules/rule-set.ts';
import type { Exchange } from '../exchange.ts';
import { type Effect, effectOf, effectOfRule } from '../trace.ts';
import type { Tracer } from './tracer.ts';

export interface RuleSource {
  readonly rules: RuleSet;
  readonly counted: Emitter;
  /** The origin that sentences leave out. */
  readonly site: string | undefined;
  /** Lets a host keep a rule from a request that it matches. */
  readonly forbids: ((rule: Rule, request: HttpRequest) => boolean) | undefined;
}

export const FORBIDDEN = "a scenario's rule has to name another origin to act for it";

export interface Firing {
  /** For an outcome chosen on release, the rule that held the request. */
  rule: Rule;
  action: Action;
  /** Which of the rule's calls this is. */
  nth: number;
  /** What the row says of it. */
  effect: Effect;
}

/** Picks the rules that fire on one request. Each phase asks the rules of that moment, since a hold can last for ever. */
export class RuleSelector {
  #deferred: Firing | undefined;

  constructor(
    private readonly source: RuleSource,
    private readonly exchange: Pick<Exchange, 'request' | 'leavesOut'>,
    private readonly tracer: Tracer,
  ) {}

  /** Counts the request against the phase's rules, and gives those that fire. */
  countAndSelect(phase: Phase): Firing[] {
    const { source, tracer } = this;
    const { request } = this.exchange;
    const cumulative = CUMULATIVE_PHASES.includes(phase);
    const deferred = this.#deferred && phaseOf(this.#deferred.action) === phase ? [this.#deferred] : [];
    if (deferred.length > 0) this.#deferred = undefined;
    const firings: Firing[] = [];
    for (const rule of this.#matching([phase])) {
      if (!cumulative && firings.length + deferred.length > 0) break;
      if (source.forbids?.(rule, request)) {
        tracer.warnNotApplied(rule, FORBIDDEN);
        continue;
      }
      const { passedBecause, nth } = source.rules.count(rule);
      source.counted.emit();
      if (passedBecause) tracer.addPass(rule.id, passedBecause);
      else {
        const effect = effectOfRule(rule, source.site);
        firings.push({ rule, action: rule.action, nth, effect });
        tracer.addEffect(effect);
      }
    }
    // What a person chose comes last, so that it wins.
    return [...firings, ...deferred];
  }

  /** Whether anything might fire in these phases. Counts nothing. */
  mayFire(phases: readonly Phase[]): boolean {
    if (this.#deferred && phases.includes(phaseOf(this.#deferred.action))) return true;
    return this.#matching(phases).some((rule) => !this.source.rules.isSpent(rule));
  }

  /** The firing for the action that was chosen on releasing what `hold` held. */
  selectOutcome(hold: Firing, chosen: Action, heldAt: Stage): Firing {
    const action = faultOf(chosen).asOutcome?.(chosen, heldAt) ?? chosen;
    const sentence = isCall(this.exchange.request)
      ? describeCallAction(action, 'this call')
      : describeAction(action, 'this request');
    const effect = effectOf(action, `${sentence}, chosen on release`);
    this.tracer.addEffect(effect);
    return { ...hold, action, effect };
  }

  /** Keeps an outcome for its own phase. */
  defer(firing: Firing): void {
    this.#deferred = firing;
  }

  #matching(phases: readonly Phase[]): Rule[] {
    const { source, exchange } = this;
    return source.rules
      .matching(exchange.request)
      .filter((rule) => phases.includes(phaseOf(rule.action)) && !exchange.leavesOut?.(rule));
  }
}
