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
  /** A row that goes while they are pinned leaves a gap. */
  rows: readonly (Row | undefined)[];
  isPinned: boolean;
  pin(): void;
  unpin(): void;
}

/** While pinned, each row keeps its place and stays up to date, and new ones go at the end. */
export function useSteadyRows<Row extends { id: number }>(source: RowSource<Row>): SteadyRows<Row> {
  const pinned = useRef<{ source: RowSource<Row>; ids: Set<number>; rows: (Row | undefined)[] }>(undefined);
  const [, rerender] = useState({});
  const follow = (ids: Set<number>): void => {
    for (const { id } of source.visible) ids.add(id);
    pinned.current = { source, ids, rows: Array.from(ids, source.get) };
  };
  if (pinned.current?.source.edition !== source.edition) pinned.current = undefined;
  if (pinned.current && pinned.current.source !== source) follow(pinned.current.ids);

  return {
    rows: pinned.current?.rows ?? source.visible,
    isPinned: pinned.current !== undefined,
    pin() {
      if (pinned.current) return;
      follow(new Set());
      rerender({});
    },
    unpin() {
      pinned.current = undefined;
      rerender({});
    },
  };
}
