import { replace, replaceAccessor } from '../../replace.ts';

const AREAS = ['localStorage', 'sessionStorage'] as const;
const METHODS = ['getItem', 'setItem', 'removeItem', 'clear', 'key'] as const;

type Items = Pick<Storage, (typeof METHODS)[number]> & { names(): string[] };

/** Keeps both kinds in the tab's real session storage, which outlasts a reload and which no other tab sees. */
export function makeWebStoragePrivate(prefix: string): void {
  const prefixOf = (area: string): string => `${prefix}${area}.`;
  const areas = AREAS.map((area) => ({ area, items: itemsUnder(prefixOf(area)) }));
  const itemsOf = new Map<unknown, Items>();
  for (const { area, items } of areas) {
    const storage = asStorage(items);
    itemsOf.set(storage, items);
    replaceAccessor(window, area, 'get', { apply: () => storage });
  }
  for (const name of METHODS) {
    replace(Storage.prototype, name, {
      apply: (native, self, args) => Reflect.apply(itemsOf.get(self)?.[name] ?? native, self, args),
    });
  }
  replaceAccessor(Storage.prototype, 'length', 'get', {
    apply: (native, self) => itemsOf.get(self)?.names().length ?? native.call(self),
  });
  // The browser's own constructor refuses any storage that it did not make.
  replace(window, 'StorageEvent', {
    construct(Native, [type, { storageArea = null, ...init } = {}], Class) {
      const event = Reflect.construct(Native, [type, init], Class);
      return Object.defineProperty(event, 'storageArea', { value: storageArea });
    },
  });

  // What the user's other tabs store is no business of this page's. What its own frames store is.
  const translate = (event: StorageEvent): void => {
    if (!event.isTrusted) return;
    event.stopImmediatePropagation();
    const { key, oldValue, newValue, url } = event;
    const area = AREAS.find((each) => key?.startsWith(prefixOf(each)));
    if (!area) return;
    const own = key?.slice(prefixOf(area).length);
    dispatchEvent(
      new StorageEvent('storage', { key: own, oldValue, newValue, url, storageArea: window[area] }),
    );
  };
  addEventListener('storage', translate, true);
}

function itemsUnder(prefix: string): Items {
  const real = sessionStorage;
  const { getItem, setItem, removeItem } = Storage.prototype;
  const names = (): string[] =>
    Object.keys(real).flatMap((name) => (name.startsWith(prefix) ? name.slice(prefix.length) : []));
  return {
    names,
    key: (index) => names()[index] ?? null,
    getItem: (name) => getItem.call(real, prefix + name),
    setItem: (name, value) => setItem.call(real, prefix + name, value),
    removeItem: (name) => removeItem.call(real, prefix + name),
    clear() {
      for (const name of names()) removeItem.call(real, prefix + name);
    },
  };
}

/** As in real storage, the items are the object's own properties. */
function asStorage(items: Items): Storage {
  const itemOf = (name: string | symbol): string | undefined =>
    typeof name === 'string' && !(name in Storage.prototype) ? (items.getItem(name) ?? undefined) : undefined;
  return new Proxy(Object.create(Storage.prototype), {
    get: (target, name, self) => itemOf(name) ?? Reflect.get(target, name, self),
    has: (target, name) => itemOf(name) !== undefined || name in target,
    ownKeys: () => items.names(),
    set(target, name, value) {
      // Apps wrap a method by assigning to it.
      if (typeof name === 'symbol' || name in Storage.prototype) return Reflect.set(target, name, value);
      items.setItem(name, value);
      return true;
    },
    deleteProperty(_, name) {
      items.removeItem(String(name));
      return true;
    },
    getOwnPropertyDescriptor(_, name) {
      const value = itemOf(name);
      return value === undefined
        ? undefined
        : { value, writable: true, enumerable: true, configurable: true };
    },
  });
}
