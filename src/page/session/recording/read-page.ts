import type { OriginState } from '../../../network/session/start-state.ts';
import type { PageGap, PageReading } from '../../../network/session/wire.ts';
import { readDatabases } from './read-databases.ts';

/** What this document's origin has stored, and how the browser is set. */
export async function readPage(): Promise<PageReading> {
  const gaps = new Set<PageGap>();
  const { locale, timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  const colorScheme = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const state: OriginState = { origin, localStorage: [], sessionStorage: [], indexedDB: [] };
  if (hasStorage()) {
    state.localStorage = itemsOf(localStorage);
    state.sessionStorage = itemsOf(sessionStorage);
    state.indexedDB = await readDatabases((gap) => gaps.add(gap));
    if (await hasFiles()) gaps.add('fileSystem');
  }
  return {
    environment: { locale, timeZone, colorScheme, languages: [...navigator.languages] },
    state,
    gaps: [...gaps],
  };
}

/** A blank page and a sandboxed or blocked frame have none. */
function hasStorage(): boolean {
  try {
    return localStorage !== null;
  } catch {
    return false;
  }
}

function itemsOf(storage: Storage): OriginState['localStorage'] {
  return Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? '').map((name) => ({
    name,
    value: storage.getItem(name) ?? '',
  }));
}

async function hasFiles(): Promise<boolean> {
  const estimate: (StorageEstimate & { usageDetails?: { fileSystem?: number } }) | undefined =
    await navigator.storage?.estimate();
  return Boolean(estimate?.usageDetails?.fileSystem);
}
