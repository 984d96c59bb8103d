import { replace, replaceAccessor } from '../../replace.ts';

/** Puts the prefix before the names of databases, caches and files, and of channels, over which a logout would spread. */
export function makeDatabasesPrivate(prefix: string): void {
  const own = (names: string[]): string[] =>
    names.flatMap((name) => (name.startsWith(prefix) ? name.slice(prefix.length) : []));
  const prefixing: ProxyHandler<(...args: never[]) => unknown> = {
    apply: (native, self, [name, ...rest]) => Reflect.apply(native, self, [prefix + name, ...rest]),
    construct: (Native, [name], Class) => Reflect.construct(Native, [prefix + name], Class),
  };
  const prefixFirstArgument = (owner: object, ...names: string[]): void => {
    for (const name of names) replace(owner as Record<string, () => unknown>, name, prefixing);
  };
  for (const { prototype } of [IDBDatabase, BroadcastChannel])
    replaceAccessor(prototype, 'name', 'get', {
      apply: (get, self) => String(get.call(self)).replace(prefix, ''),
    });
  prefixFirstArgument(globalThis, 'BroadcastChannel');
  prefixFirstArgument(IDBFactory.prototype, 'open', 'deleteDatabase');
  replace(IDBFactory.prototype, 'databases', {
    apply: async (list: IDBFactory['databases'], self) =>
      (await list.call(self)).flatMap(({ name = '', version }) =>
        own([name]).map((each) => ({ name: each, version })),
      ),
  });

  // Only secure pages have the rest.
  if (globalThis.CacheStorage) {
    prefixFirstArgument(CacheStorage.prototype, 'open', 'has', 'delete');
    replace(CacheStorage.prototype, 'keys', {
      apply: async (list: CacheStorage['keys'], self) => own(await list.call(self)),
    });
    replace(CacheStorage.prototype, 'match', {
      async apply(match, self: CacheStorage, [request, options]) {
        for (const name of options?.cacheName ? [options.cacheName] : await self.keys()) {
          const response = await match.call(self, request, { ...options, cacheName: prefix + name });
          if (response) return response;
        }
        return undefined;
      },
    });
  }
  if (globalThis.StorageManager)
    replace(StorageManager.prototype, 'getDirectory', {
      apply: async (getRoot: StorageManager['getDirectory'], self) =>
        (await getRoot.call(self)).getDirectoryHandle(`${prefix}files`, { create: true }),
    });
}
