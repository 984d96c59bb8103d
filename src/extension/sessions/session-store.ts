import type { HarEntry } from '../../session/har.ts';
import type { Session, SessionEvent, SessionHead } from '../../session/session.ts';
import { SESSION_VERSION } from '../../session/version.ts';
import type { StoredSession } from '../database.ts';

/** Numbered parts of a session. A number that is there already is replaced. */
export interface SessionParts {
  entries: [number, HarEntry][];
  events: [number, SessionEvent][];
}

/** Where a tab's sessions are kept. */
export interface SessionStore {
  /** Newest first. */
  list(): Promise<StoredSession[]>;
  write(session: StoredSession, parts: SessionParts, onProgress?: (written: number) => void): Promise<void>;
  /** From a place in the list, which is not an entry's number if a crash left a gap. Stops once it has `bytes` of them. */
  readEntries(id: string, from?: number, bytes?: number): Promise<HarEntry[]>;
  /** In time order. */
  readEvents(id: string): Promise<SessionEvent[]>;
  change(id: string, changes: Partial<StoredSession>): Promise<void>;
  erase(id: string): Promise<void>;
}

export const STORE_METHODS = [
  'list',
  'write',
  'readEntries',
  'readEvents',
  'change',
  'erase',
] as const satisfies (keyof SessionStore)[];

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

export async function readSession(store: SessionStore, id: string): Promise<Session> {
  const [all, entries, events] = await Promise.all([
    store.list(),
    store.readEntries(id),
    store.readEvents(id),
  ]);
  const stored = all.find((each) => each.id === id);
  if (!stored) throw new Error('That session has been deleted');
  const { name, site, scenario, foreign } = stored;
  return { name, site, scenario, foreign, entries, events };
}

/** How many of the entries it takes to reach this size. */
export function countWithin(entries: HarEntry[], bytes: number): number {
  let total = 0;
  const last = entries.findIndex((entry) => {
    total += sizeOfEntry(entry);
    return total >= bytes;
  });
  return last < 0 ? entries.length : last + 1;
}
