import { useRef, useState } from 'preact/hooks';

/** A table's rows. Each change gives a new object. */
export interface RowSource<Row> {
  visible: readonly Row[];
  /** Finds a row that the filter hides, too. */
  get(id: number): Row | undefined;
  /** Changes when the rows start afresh, as on a navigation or with another filter. */
  edition: unknown;
}

export interface SteadyRows<Row> {
  rows: readonly Row[];
  isPinned: boolean;
  pin(): void;
  unpin(): void;
}

/** While pinned, each row keeps its place and stays up to date, and new ones go at the end. */
export function useSteadyRows<Row extends { id: number }>(source: RowSource<Row>): SteadyRows<Row> {
  const pinned = useRef<{ source: RowSource<Row>; rows: Map<number, Row>; list: Row[] }>(undefined);
  const [, rerender] = useState({});
  const follow = (rows: Map<number, Row>): void => {
    for (const [id, row] of rows) rows.set(id, source.get(id) ?? row);
    for (const row of source.visible) rows.set(row.id, row);
    pinned.current = { source, rows, list: [...rows.values()] };
  };
  if (pinned.current?.source.edition !== source.edition) pinned.current = undefined;
  if (pinned.current && pinned.current.source !== source) follow(pinned.current.rows);

  return {
    rows: pinned.current?.list ?? source.visible,
    isPinned: pinned.current !== undefined,
    pin() {
      if (pinned.current) return;
      follow(new Map());
      rerender({});
    },
    unpin() {
      pinned.current = undefined;
      rerender({});
    },
  };
}
