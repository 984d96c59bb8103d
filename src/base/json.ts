import { replaceTokens } from './json-tokens.ts';
import {
  compareNumbers,
  DIGITS,
  isLongNumber,
  isNumeric,
  MAY_BE_LONG,
  needsDigits,
  textOf,
} from './long-number.ts';

export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isLongNumber(value);
}

/** JSON has only this one way to write the null character, with which a long number's key starts. */
const NULL_ESCAPE = '\\u0000';
const WRITTEN_LONG_NUMBER = /\{\s*"\\u0000number":\s*"([\d.eE+-]+)"\s*\}/g;

/** Like `JSON.parse`, but a number that a double would change becomes a `LongNumber`. */
export function parseJson(text: string): Json {
  if (!MAY_BE_LONG.test(text) && !text.includes(NULL_ESCAPE)) return JSON.parse(text);
  const marked = replaceTokens(text, (token, end) => {
    if (!token.startsWith('"')) return needsDigits(token) ? JSON.stringify({ [DIGITS]: token }) : undefined;
    return isKeyWithNull(token, text, end) ? `"${NULL_ESCAPE}${token.slice(1)}` : undefined;
  });
  try {
    return JSON.parse(marked);
  } catch (error) {
    // So that the error quotes the text as it was written.
    if (marked !== text) JSON.parse(text);
    throw error;
  }
}

/** Like `JSON.stringify`, with every digit of a `LongNumber`. */
export function stringifyJson(
  value: unknown,
  indent?: number,
  replacer?: (key: string, value: unknown) => unknown,
): string {
  const marked = JSON.stringify(value, replacer, indent);
  if (!marked?.includes(NULL_ESCAPE)) return marked;
  const text = marked.replace(WRITTEN_LONG_NUMBER, '$1');
  return replaceTokens(text, (token, end) =>
    isKeyWithNull(token, text, end) ? token.replace(NULL_ESCAPE + NULL_ESCAPE, NULL_ESCAPE) : undefined,
  );
}

function isKeyWithNull(token: string, text: string, end: number): boolean {
  return token.startsWith(NULL_ESCAPE, 1) && /^\s*:/.test(text.slice(end));
}

/** Whether any number in it has so many digits that `JSON.parse` might confuse it with another. */
export function hasLongNumber(value: unknown): boolean {
  if (isNumeric(value)) return MAY_BE_LONG.test(textOf(value));
  return typeof value === 'object' && value !== null && Object.values(value).some(hasLongNumber);
}

/** Like `===`, but numbers are compared digit by digit. */
export function isSameScalar(one: unknown, other: unknown): boolean {
  return one === other || (isNumeric(one) && isNumeric(other) && compareNumbers(one, other) === 0);
}

export function tryParseJson(text: string | undefined): Json | undefined {
  if (!text) return undefined;
  try {
    return parseJson(text);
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
  if (!isJsonObject(subset)) return isSameScalar(value, subset);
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
  if (typeof value !== 'object' || value === null || isLongNumber(value)) return false;
  return levels === 0 || Object.values(value).some((child) => nestsDeeperThan(child, levels - 1));
}
