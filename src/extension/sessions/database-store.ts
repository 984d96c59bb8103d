import type { HarEntry } from '../../session/har.ts';
import { database, type StoredSession } from '../database.ts';
import { type SessionParts, type SessionStore, sizeOfEntry } from './session-store.ts';

const STORES = ['sessions', 'sessionEntries', 'sessionEvents'] as const;
const PAGE = 500;
const DISK_FULL = 'The disk is full. Delete a session to make room';

/** The sessions in the extension's IndexedDB. */
export const databaseStore: SessionStore = {
  async list() {
    return (await (await database()).getAll('sessions')).sort((one, other) => other.savedAt - one.savedAt);
  },

  write,

  async readEntries(id, from = 0, bytes = Infinity) {
    const db = await database();
    if (bytes === Infinity) return (await db.getAll('sessionEntries', partsOf(id))).slice(from);
    const entries: HarEntry[] = [];
    const first = await db.transaction('sessionEntries').store.openCursor(partsOf(id));
    let [cursor, total] = [from > 0 ? await first?.advance(from) : first, 0];
    for (; cursor && total < bytes; cursor = await cursor.continue()) {
      entries.push(cursor.value);
      total += sizeOfEntry(cursor.value);
    }
    return entries;
  },

  async readEvents(id) {
    return (await (await database()).getAll('sessionEvents', partsOf(id))).sort(
      (one, other) => one.at - other.at,
    );
  },

  async change(id, changes) {
    const { store, done } = (await database()).transaction('sessions', 'readwrite');
    const stored = await store.get(id);
    await Promise.all([stored && store.put({ ...stored, ...changes }), done]);
  },

  async erase(id) {
    const transaction = (await database()).transaction(STORES, 'readwrite');
    await Promise.all([
      transaction.objectStore('sessions').delete(id),
      transaction.objectStore('sessionEntries').delete(partsOf(id)),
      transaction.objectStore('sessionEvents').delete(partsOf(id)),
      transaction.done,
    ]);
  },
};

function partsOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id, 0], [id, Infinity]);
}

/** All of it is written, or none. */
async function write(
  session: StoredSession,
  { entries, events }: SessionParts,
  onProgress?: (written: number) => void,
): Promise<void> {
  await requireRoom(
    entries.reduce((total, [, { response }]) => total + (response.content.text?.length ?? 0), 0),
  );
  const transaction = (await database()).transaction(STORES, 'readwrite');
  const putAll = async (): Promise<void> => {
    const { id } = session;
    const puts: Promise<unknown>[] = [transaction.objectStore('sessions').put(session)];
    for (const [number, event] of events)
      puts.push(transaction.objectStore('sessionEvents').put(event, [id, number]));
    let written = 0;
    for (const [number, entry] of entries) {
      puts.push(transaction.objectStore('sessionEntries').put(entry, [id, number]));
      if (++written % PAGE > 0) continue;
      await Promise.all(puts.splice(0));
      onProgress?.(written);
    }
    await Promise.all(puts);
  };
  try {
    await Promise.all([putAll(), transaction.done]);
  } catch (error) {
    const isFull = [error, transaction.error].some(
      (cause) => cause instanceof DOMException && cause.name === 'QuotaExceededError',
    );
    throw isFull ? new Error(DISK_FULL) : error;
  }
}

/** The permission that keeps Chrome from evicting our data also lets us write until the disk has no byte left. */
async function requireRoom(bytes: number): Promise<void> {
  const estimate: StorageEstimate & { usageDetails?: { indexedDB?: number } } =
    await navigator.storage.estimate();
  if (bytes > (estimate.quota ?? Infinity) - (estimate.usageDetails?.indexedDB ?? 0))
    throw new Error(DISK_FULL);
}
