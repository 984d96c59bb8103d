import { isJsonObject, type Json, stringifyJson } from '../../base/json.ts';
import { CLASS_KEY } from './wire.ts';

/**
 * Why a function's result cannot be given this change, if it cannot. An instance of a class can be kept or taken out,
 * but one that was rebuilt from JSON would have lost its methods.
 */
export function refusalOfChange(copy: Json | undefined, changed: Json | undefined): string | undefined {
  const isUnchanged = stringifyJson(copy) === stringifyJson(changed);
  // A Set may well be the list that the rule was meant to empty.
  const name = findInstance(copy, isUnchanged ? undefined : changed, isUnchanged);
  return name && `it has an instance of ${name}, which a rule cannot change`;
}

/** The class of the first instance that has been changed, or with `takesAny` of the first of all. */
function findInstance(
  copy: Json | undefined,
  changed: Json | undefined,
  takesAny: boolean,
): string | undefined {
  if (typeof copy !== 'object' || copy === null) return undefined;
  if (isJsonObject(copy) && CLASS_KEY in copy) {
    const isChanged = isJsonObject(changed) && stringifyJson(copy) !== stringifyJson(changed);
    return takesAny || isChanged ? String(copy[CLASS_KEY]).slice(0, 50) : undefined;
  }
  for (const [key, part] of Object.entries(copy)) {
    const found = findInstance(part, Object(changed)[key], takesAny);
    if (found) return found;
  }
  return undefined;
}
