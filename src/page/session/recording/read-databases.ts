import { toBase64 } from '../../../base/bytes.ts';
import { LIMITS } from '../../../base/limits.ts';
import { within } from '../../../base/timers.ts';
import { REPLAY_PREFIX } from '../../../network/session/private-cookies.ts';
import type { StoredDatabase, StoredStore } from '../../../network/session/start-state.ts';
import type { PageGap } from '../../../network/session/wire.ts';
import { encodeValue } from '../stored-value.ts';

interface OpenStore {
  database: IDBDatabase;
  stored: StoredStore;
  count: number;
}

/** An upgrade that another tab blocks keeps a database from opening. */
const OPEN_MS = 2000;

/** The origin's IndexedDB. The smallest stores are read first, since a login is small and a cache may not fit. */
export async function readDatabases(onGap: (gap: PageGap) => void): Promise<StoredDatabase[]> {
  const databases: StoredDatabase[] = [];
  const stores: OpenStore[] = [];
  const opened: IDBDatabase[] = [];
  try {
    for (const { name } of await indexedDB.databases()) {
      if (name === undefined || name.startsWith(REPLAY_PREFIX)) continue;
      const opening = resultOf(indexedDB.open(name));
      const database = await within(OPEN_MS, opening);
      if (!database) {
        void opening.then((late) => late.close());
        onGap('unreadableDatabase');
        continue;
      }
      opened.push(database);
      const own = await Promise.all(
        [...database.objectStoreNames].map((store) => describeStore(database, store)),
      );
      stores.push(...own);
      databases.push({ name, version: database.version, stores: own.map(({ stored }) => stored) });
    }
    let room: number = LIMITS.storageBytes;
    for (const store of stores.sort((one, other) => one.count - other.count))
      room -= await readRecords(store, room, onGap);
  } catch {
    onGap('unreadableDatabase');
  }
  for (const database of opened) database.close();
  return databases;
}

async function describeStore(database: IDBDatabase, name: string): Promise<OpenStore> {
  const store = database.transaction(name).objectStore(name);
  const indexes = [...store.indexNames].map((index) => {
    const { keyPath, unique, multiEntry } = store.index(index);
    return { name: index, keyPath, unique, multiEntry };
  });
  const stored = {
    name,
    keyPath: store.keyPath ?? undefined,
    autoIncrement: store.autoIncrement,
    indexes,
    records: [],
  };
  const count = await resultOf(store.count());
  return {
    database,
    count,
    stored: { ...stored, lastKey: stored.autoIncrement ? await lastKeyOf(database, name) : undefined },
  };
}

/** Only a write tells it. Aborting that takes the key back too. */
async function lastKeyOf(database: IDBDatabase, name: string): Promise<number> {
  const transaction = database.transaction(name, 'readwrite');
  const key = await resultOf(transaction.objectStore(name).add({}));
  transaction.abort();
  return Number(key) - 1;
}

/** Gives the room that they take. A store that does not fit is left empty, since an app may take a part for the whole. */
async function readRecords(
  { database, stored }: OpenStore,
  room: number,
  onGap: (gap: PageGap) => void,
): Promise<number> {
  const records: StoredStore['records'] = [];
  const blobs: [Blob, { base64?: string }][] = [];
  let size = 0;
  const request = database.transaction(stored.name).objectStore(stored.name).openCursor();
  for (let cursor = await resultOf(request); cursor; cursor = await resultOf(request)) {
    const value = encodeValue(cursor.value, {
      onBlob(blob, encoded) {
        blobs.push([blob, encoded]);
        size += blob.size;
      },
      onUncopyable: () => onGap('cryptoKey'),
    });
    const record = { key: stored.keyPath === undefined ? encodeValue(cursor.key) : undefined, value };
    size += JSON.stringify(record).length;
    if (size > room) {
      onGap('largeStorage');
      return 0;
    }
    records.push(record);
    cursor.continue();
  }
  for (const [blob, encoded] of blobs) encoded.base64 = toBase64(await blob.bytes());
  stored.records = records;
  return size;
}

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
