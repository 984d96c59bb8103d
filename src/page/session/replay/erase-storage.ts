/**
 * Removes all that is stored under names which start with `owner`, but not with `kept`. It is also run by itself in
 * a page, and so can use nothing from outside.
 */
export async function eraseStorage(owner: string, kept?: string): Promise<void> {
  const isGone = (name = ''): boolean => name.startsWith(owner) && !(kept && name.startsWith(kept));
  for (const name of Object.keys(sessionStorage).filter(isGone)) sessionStorage.removeItem(name);
  for (const cookie of document.cookie.split('; ').filter(isGone)) {
    // biome-ignore lint/suspicious/noDocumentCookie: an insecure page has no other way
    document.cookie = `${cookie}; Path=/; Max-Age=0`;
  }

  // The browser's own, since the caller may be about to replace them.
  const { caches, indexedDB } = globalThis;
  const [deleteDatabase, deleteCache] = [
    indexedDB.deleteDatabase.bind(indexedDB),
    caches?.delete.bind(caches),
  ];
  const [databases, cacheNames = [], root] = await Promise.all([
    indexedDB.databases(),
    caches?.keys(),
    navigator.storage?.getDirectory(),
  ]);
  for (const { name = '' } of databases) if (isGone(name)) deleteDatabase(name);
  await Promise.all(cacheNames.filter(isGone).map((name) => deleteCache(name)));
  for await (const name of root?.keys() ?? [])
    if (isGone(name)) await root.removeEntry(name, { recursive: true });
}
