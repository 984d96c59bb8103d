const PAGE_ROWS = 10;

const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: PAGE_ROWS,
  PageUp: -PAGE_ROWS,
  End: Infinity,
  Home: -Infinity,
};

/** The row that a key moves the selection to, past any gaps; none if it is not such a key. */
export function rowAfterKey<Row>(
  rows: readonly (Row | undefined)[],
  selected: Row | undefined,
  key: string,
): Row | undefined {
  const step = STEPS[key];
  if (!step) return undefined;
  const present = rows.filter((row) => row !== undefined);
  const from = selected === undefined ? -1 : present.indexOf(selected);
  return present[Math.max(0, Math.min(from + step, present.length - 1))];
}
