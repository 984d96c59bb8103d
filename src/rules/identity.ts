import type { Rule } from './rule.ts';

const behaviours = new WeakMap<Rule, string>();

/** Equal for two rules that do the same, whatever their ids, labels and switches. */
export function behaviourOf(rule: Rule): string {
  const behaviour = behaviours.get(rule) ?? JSON.stringify([rule.match, rule.when ?? {}, rule.action]);
  behaviours.set(rule, behaviour);
  return behaviour;
}
