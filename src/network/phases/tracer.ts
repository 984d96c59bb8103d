import { type Effect, emptyTrace, type Trace } from '../trace.ts';

export interface Observer {
  rowId?: number;
  onTrace?(trace: Trace): void;
}

/** Keeps one request's trace, and tells the observer of each change. */
export class Tracer {
  readonly #trace = emptyTrace();

  constructor(readonly observer: Observer) {}

  addEffect(effect: Effect): void {
    this.record({ effects: [...this.#trace.effects, effect] });
  }

  addPass(ruleId: string, reason: string): void {
    this.record({ passed: { ...this.#trace.passed, [ruleId]: reason } });
  }

  warn(warning: string): void {
    this.record({ warnings: [...this.#trace.warnings, warning] });
  }

  record(changes: Partial<Trace>): void {
    Object.assign(this.#trace, changes);
    this.observer.onTrace?.(this.#trace);
  }
}
