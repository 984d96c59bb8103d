import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { RulesFile } from '../rules/rules-file.ts';

/** Each value is in its export format, version included, so that one migration serves both. */
interface Stores extends DBSchema {
  /** By site. */
  rules: { key: string; value: RulesFile };
}

let opened: Promise<IDBPDatabase<Stores>> | undefined;

export function database(): Promise<IDBPDatabase<Stores>> {
  opened ??= openDB<Stores>('faultline', 1, {
    upgrade: (db) => void db.createObjectStore('rules'),
    terminated: () => {
      opened = undefined;
    },
  });
  return opened;
}
