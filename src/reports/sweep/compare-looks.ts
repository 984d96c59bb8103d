import type { Look, Sight } from './look.ts';

/** Clocks that tick too slowly to be caught changing, and dots that a loading text animates. */
const ALWAYS_VARYING =
  /\b\d{1,2}:\d\d(:\d\d)?(\.\d+)?(\s?[ap]m)?\b|\b(\d+|an?) (second|sec|minute|min)s? ago\b|[.…]+$|[\u2800-\u28ff]/gi;

const steady = (text: string): string => text.replace(ALWAYS_VARYING, '').trim();
const shapeOf = (text: string): string => text.replace(/\d+/g, '0');

/** Tells whether two looks are the same, less what it has learned to vary by itself. */
export class LookComparer {
  /** By place, tests for texts that vary there. */
  readonly #varying = new Map<string, ((text: string) => boolean)[]>();
  /** Places that come and go. */
  readonly #flickering = new Set<string>();

  /** Takes two looks of what should be one state. */
  learn(one: Look, other: Look): void {
    const [gone, added] = this.difference(one, other);
    for (const before of gone) {
      const index = added.findIndex(({ place }) => place === before.place);
      const [after] = index < 0 ? [] : added.splice(index, 1);
      if (after)
        this.#varying.set(before.place, [
          ...(this.#varying.get(before.place) ?? []),
          testFor(steady(before.text), steady(after.text)),
        ]);
      else this.#flickering.add(before.place);
    }
    for (const { place } of added) this.#flickering.add(place);
  }

  isSame(one: Look, other: Look): boolean {
    return this.difference(one, other).every(({ length }) => length === 0);
  }

  /** What only the first has, and what only the second has. */
  difference(one: Look, other: Look): [Sight[], Sight[]] {
    const gone = this.#without(one, other);
    const added = this.#without(other, one);
    const unused = new Map([...this.#varying].map(([place, tests]) => [place, [...tests]]));
    // Each thing that was seen to vary excuses one pair, so that a clock does not hide its neighbour.
    const isExcused = (before: Sight): boolean =>
      (unused.get(before.place) ?? []).some((test, testIndex, tests) => {
        const index = test(steady(before.text))
          ? added.findIndex(({ place, text }) => place === before.place && test(steady(text)))
          : -1;
        return index >= 0 && added.splice(index, 1).length + tests.splice(testIndex, 1).length > 0;
      });
    return [gone.filter((sight) => !isExcused(sight)), added];
  }

  #without(look: Look, other: Look): Sight[] {
    const keyOf = ({ place, text }: Sight): string => `${place}\n${steady(text)}`;
    const counts = new Map<string, number>();
    for (const sight of other) counts.set(keyOf(sight), (counts.get(keyOf(sight)) ?? 0) + 1);
    return look.filter((sight) => {
      const left = counts.get(keyOf(sight)) ?? 0;
      counts.set(keyOf(sight), left - 1);
      return left <= 0 && !this.#flickering.has(sight.place);
    });
  }
}

/** The same but for numbers, which is all that can be asked of a page before anything is known of it. */
export function hasSameShape(one: Look, other: Look): boolean {
  const shape = (look: Look): string => look.map(({ place, text }) => place + shapeOf(steady(text))).join();
  return shape(one) === shape(other);
}

/** Two samples of a varying text give either its shape or, failing that, the words that it starts with. */
function testFor(one: string, other: string): (text: string) => boolean {
  if (shapeOf(one) === shapeOf(other)) return (text) => shapeOf(text) === shapeOf(one);
  const [words, otherWords] = [one.split(' '), other.split(' ')];
  const start = words
    .slice(
      0,
      Math.max(
        0,
        words.findIndex((word, index) => word !== otherWords[index]),
      ),
    )
    .join(' ');
  return (text) => text.startsWith(start);
}
