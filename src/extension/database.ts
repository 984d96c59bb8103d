import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { RulesFile } from '../rules/rules-file.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { HarEntry } from '../session/har.ts';
import type { SessionEvent, SessionHead } from '../session/session.ts';

export interface StoredSession extends SessionHead {
  version: number;
  id: string;
  savedAt: number;
  /** One that a crash cut short stays `recording`. */
  state: 'recording' | 'complete';
  requests: number;
  bytes: number;
  deletedAt?: number;
  /** It goes with its incognito window. Only a list says so: it is never stored. */
  isTemporary?: boolean;
}

/** Rules, scenarios and the parts of sessions are kept in their export format, version included, so that one migration serves both. */
interface Stores extends DBSchema {
  /** By site. */
  rules: { key: string; value: RulesFile };
  scenarios: { key: [site: string, name: string]; value: Scenario };
  /** By site, the other origins that its scenarios may touch. */
  consents: { key: string; value: string[] };
  sessions: { key: string; value: StoredSession };
  sessionEntries: { key: [sessionId: string, number: number]; value: HarEntry };
  sessionEvents: { key: [sessionId: string, number: number]; value: SessionEvent };
}

let opened: Promise<IDBPDatabase<Stores>> | undefined;

export function database(): Promise<IDBPDatabase<Stores>> {
  opened ??= openDB<Stores>('faultline', 1, {
    upgrade(db) {
      for (const name of ['rules', 'scenarios', 'consents', 'sessionEntries', 'sessionEvents'] as const)
        db.createObjectStore(name);
      db.createObjectStore('sessions', { keyPath: 'id' });
    },
    terminated: () => {
      opened = undefined;
    },
  });
  return opened;
}
