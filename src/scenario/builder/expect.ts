import type { ElementReading } from '../driver.ts';
import type { MatcherName } from '../expectations.ts';
import type { CommandData } from '../scenario.ts';

type Flag = 'toBeTruthy' | 'toBeDefined';
type Matchers = Record<Exclude<MatcherName, Flag>, (expected: unknown) => CommandData> &
  Record<Flag, () => CommandData>;

export type Expectation = Matchers & { not: Matchers };

/** Checks a value, most often a `ref`, once. */
export function expect(value: unknown): Expectation {
  return expectation({ value });
}

/** Checks until it holds or time runs out. */
export function expectElement(selector: string, read: ElementReading = 'text'): Expectation {
  return expectation({ element: selector, read });
}

/** Checks a page expression until it holds or time runs out. */
export function expectPage(expression: string): Expectation {
  return expectation({ expression });
}

/** A proxy, so that the matchers' names stand once, and the builder ships without their code. */
function expectation(subject: object): Expectation {
  return new Proxy({} as Expectation, {
    get: (_, name) =>
      name === 'not'
        ? expectation({ ...subject, not: true })
        : (expected: unknown = true) => ({ type: 'expect', ...subject, [name]: expected }),
  });
}
