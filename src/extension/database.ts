import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { RulesFile } from '../rules/rules-file.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** Rules and scenarios are kept in their export format, version included, so that one migration serves both. */
interface Stores extends DBSchema {
  /** By site. */
  rules: { key: string; value: RulesFile };
  scenarios: { key: [site: string, name: string]; value: Scenario };
  /** By site, the other origins that its scenarios may touch. */
  consents: { key: string; value: string[] };
}

let opened: Promise<IDBPDatabase<Stores>> | undefined;

export function database(): Promise<IDBPDatabase<Stores>> {
  opened ??= openDB<Stores>('faultline', 1, {
    upgrade(db) {
      for (const name of ['rules', 'scenarios', 'consents'] as const) db.createObjectStore(name);
    },
    terminated: () => {
      opened = undefined;
    },
  });
  return opened;
}
