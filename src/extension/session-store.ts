import type { HarEntry } from '../session/har.ts';
import type { Session, SessionEvent, SessionHead } from '../session/session.ts';
import { SESSION_VERSION } from '../session/version.ts';
import { database, type StoredSession } from './database.ts';

const STORES = ['sessions', 'sessionEntries', 'sessionEvents'] as const;
const PAGE = 500;

/** Numbered parts of a session. A number that is there already is replaced. */
export interface SessionParts {
  entries: Iterable<[number, HarEntry]>;
  events: Iterable<[number, SessionEvent]>;
}

function partsOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id, 0], [id, Infinity]);
}

export function newStoredSession(head: SessionHead, state: StoredSession['state']): StoredSession {
  return {
    ...head,
    version: SESSION_VERSION,
    id: crypto.randomUUID(),
    savedAt: Date.now(),
    state,
    requests: 0,
    bytes: 0,
  };
}

/** Near enough to the size of its HAR, without writing that. */
export function sizeOfEntry({ response: { content, ...head }, ...rest }: HarEntry): number {
  return JSON.stringify([head, rest]).length + (content.text?.length ?? 0);
}

/** Newest first. */
export async function listSessions(): Promise<StoredSession[]> {
  return (await (await database()).getAll('sessions')).sort((one, other) => other.savedAt - one.savedAt);
}

/** All of it is written, or none. */
export async function writeSession(
  session: StoredSession,
  { entries, events }: SessionParts,
  onProgress?: (written: number) => void,
): Promise<void> {
  const transaction = (await database()).transaction(STORES, 'readwrite');
  const write = async (): Promise<void> => {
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
    await Promise.all([write(), transaction.done]);
  } catch (error) {
    const isFull = [error, transaction.error].some(
      (cause) => cause instanceof DOMException && cause.name === 'QuotaExceededError',
    );
    throw isFull ? new Error('The disk is full. Delete a session to make room') : error;
  }
}

export async function readSession(id: string): Promise<Session> {
  const db = await database();
  const [stored, entries, events] = await Promise.all([
    db.get('sessions', id),
    db.getAll('sessionEntries', partsOf(id)),
    readEvents(id),
  ]);
  if (!stored) throw new Error('That session has been deleted');
  const { name, site, scenario, foreign } = stored;
  return { name, site, scenario, foreign, entries, events };
}

/** By its place in `readSession`'s list, which is not its number if a crash left a gap. */
export async function readEntry(id: string, index: number): Promise<HarEntry | undefined> {
  const first = await (await database()).transaction('sessionEntries').store.openCursor(partsOf(id));
  return (index > 0 ? await first?.advance(index) : first)?.value;
}

export async function readEvents(id: string): Promise<SessionEvent[]> {
  return (await (await database()).getAll('sessionEvents', partsOf(id))).sort(
    (one, other) => one.at - other.at,
  );
}

export async function changeSession(id: string, changes: Partial<StoredSession>): Promise<void> {
  const { store, done } = (await database()).transaction('sessions', 'readwrite');
  const stored = await store.get(id);
  await Promise.all([stored && store.put({ ...stored, ...changes }), done]);
}

export async function eraseSession(id: string): Promise<void> {
  const transaction = (await database()).transaction(STORES, 'readwrite');
  await Promise.all([
    transaction.objectStore('sessions').delete(id),
    transaction.objectStore('sessionEntries').delete(partsOf(id)),
    transaction.objectStore('sessionEvents').delete(partsOf(id)),
    transaction.done,
  ]);
}
