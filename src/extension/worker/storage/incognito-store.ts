import browser from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { InputError } from '../../../base/errors.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import type { HarEntry } from '../../../session/har.ts';
import type { SessionEvent } from '../../../session/session.ts';
import type { StoredSession } from '../../database.ts';
import { databaseStore } from '../../sessions/database-store.ts';
import { countWithin, type SessionParts, type SessionStore } from '../../sessions/session-store.ts';
import { sessionsChanged } from './session-writer.ts';

interface Temporary {
  session: StoredSession;
  windowId: number | undefined;
  entries: HarEntry[];
  events: SessionEvent[];
}

/** Chrome stops a worker that has called nothing for 30 seconds. */
const KEEP_ALIVE_MS = 20_000;

const temporary = new Map<string, Temporary>();
let keepAlive: ReturnType<typeof setInterval> | undefined;

/** The sessions of an incognito tab: the profile's own, and new ones, which are in memory until their window closes. */
export class IncognitoStore implements SessionStore {
  constructor(private readonly tabId: number) {}

  async list(): Promise<StoredSession[]> {
    const own = [...temporary.values()].map(({ session }) => ({ ...session, isTemporary: true }));
    return [...own, ...(await databaseStore.list())].sort((one, other) => other.savedAt - one.savedAt);
  }

  async write(session: StoredSession, parts: SessionParts): Promise<void> {
    // A tab can be dragged to another window, and a recording is written once more when its tab has gone.
    const tab = await browser.tabs.get(this.tabId).catch(logFailure('find a tab', TARGET_GONE));
    const kept =
      temporary.get(session.id) ?? (tab && { session, windowId: tab.windowId, entries: [], events: [] });
    if (!kept) return;
    for (const [number, entry] of parts.entries) kept.entries[number] = entry;
    for (const [number, event] of parts.events) kept.events[number] = event;
    temporary.set(session.id, { ...kept, session, windowId: tab?.windowId ?? kept.windowId });
    keepAlive ??= setInterval(() => void browser.runtime.getPlatformInfo(), KEEP_ALIVE_MS);
  }

  async readEntries(id: string, from = 0, bytes = Infinity): Promise<HarEntry[]> {
    const entries = temporary.get(id)?.entries.flat().slice(from);
    if (!entries) return databaseStore.readEntries(id, from, bytes);
    return bytes === Infinity ? entries : entries.slice(0, countWithin(entries, bytes));
  }

  async readEvents(id: string): Promise<SessionEvent[]> {
    return (
      temporary
        .get(id)
        ?.events.flat()
        .sort((one, other) => one.at - other.at) ?? databaseStore.readEvents(id)
    );
  }

  async change(id: string, changes: Partial<StoredSession>): Promise<void> {
    const kept = temporary.get(id);
    if (kept) kept.session = { ...kept.session, ...changes };
    else await databaseStore.change(id, changes);
  }

  async erase(id: string): Promise<void> {
    if (temporary.has(id)) forget(id);
    else await databaseStore.erase(id);
  }
}

/** Moves it to the profile. */
export async function keepSession(id: string): Promise<void> {
  const kept = temporary.get(id);
  if (!kept) throw new InputError('That session is kept already, or has gone with its window');
  await databaseStore.write(kept.session, {
    entries: [...kept.entries.flat().entries()],
    events: [...kept.events.flat().entries()],
  });
  forget(id);
}

export function forgetSessionsOf(closedWindowId: number): void {
  for (const [id, { windowId }] of temporary) if (windowId === closedWindowId) forget(id);
}

function forget(id: string): void {
  temporary.delete(id);
  sessionsChanged.emit();
  if (temporary.size > 0) return;
  clearInterval(keepAlive);
  keepAlive = undefined;
}
