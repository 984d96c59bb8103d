export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function tryParseJson(text: string | undefined): Json | undefined {
  if (!text) return undefined;
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Objects may have more keys than the subset names; each item of a list must be found in the list. */
export function containsSubset(value: unknown, subset: unknown): boolean {
  if (Array.isArray(subset)) {
    return Array.isArray(value) && subset.every((part) => value.some((item) => containsSubset(item, part)));
  }
  if (!isJsonObject(subset)) return value === subset;
  return (
    isJsonObject(value) &&
    Object.entries(subset).every(
      ([key, part]) => Object.hasOwn(value, key) && containsSubset(value[key], part),
    )
  );
}

/** Objects merge key by key; anything else in the patch, `null` included, replaces what was there. */
export function mergeJson(value: Json | undefined, patch: Json): Json {
  if (!isJsonObject(value) || !isJsonObject(patch)) return patch;
  const merged = Object.entries(patch).map(([key, part]) => [key, mergeJson(value[key], part)]);
  return { ...value, ...Object.fromEntries(merged) };
}

export function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => nestsDeeperThan(child, levels - 1));
}
