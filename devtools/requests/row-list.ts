import type { RequestRow } from '../../src/network/log/request-record.ts';

export type RowFilter = (row: RequestRow) => boolean;

/** The rows that pass a filter, in order. An update costs what it changes, not what is listed. */
export class RowList {
  visible: RequestRow[] = [];
  readonly #all = new Map<number, RequestRow>();
  #filter: RowFilter = () => true;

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

  setFilter(filter: RowFilter): void {
    this.#filter = filter;
    this.visible = [];
    for (const row of this.#all.values()) if (filter(row)) this.visible.push(row);
    this.visible.sort((one, other) => one.id - other.id);
  }

  clear(): void {
    this.#all.clear();
    this.visible = [];
  }

  update(rows: readonly RequestRow[], removed: readonly number[]): void {
    for (const id of removed) this.#all.delete(id);
    if (removed.length > 100) this.visible = this.visible.filter(({ id }) => this.#all.has(id));
    else for (const id of removed) this.#show(id);
    for (const row of rows) {
      this.#all.set(row.id, row);
      this.#show(row.id, this.#filter(row) ? row : undefined);
    }
  }

  #show(id: number, row?: RequestRow): void {
    const position = this.positionOf(id);
    this.visible.splice(position, this.visible[position]?.id === id ? 1 : 0, ...(row ? [row] : []));
  }
}
