import type { PageSnapshot, VisibleNode } from './page-snapshot.ts';

/** Clocks that tick too slowly to be caught changing, and dots that a loading text animates. */
const ALWAYS_VARYING =
  /\b\d{1,2}:\d\d(:\d\d)?(\.\d+)?(\s?[ap]m)?\b|\b(\d+|an?) (second|sec|minute|min)s? ago\b|[.…]+$|[\u2800-\u28ff]/gi;

const steady = (text: string): string => text.replace(ALWAYS_VARYING, '').trim();
const shapeOf = (text: string): string => text.replace(/\d+/g, '0');

/** Tells whether two snapshots are the same, less what it has learned to vary by itself. */
export class SnapshotComparer {
  /** By place, tests for texts that vary there. */
  readonly #varying = new Map<string, ((text: string) => boolean)[]>();
  /** Places that come and go. */
  readonly #flickering = new Set<string>();

  /** Takes two snapshots of what should be one state. */
  learn(one: PageSnapshot, other: PageSnapshot): void {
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

  isSame(one: PageSnapshot, other: PageSnapshot): boolean {
    return this.difference(one, other).every(({ length }) => length === 0);
  }

  /** What only the first has, and what only the second has. */
  difference(one: PageSnapshot, other: PageSnapshot): [VisibleNode[], VisibleNode[]] {
    const gone = this.#without(one, other);
    const added = this.#without(other, one);
    const unused = new Map([...this.#varying].map(([place, tests]) => [place, [...tests]]));
    // Each thing that was seen to vary excuses one pair, so that a clock does not hide its neighbour.
    const isExcused = (before: VisibleNode): boolean =>
      (unused.get(before.place) ?? []).some((test, testIndex, tests) => {
        const index = test(steady(before.text))
          ? added.findIndex(({ place, text }) => place === before.place && test(steady(text)))
          : -1;
        return index >= 0 && added.splice(index, 1).length + tests.splice(testIndex, 1).length > 0;
      });
    return [gone.filter((node) => !isExcused(node)), added];
  }

  #without(snapshot: PageSnapshot, other: PageSnapshot): VisibleNode[] {
    const keyOf = ({ place, text }: VisibleNode): string => `${place}\n${steady(text)}`;
    const counts = new Map<string, number>();
    for (const node of other) counts.set(keyOf(node), (counts.get(keyOf(node)) ?? 0) + 1);
    return snapshot.filter((node) => {
      const left = counts.get(keyOf(node)) ?? 0;
      counts.set(keyOf(node), left - 1);
      return left <= 0 && !this.#flickering.has(node.place);
    });
  }
}

/** The same but for numbers, which is all that can be asked of a page before anything is known of it. */
export function hasSameShape(one: PageSnapshot, other: PageSnapshot): boolean {
  const shape = (snapshot: PageSnapshot): string =>
    snapshot.map(({ place, text }) => place + shapeOf(steady(text))).join();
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
