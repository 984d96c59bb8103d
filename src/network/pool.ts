/** Maps with at most `size` jobs under way, and keeps the order. */
export async function mapInPool<Item, Result>(
  items: readonly Item[],
  size: number,
  job: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await job(item);
  };
  await Promise.all(Array.from({ length: Math.min(size, items.length) }, work));
  return results;
}
