import { randomId } from '../base/random.ts';
import { phaseOf } from './action.ts';
import { behaviourOf } from './identity.ts';
import type { Match } from './match-schema.ts';
import { WAITING_PHASES } from './phases.ts';
import type { Rule } from './rule.ts';

/** Any change to a list of rules. A rule replaces the one with its id, in place unless an index is given. */
export interface ListEdit {
  put?: { rule: Rule; index?: number }[];
  remove?: string[];
}

export function applyEdit(
  rules: readonly Rule[],
  { put = [], remove = [] }: ListEdit,
): { rules: Rule[]; undo: ListEdit } {
  const known = new Set(rules.map(({ id }) => id));
  const replacements = new Map(put.map(({ rule }) => [rule.id, rule]));
  const placed = put.filter(({ rule, index }) => index !== undefined || !known.has(rule.id));
  const leaving = new Set([...remove, ...placed.map(({ rule }) => rule.id)]);

  const edited = rules.filter(({ id }) => !leaving.has(id)).map((rule) => replacements.get(rule.id) ?? rule);
  for (const { rule, index = edited.length } of placed) edited.splice(index, 0, rule);

  const restore = rules.flatMap((rule, index) => {
    if (leaving.has(rule.id)) return [{ rule, index }];
    return replacements.has(rule.id) ? [{ rule }] : [];
  });
  return {
    rules: edited,
    undo: { put: restore, remove: [...replacements.keys()].filter((id) => !known.has(id)) },
  };
}

/**
 * Puts a rule first, without making a duplicate. A rule for the same requests that would answer in its place
 * is switched off, so that the page gets the fault just chosen. With `covers`, a wider match counts as the same.
 */
export function promote(
  rules: readonly Rule[],
  rule: Rule,
  covers: (wide: Match, narrow: Match) => boolean = () => false,
): ListEdit {
  const takesIn = (wide: Rule, narrow: Rule): boolean =>
    JSON.stringify(wide.match) === JSON.stringify(narrow.match) || covers(wide.match, narrow.match);
  const duplicate = rules.find(
    (other) => takesIn(other, rule) && behaviourOf({ ...other, match: rule.match }) === behaviourOf(rule),
  );
  const conflicts = rules.filter(
    (other) =>
      other !== duplicate &&
      other.enabled &&
      hides(other, rule) &&
      (takesIn(other, rule) || takesIn(rule, other)),
  );
  return {
    put: [
      { rule: { ...(duplicate ?? rule), enabled: true }, index: 0 },
      ...conflicts.map((conflict) => ({ rule: { ...conflict, enabled: false } })),
    ],
  };
}

/** Adds rules at the end and overwrites nothing: a duplicate can only switch the existing rule on, and a taken id is replaced. */
export function merge(rules: readonly Rule[], incoming: readonly Rule[]): ListEdit {
  const ids = new Set(rules.map(({ id }) => id));
  const duplicates = new Map(rules.map((rule) => [behaviourOf(rule), rule]));
  return {
    put: incoming.map((rule) => {
      const duplicate = duplicates.get(behaviourOf(rule));
      duplicates.delete(behaviourOf(rule));
      if (duplicate) return { rule: { ...duplicate, enabled: duplicate.enabled || rule.enabled } };
      return { rule: ids.has(rule.id) ? { ...rule, id: randomId() } : rule };
    }),
  };
}

function hides(other: Rule, chosen: Rule): boolean {
  const [phase, chosenPhase] = [phaseOf(other.action), phaseOf(chosen.action)];
  if (phase === 'block') return true;
  // A scheduled rule goes first while it is due, and the other takes over afterwards.
  if (chosen.when) return false;
  if (phase === 'answer') return !WAITING_PHASES.includes(chosenPhase);
  return phase === 'corrupt' && chosenPhase === 'corrupt';
}
