import { isRandomId, randomId } from '../base/random.ts';

/** The engine gets a fresh id for a scenario's rule, which neither clashes with the user's nor inherits a count. */
export function toEngineId(id: string): string {
  return `${id}@${randomId()}`;
}

export function toOwnId(engineId: string): string {
  return engineId.replace(/@(\w+)$/, (suffix, last: string) => (isRandomId(last) ? '' : suffix));
}

/** A rule as its author knows it: by its sentence, and by its id if they gave it one. */
export function nameRule(engineId: string, sentence: string): string {
  const id = toOwnId(engineId);
  return isRandomId(id) ? `"${sentence}"` : `"${id}" (${sentence})`;
}
