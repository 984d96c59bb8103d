import type { RequestRow } from '../../src/network/log/request-record.ts';

export type RowFilter = (row: RequestRow) => boolean;

/** From this many removals on, one pass over the list is quicker than taking each out. */
const MANY = 500;

/** The rows that pass a filter, in order. An update costs what it changes, not what is listed. */
export class RowList {
  visible: RequestRow[] = [];
  readonly #all = new Map<number, RequestRow>();
  #filter: RowFilter = () => true;
  #changedMeanwhile: Set<number> | undefined;

  all(): IterableIterator<RequestRow> {
    return this.#all.values();
  }

  get size(): number {
    return this.#all.size;
  }

  get(id: number | undefined): RequestRow | undefined {
    return this.#all.get(id ?? -1);
  }

  /** Where the row is, or would go, among the visible ones. */
  positionOf(id: number): number {
    let [low, high] = [0, this.visible.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.visible[middle]?.id ?? id) < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Works in slices, yielding between them, and changes nothing until the last. It can be left unfinished. */
  *refilter(filter: RowFilter, slice: number): Generator<void> {
    const rows = [...this.#all.values()];
    const changed = new Set<number>();
    this.#changedMeanwhile = changed;
    const visible: RequestRow[] = [];
    for (const [index, row] of rows.entries()) {
      if (filter(row)) visible.push(row);
      if ((index + 1) % slice === 0) yield;
    }
    [this.#filter, this.#changedMeanwhile] = [filter, undefined];
    this.visible = visible.sort((one, other) => one.id - other.id);
    for (const id of changed) this.#show(id);
  }

  update(rows: readonly RequestRow[], removed: readonly number[]): void {
    for (const id of removed) {
      this.#all.delete(id);
      this.#changedMeanwhile?.add(id);
    }
    if (removed.length > MANY) this.visible = this.visible.filter(({ id }) => this.#all.has(id));
    else for (const id of removed) this.#show(id);
    for (const row of rows) {
      this.#all.set(row.id, row);
      this.#changedMeanwhile?.add(row.id);
      this.#show(row.id);
    }
  }

  clear(): void {
    this.update([], [...this.#all.keys()]);
  }

  #show(id: number): void {
    const [row, position] = [this.#all.get(id), this.positionOf(id)];
    this.visible.splice(
      position,
      this.visible[position]?.id === id ? 1 : 0,
      ...(row && this.#filter(row) ? [row] : []),
    );
  }
}
