import { seededRandom } from '../../base/random.ts';
import type { Action } from '../../rules/action-schema.ts';
import { actionTag, describeAction, describeRule } from '../../rules/describe.ts';
import {
  CUMULATIVE_PHASES,
  type Phase,
  type PhaseActions,
  phaseOf,
  RESPONSE_PHASES,
} from '../../rules/phases.ts';
import type { Rule } from '../../rules/rule.ts';
import { isSpent } from '../../rules/schedule.ts';
import type { Answer, Exchange } from '../exchange.ts';
import type { Pipeline } from '../pipeline.ts';
import { type Effect, emptyTrace, type Trace } from '../trace.ts';

export interface Observer {
  rowId?: number;
  onTrace?(trace: Trace): void;
}

export interface Firing<Kind extends Action = Action> {
  /** For an outcome chosen on release, the rule that held the request. */
  rule: Rule;
  action: Kind;
  /** Which of the rule's calls this is. */
  nth: number;
}

export function effectOf(rule: Rule, site: string | undefined): Effect {
  return {
    ruleId: rule.id,
    type: rule.action.type,
    tag: actionTag(rule.action),
    sentence: describeRule(rule, site),
  };
}

/** One request's way past the rules. Each phase asks the rules of that moment, since a hold can last for ever. */
export class Passage {
  readonly trace = emptyTrace();
  readonly exchange: Exchange;
  #chosen: Firing | undefined;

  constructor(
    readonly pipeline: Pipeline,
    paused: Exchange,
    readonly observer: Observer,
  ) {
    const { upstream } = pipeline;
    const report = (effect: Effect): void => this.record({ effects: [...this.trace.effects, effect] });
    this.exchange = upstream?.covers(paused.request) ? upstream.standIn(paused, report) : paused;
  }

  /** Counts the request against the phase's rules, and gives those that fire. */
  due<P extends Phase>(phase: P): Firing<PhaseActions[P]>[] {
    const cumulative = CUMULATIVE_PHASES.includes(phase);
    const chosen = this.#chosen && phaseOf(this.#chosen.action) === phase ? [this.#chosen] : [];
    if (chosen.length > 0) this.#chosen = undefined;
    const firings: Firing[] = [];
    for (const rule of this.#matching([phase])) {
      if (!cumulative && firings.length + chosen.length > 0) break;
      if (this.pipeline.forbids?.(rule, this.exchange.request)) {
        this.warn(
          `"${describeRule(rule)}" was not applied: a scenario's rule has to name another origin to act for it.`,
        );
        continue;
      }
      const { passedBecause, nth } = this.pipeline.rules.count(rule);
      if (passedBecause) this.trace.passed[rule.id] = passedBecause;
      else {
        firings.push({ rule, action: rule.action, nth });
        this.trace.effects.push(effectOf(rule, this.pipeline.site));
      }
      this.pipeline.counted.emit();
      this.record({});
    }
    // What a person chose comes last, so that it wins.
    return [...firings, ...chosen] as Firing<PhaseActions[P]>[];
  }

  /** Whether pausing the response could matter. */
  get needsResponse(): boolean {
    if (this.#chosen && RESPONSE_PHASES.includes(phaseOf(this.#chosen.action))) return true;
    return this.#matching(RESPONSE_PHASES).some(
      (rule) => !isSpent(rule.when, this.pipeline.rules.counterOf(rule)),
    );
  }

  async delay({ rule, action, nth }: Firing<PhaseActions['delay']>): Promise<void> {
    const jitter = (action.jitterMs ?? 0) * (2 * seededRandom((rule.when?.seed ?? 0) + 1, nth) - 1);
    await this.pipeline.delay(rule, action.ms + jitter, this.exchange.signal);
  }

  /** Waits for a release. An outcome chosen with it fires in its own phase, after this one. */
  async hold({ rule, nth }: Firing, answer?: Answer): Promise<void> {
    const { request, signal } = this.exchange;
    const details = { rule, request, answer, rowId: this.observer.rowId };
    const outcome = await this.pipeline.held.hold(
      { ...details, stage: answer ? 'response' : 'request' },
      signal,
    );
    if (!outcome) return;
    const action = asOutcome(outcome, answer !== undefined);
    this.trace.effects.push({
      type: action.type,
      tag: actionTag(action),
      sentence: `${describeAction(action, 'this request')}, chosen on release`,
    });
    this.record({});
    if (action.type === 'delay') await this.delay({ rule, action, nth });
    else this.#chosen = { rule, action, nth };
  }

  /** The outcome chosen on releasing a response, when no phase is left to fire it. */
  get chosen(): Action | undefined {
    return this.#chosen?.action;
  }

  warn(warning: string): void {
    this.record({ warnings: [...this.trace.warnings, warning] });
  }

  record(proof: Partial<Trace>): void {
    Object.assign(this.trace, proof);
    this.observer.onTrace?.(this.trace);
  }

  #matching(phases: readonly Phase[]): Rule[] {
    return this.pipeline.rules
      .matching(this.exchange.request)
      .filter(({ action }) => phases.includes(phaseOf(action)));
  }
}

/** Blocking and holding the request are behind it by now, so they take their nearest later form. */
function asOutcome(action: Action, atResponse: boolean): Action {
  if (action.type === 'block') return { type: 'fail', error: 'blockedbyclient' };
  return action.type === 'hold' && !atResponse ? { type: 'hold', stage: 'response' } : action;
}
