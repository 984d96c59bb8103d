import type { Rule } from '../rules/rule.ts';

/** Since when Chrome has had each rule that is switched on. What the page sent before that has not escaped the rule. */
export class LiveRules {
  #entries = new Map<Rule, { since: number }>();

  /** `applied` resolves when Chrome has these rules. */
  async replace(enabled: readonly Rule[], applied: Promise<void> | undefined): Promise<void> {
    const entries = new Map(enabled.map((rule) => [rule, this.#entries.get(rule) ?? { since: Infinity }]));
    this.#entries = entries;
    await applied;
    for (const entry of entries.values()) entry.since = Math.min(entry.since, Date.now());
  }

  clear(): void {
    this.#entries = new Map();
  }

  wasLiveAt(rule: Rule, time: number): boolean {
    return (this.#entries.get(rule)?.since ?? Infinity) <= time;
  }
}
