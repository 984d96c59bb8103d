import { describeRule } from '../../rules/describe.ts';
import type { Rule } from '../../rules/rule.ts';
import { type Effect, emptyTrace, type Trace } from '../trace.ts';

export interface Observer {
  rowId?: number;
  /** What has happened to the request so far. */
  trace?: Trace;
  onTrace?(trace: Trace): void;
}

/** Keeps one request's trace, and tells the observer of each change. */
export class Tracer {
  readonly trace: Trace;

  constructor(
    readonly observer: Observer,
    private readonly onWarning: (warning: string) => void,
  ) {
    this.trace = observer.trace ?? emptyTrace();
  }

  /** Whether the rule has fired on the request, or has let it pass. */
  hasMet(ruleId: string): boolean {
    return ruleId in this.trace.passed || this.trace.effects.some((effect) => effect.ruleId === ruleId);
  }

  addEffect(effect: Effect): void {
    this.record({ effects: [...this.trace.effects, effect] });
  }

  addPass(ruleId: string, reason: string): void {
    this.record({ passed: { ...this.trace.passed, [ruleId]: reason } });
  }

  /** `isUndone` picks the effects that, as it turns out, the page never got. */
  warn(warning: string, isUndone?: (effect: Effect) => boolean): void {
    if (isUndone) this.retract(isUndone, warning);
    this.record({ warnings: [...this.trace.warnings, warning] });
    this.onWarning(warning);
  }

  /** For a rule that matches the request and never got to act on it. `site` is the origin that sentences leave out. */
  warnNotApplied(rule: Rule, reason: string, site?: string): void {
    const warning = `"${describeRule(rule, site)}" was not applied: ${reason}.`;
    if (!this.trace.warnings.includes(warning)) this.warn(warning);
  }

  retract(isUndone: (effect: Effect) => boolean, reason: string): void {
    for (const { ruleId } of this.trace.effects.filter(isUndone)) if (ruleId) this.addPass(ruleId, reason);
    this.record({ effects: this.trace.effects.filter((effect) => !isUndone(effect)) });
  }

  record(changes: Partial<Trace>): void {
    Object.assign(this.trace, changes);
    this.observer.onTrace?.(this.trace);
  }
}
