import { RE2JS } from 're2js';
import { containsSubset, isJsonObject } from '../base/json.ts';

interface ValueMatcher {
  words: string;
  holds(actual: unknown, expected: unknown): boolean;
}

const ordering = (words: string, holds: (actual: number, expected: number) => boolean): ValueMatcher => ({
  words,
  holds: (actual, expected) =>
    typeof actual === 'number' && typeof expected === 'number' && holds(actual, expected),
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
        : typeof actual === 'string' && actual.includes(String(expected)),
  },
  toMatch: {
    words: 'match',
    holds: (actual, expected) => typeof actual === 'string' && RE2JS.compile(String(expected)).test(actual),
  },
  toHaveLength: {
    words: 'have length',
    holds: (actual, expected) =>
      (Array.isArray(actual) || typeof actual === 'string') && actual.length === expected,
  },
  toBeGreaterThan: ordering('be above', (actual, expected) => actual > expected),
  toBeGreaterThanOrEqual: ordering('be at least', (actual, expected) => actual >= expected),
  toBeLessThan: ordering('be below', (actual, expected) => actual < expected),
  toBeLessThanOrEqual: ordering('be at most', (actual, expected) => actual <= expected),
  toBeTruthy: { words: 'be truthy:', holds: (actual, expected) => Boolean(actual) === expected },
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
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

function isEqual(one: unknown, other: unknown): boolean {
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, index) => isEqual(item, other[index]));
  }
  if (!isJsonObject(one) || !isJsonObject(other)) return one === other;
  return [...Object.keys(one), ...Object.keys(other)].every((key) => isEqual(one[key], other[key]));
}
