import type { RequestView } from '../../src/extension/messages.ts';
import type { Order } from '../grid/columns.ts';
import type { RowFilter } from './row-filter.ts';

export const BY_ARRIVAL: Order<RequestView> = (one, other) =>
  one.listedAt - other.listedAt || one.id - other.id;

/** From this many removals on, one pass over the list is quicker than taking each out. */
const MANY = 500;

/** The rows that pass a filter, in order. An update costs what it changes, not what is listed. */
export class RowList {
  visible: RequestView[] = [];
  readonly #all = new Map<number, RequestView>();
  #filter: RowFilter = () => true;
  #order = BY_ARRIVAL;
  /** By id, each row as it was before. */
  #changedMeanwhile: Map<number, RequestView | undefined> | undefined;

  all(): IterableIterator<RequestView> {
    return this.#all.values();
  }

  get size(): number {
    return this.#all.size;
  }

  get(id: number): RequestView | undefined {
    return this.#all.get(id);
  }

  /** Works in slices, yielding between them, and changes nothing until the last. It can be left unfinished. */
  *arrange(filter: RowFilter, order: Order<RequestView>, slice: number): Generator<void> {
    const rows = [...this.#all.values()];
    const changed = new Map<number, RequestView | undefined>();
    this.#changedMeanwhile = changed;
    const visible: RequestView[] = [];
    for (const [index, row] of rows.entries()) {
      if (filter(row)) visible.push(row);
      if ((index + 1) % slice === 0) yield;
    }
    [this.#filter, this.#order, this.#changedMeanwhile] = [filter, order, undefined];
    this.visible = visible.sort(order);
    for (const [id, before] of changed) this.#replace(before, this.#all.get(id));
  }

  update(rows: readonly RequestView[], removed: readonly number[]): void {
    const gone = removed.map((id) => this.#set(id, undefined));
    if (gone.length > MANY) this.visible = this.visible.filter(({ id }) => this.#all.has(id));
    else for (const row of gone) this.#replace(row, undefined);
    for (const row of rows) this.#replace(this.#set(row.id, row), row);
  }

  clear(): void {
    this.update([], [...this.#all.keys()]);
  }

  /** Gives the row as it was. */
  #set(id: number, row: RequestView | undefined): RequestView | undefined {
    const before = this.#all.get(id);
    if (!this.#changedMeanwhile?.has(id)) this.#changedMeanwhile?.set(id, before);
    if (row) this.#all.set(id, row);
    else this.#all.delete(id);
    return before;
  }

  #replace(before: RequestView | undefined, after: RequestView | undefined): void {
    const position = before ? this.#positionOf(before) : -1;
    if (before && this.visible[position] === before) this.visible.splice(position, 1);
    if (after && this.#filter(after)) this.visible.splice(this.#positionOf(after), 0, after);
  }

  /** Where the row is, or would go, among the visible ones. */
  #positionOf(row: RequestView): number {
    let [low, high] = [0, this.visible.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#order(this.visible[middle] ?? row, row) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
