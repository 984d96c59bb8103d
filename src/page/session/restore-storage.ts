import type { OriginState, StoredDatabase } from '../../network/session/start-state.ts';
import { decodeValue } from './stored-value.ts';

/** The app need not wait for it: the browser opens a database for one caller after the other. */
export async function restoreStorage(state: OriginState): Promise<void> {
  for (const area of ['localStorage', 'sessionStorage'] as const)
    for (const { name, value } of state[area]) window[area].setItem(name, value);
  await Promise.all(state.indexedDB.map(restoreDatabase));
}

function restoreDatabase({ name, version, stores }: StoredDatabase): Promise<void> {
  const opening = indexedDB.open(name, version);
  opening.onupgradeneeded = () => {
    for (const { name: storeName, keyPath, autoIncrement, lastKey, indexes, records } of stores) {
      const store = opening.result.createObjectStore(storeName, { keyPath, autoIncrement });
      if (lastKey) {
        const record = String(keyPath ?? '')
          .split('.')
          .reduceRight<unknown>((inner, key) => ({ [key]: inner }), lastKey);
        store.put(record, keyPath === undefined ? lastKey : undefined);
        store.delete(lastKey);
      }
      for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
      for (const { key, value } of records)
        store.put(decodeValue(value), decodeValue(key) as IDBValidKey | undefined);
    }
  };
  return new Promise((resolve, reject) => {
    opening.onsuccess = () => resolve(opening.result.close());
    opening.onerror = () => reject(opening.error);
  });
}
