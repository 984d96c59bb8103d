/** Whether the lists have the very same items, in the same order. */
export function haveSameItems(one: readonly unknown[], other: readonly unknown[]): boolean {
  return one.length === other.length && one.every((item, index) => item === other[index]);
}

/** A name that comes once has its value, and one that is repeated has the list of them. */
export function groupByName<Value>(pairs: [name: string, value: Value][]): Record<string, Value | Value[]> {
  const groups = new Map<string, [Value, ...Value[]]>();
  for (const [name, value] of pairs) groups.set(name, [...(groups.get(name) ?? []), value]);
  return Object.fromEntries(
    [...groups].map(([name, values]) => [name, values.length > 1 ? values : values[0]]),
  );
}
