/** Frames of one origin share their storage, so each frame of the overview gets an empty one of its own. */
export function makeStoragePrivate(): void {
  for (const name of ['localStorage', 'sessionStorage']) {
    Object.defineProperty(window, name, { configurable: true, value: memoryStorage() });
  }
}

/** As in real storage, the items are the object's own properties. */
function memoryStorage(): Storage {
  const items: Record<string, string> = Object.create({
    getItem: (key: string) => (Object.hasOwn(items, key) ? String(items[key]) : null),
    setItem: (key: string, value: string) => void Reflect.set(items, key, String(value)),
    removeItem: (key: string) => void delete items[key],
    key: (index: number) => Object.keys(items)[index] ?? null,
    clear() {
      for (const key of Object.keys(items)) delete items[key];
    },
    get length() {
      return Object.keys(items).length;
    },
  });
  return items as Storage;
}
