import { RE2JS } from 're2js';
import { containsSubset, isJsonObject, isSameScalar, stringifyJson } from '../base/json.ts';
import { compareNumbers, isNumeric, textOf } from '../base/long-number.ts';

interface ValueMatcher {
  words: string;
  holds(actual: unknown, expected: unknown): boolean;
}

const ordering = (words: string, holds: (order: number) => boolean): ValueMatcher => ({
  words,
  holds: (actual, expected) =>
    isNumeric(actual) && isNumeric(expected) && holds(compareNumbers(actual, expected)),
});

const MATCHERS = {
  toBe: { words: 'be', holds: isEqual },
  toEqual: { words: 'equal', holds: isEqual },
  toMatchObject: { words: 'match', holds: containsSubset },
  toContain: {
    words: 'contain',
    holds: (actual, expected) =>
      Array.isArray(actual)
        ? actual.some((item) => isEqual(item, expected))
        : typeof actual === 'string' && actual.includes(textOf(expected)),
  },
  toMatch: {
    words: 'match',
    holds: (actual, expected) => typeof actual === 'string' && RE2JS.compile(textOf(expected)).test(actual),
  },
  toHaveLength: {
    words: 'have length',
    holds: (actual, expected) =>
      (Array.isArray(actual) || typeof actual === 'string') && actual.length === expected,
  },
  toBeGreaterThan: ordering('be above', (order) => order > 0),
  toBeGreaterThanOrEqual: ordering('be at least', (order) => order >= 0),
  toBeLessThan: ordering('be below', (order) => order < 0),
  toBeLessThanOrEqual: ordering('be at most', (order) => order <= 0),
  toBeTruthy: {
    words: 'be truthy:',
    holds: (actual, expected) => (Boolean(actual) && !isSameScalar(actual, 0)) === expected,
  },
  toBeDefined: { words: 'be defined:', holds: (actual, expected) => (actual !== undefined) === expected },
} satisfies Record<string, ValueMatcher>;

export type MatcherName = keyof typeof MATCHERS;
export const MATCHER_NAMES = Object.keys(MATCHERS) as MatcherName[];

/** The first matcher that the value fails, as in `to equal 200`. */
export function unmetExpectation(
  actual: unknown,
  expectation: Partial<Record<MatcherName, unknown>> & { not?: boolean },
): string | undefined {
  const { not = false } = expectation;
  const unmet = MATCHER_NAMES.find(
    (name) => expectation[name] !== undefined && MATCHERS[name].holds(actual, expectation[name]) === not,
  );
  return unmet && `${not ? 'not ' : ''}to ${MATCHERS[unmet].words} ${brief(expectation[unmet])}`;
}

/** A value, short enough for a message. */
export function brief(value: unknown): string {
  const text = stringifyJson(value) ?? 'nothing';
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

function isEqual(one: unknown, other: unknown): boolean {
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, index) => isEqual(item, other[index]));
  }
  if (!isJsonObject(one) || !isJsonObject(other)) return isSameScalar(one, other);
  return [...Object.keys(one), ...Object.keys(other)].every((key) => isEqual(one[key], other[key]));
}
