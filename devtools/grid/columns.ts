import type { ComponentChildren } from 'preact';

export interface Column<Row> {
  name: string;
  /** Its cells' class, which gives its width until the user sets one. */
  className: string;
  /** The table's width from which it shows, unless the user has chosen. Without one it cannot be hidden. */
  fitsFrom?: number;
  cell(row: Row): ComponentChildren;
  title?(row: Row): string | undefined;
}

/** What the user has changed about a table. Columns go by their names. */
export interface Layout {
  widths?: Record<string, number>;
  shown?: Record<string, boolean>;
  sort?: Sort;
}

export interface Sort {
  column: string;
  descending: boolean;
}

/** By the names of the columns. */
export type SortKeys<Row> = Record<string, (row: Row) => string | number>;

export type Order<Row> = (one: Row, other: Row) => number;

const NARROWEST_PX = 32;

const TEXT_ORDER = new Intl.Collator('en', { numeric: true });

export function shownColumns<Row>(columns: Column<Row>[], { shown }: Layout, width: number): Column<Row>[] {
  return columns.filter(
    ({ name, fitsFrom }) => fitsFrom === undefined || (shown?.[name] ?? width >= fitsFrom),
  );
}

/** Up, down, and then the table's own order again. */
export function nextSort(sort: Sort | undefined, column: string): Sort | undefined {
  if (sort?.column !== column) return { column, descending: false };
  return sort.descending ? undefined : { column, descending: true };
}

/** `natural` is the table's own order, which also settles ties. */
export function orderOf<Row extends object>(
  sortKeys: SortKeys<Row>,
  sort: Sort | undefined,
  natural: Order<Row>,
): Order<Row> {
  const sortKey = sortKeys[sort?.column ?? ''];
  if (!sortKey) return natural;
  const keys = new WeakMap<Row, string | number>();
  const keyOf = (row: Row): string | number => {
    const key = keys.get(row) ?? sortKey(row);
    keys.set(row, key);
    return key;
  };
  const direction = sort?.descending ? -1 : 1;
  return (one, other) => {
    const [first, second] = [keyOf(one), keyOf(other)];
    const difference =
      typeof first === 'string' ? TEXT_ORDER.compare(first, String(second)) : first - Number(second);
    return direction * difference || natural(one, other);
  };
}

/**
 * The widths after the right edge of a column has moved. The first column has no width of its own: it takes what the
 * others leave, and gives what the next one cannot.
 */
export function moveEdge(
  widths: [name: string, px: number][],
  index: number,
  by: number,
): Record<string, number> {
  const [own, next] = widths.slice(index);
  if (!own) return {};
  const moved = Math.max(by, NARROWEST_PX - own[1]);
  return {
    ...(index > 0 && { [own[0]]: Math.round(own[1] + moved) }),
    ...(next && { [next[0]]: Math.round(Math.max(NARROWEST_PX, next[1] - moved)) }),
  };
}
