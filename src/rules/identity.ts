import type { Rule } from './rule.ts';

export function newRuleId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

const behaviours = new WeakMap<Rule, string>();

/** Equal for two rules that do the same, whatever their ids, labels and switches. */
export function behaviourOf(rule: Rule): string {
  const behaviour = behaviours.get(rule) ?? JSON.stringify([rule.match, rule.when ?? {}, rule.action]);
  behaviours.set(rule, behaviour);
  return behaviour;
}
