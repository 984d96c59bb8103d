import { coalesce } from '../base/coalesce.ts';
import { Emitter } from '../base/emitter.ts';
import { plural } from '../base/words.ts';
import { explainNearest } from '../network/log/nearest-request.ts';
import type { Pipeline } from '../network/pipeline.ts';
import { Warnings } from '../network/warnings.ts';
import { describeRule } from '../rules/describe.ts';
import type { Rule } from '../rules/rule.ts';
import { Dialogs } from './dialogs.ts';
import type { Journal } from './journal.ts';
import { nameRule } from './rule-names.ts';

const EXPLAINED_RULES = 20;
const COMPARED_REQUESTS = 2000;
const CHANGE_MS = 500;

/** Where a run's faults did not act, and which dialogs surprised it. None of it fails the run. */
export class RunWarnings {
  /** The engine's own, from while the run was on. */
  readonly notApplied = new Warnings();
  /** `list` may have changed. It comes at most twice a second, since the list is costly to make. */
  readonly changed = new Emitter();
  readonly #announce = coalesce(CHANGE_MS, () => this.changed.emit());
  readonly dialogs = new Dialogs((warning) => {
    this.#unplanned.add(warning);
    this.#announce();
  });
  readonly #unplanned = new Warnings();
  readonly #unfired = new Map<string, Rule>();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly journal: Journal,
  ) {}

  /** Gives the functions that stop it. */
  listen(): (() => void)[] {
    const { warnings, rules } = this.pipeline;
    return [
      warnings.added.on((warning) => {
        this.notApplied.add(warning);
        this.#announce();
      }),
      rules.fired.on(({ id }) => this.#unfired.delete(id) && this.#announce()),
      this.journal.added.on(() => this.#unfired.size > 0 && this.#announce()),
    ];
  }

  /** Call it before the rule is live. */
  expectToFire(rule: Rule): void {
    if (rule.enabled) this.#unfired.set(rule.id, rule);
  }

  list(): string[] {
    const unfired = [...this.#unfired.values()];
    const requests = unfired.length > 0 ? this.journal.requests().slice(-COMPARED_REQUESTS) : [];
    const more = unfired.length - EXPLAINED_RULES;
    return [
      ...this.notApplied.list(),
      ...this.#unplanned.list(),
      ...this.dialogs.unused,
      ...unfired.slice(0, EXPLAINED_RULES).map((rule) => {
        const name = nameRule(rule.id, describeRule(rule, this.pipeline.site));
        return `The rule ${name} never fired. ${explainNearest(rule, requests)}`;
      }),
      ...(more > 0 ? [`${plural(more, 'more rule')} never fired.`] : []),
    ];
  }
}
