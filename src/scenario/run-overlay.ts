import { type Conditions, describeConditions } from '../rules/conditions.ts';
import { describeRule } from '../rules/describe.ts';
import type { Rule } from '../rules/rule.ts';
import type { Driver, Overlay } from './driver.ts';
import { toEngineId } from './rule-names.ts';

type Scope = 'scenario' | 'step';

/** The rules, conditions and headers that a run has put in place. */
export class RunOverlay {
  /** By the scenario's own ids. */
  readonly #armed = new Map<string, { rule: Rule; scope: Scope }>();
  #conditions: Conditions = {};
  #apiHeaders: Overlay['apiHeaders'];
  #removed = false;
  /** Goes live with the next change. */
  connections: Overlay['connections'];

  constructor(
    private readonly driver: Driver,
    private readonly onArming: (rule: Rule) => void,
  ) {}

  /** A step's before the scenario's. */
  get rules(): Rule[] {
    const armed = [...this.#armed.values()];
    return ['step', 'scenario'].flatMap((wanted) =>
      armed.filter(({ scope }) => scope === wanted).map(({ rule }) => rule),
    );
  }

  /** What is in force, as sentences. */
  describe(site?: string): string[] {
    return [...this.rules.map((rule) => describeRule(rule, site)), ...describeConditions(this.#conditions)];
  }

  engineIdOf(id: string): string | undefined {
    return this.#armed.get(id)?.rule.id;
  }

  unknownRule(id: string): Error {
    return new Error(`no rule "${id}" is armed; these are: ${[...this.#armed.keys()].join(', ') || 'none'}`);
  }

  arm(rule: Rule, scope: Scope): Promise<void> {
    const armed = { ...rule, id: toEngineId(rule.id) };
    this.#armed.set(rule.id, { rule: armed, scope });
    this.onArming(armed);
    return this.apply();
  }

  /** All of them, if none is named. */
  async disarm(ids?: string[]): Promise<void> {
    const removed = (ids ?? [...this.#armed.keys()]).filter((id) => this.#armed.delete(id));
    if (ids && removed.length === 0) throw this.unknownRule(ids.join('" or "'));
    await this.apply();
  }

  /** Disarms the rules that last for a step, but for those of a step that is still going on. */
  async endStep(outer: Rule[] = []): Promise<void> {
    const ids = [...this.#armed]
      .filter(([, { rule, scope }]) => scope === 'step' && !outer.includes(rule))
      .map(([id]) => id);
    if (ids.length > 0) await this.disarm(ids);
  }

  addConditions(conditions: Conditions): Promise<void> {
    this.#conditions = { ...this.#conditions, ...conditions };
    return this.apply();
  }

  setApiHeaders(apiHeaders: Overlay['apiHeaders']): Promise<void> {
    this.#apiHeaders = apiHeaders;
    return this.apply();
  }

  async apply(): Promise<void> {
    // A command that was under way when the run ended must not put anything back.
    if (!this.#removed)
      await this.driver.setOverlay({
        rules: this.rules,
        conditions: this.#conditions,
        apiHeaders: this.#apiHeaders,
        connections: this.connections,
      });
  }

  /** Ends what its rules hold without sending it, so that nothing of this run lands in the next. */
  abortHeld(): void {
    const ids = new Set(this.rules.map(({ id }) => id));
    const { held } = this.driver.pipeline;
    for (const { id, rule } of held.all())
      if (ids.has(rule.id)) held.release(id, { type: 'fail', error: 'aborted' });
  }

  remove(): Promise<void> {
    this.#removed = true;
    return this.driver.setOverlay(undefined);
  }
}
