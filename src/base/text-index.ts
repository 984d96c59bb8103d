const GRAM = 4;

/** Four ASCII characters as one number. */
function gramAt(text: string, index: number): number {
  return (
    (text.charCodeAt(index) << 21) ^
    (text.charCodeAt(index + 1) << 14) ^
    (text.charCodeAt(index + 2) << 7) ^
    text.charCodeAt(index + 3)
  );
}

function gramsOf(runs: readonly string[]): number[] {
  return runs.flatMap((run) =>
    Array.from({ length: Math.max(0, run.length - GRAM + 1) }, (_, index) => gramAt(run, index)),
  );
}

/**
 * Finds the few items that a text might suit, at a cost that does not grow with their number. An item needs
 * one of its alternatives, each a list of runs that must all be in the text, and is filed under the rarest
 * four characters of each.
 */
export class TextIndex<Item> {
  readonly #filed = new Map<number, number[]>();
  /** Those that need nothing that could be filed. */
  readonly #always: number[] = [];

  constructor(
    private readonly items: readonly Item[],
    needsOf: (item: Item) => readonly (readonly string[])[],
  ) {
    const needs = items.map((item) => needsOf(item).map(gramsOf));
    const counts = new Map<number, number>();
    for (const gram of needs.flat(2)) counts.set(gram, (counts.get(gram) ?? 0) + 1);
    for (const [position, alternatives] of needs.entries()) {
      if (alternatives.length === 0 || alternatives.some(({ length }) => length === 0))
        this.#always.push(position);
      else {
        for (const grams of alternatives) {
          const rarest = grams.reduce((best, gram) =>
            (counts.get(gram) ?? 0) < (counts.get(best) ?? 0) ? gram : best,
          );
          const positions = this.#filed.get(rarest) ?? [];
          positions.push(position);
          this.#filed.set(rarest, positions);
        }
      }
    }
  }

  /** In the items' own order. */
  candidates(text: string): Item[] {
    const positions = new Set(this.#always);
    for (let index = 0; index <= text.length - GRAM; index++) {
      const filed = this.#filed.get(gramAt(text, index));
      if (filed) for (const position of filed) positions.add(position);
    }
    return [...positions].sort((one, other) => one - other).map((position) => this.items[position] as Item);
  }
}
