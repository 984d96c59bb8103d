import browser from 'webextension-polyfill';
import type { Conditions } from '../../../rules/conditions.ts';
import type { Counter } from '../../../rules/schedule.ts';

/** What the user chose for a tab. */
export interface TabChoices {
  armedSite?: string;
  conditions: Conditions;
  keepsLog: boolean;
  /** The armed site has a service worker, whose requests only the debugger reaches. */
  sawServiceWorker: boolean;
}

/** Outlasts the worker but not the browser, which is why rules come back unarmed after a restart. */
export interface TabMemory {
  choices: TabChoices;
  canceled: boolean;
  attached: boolean;
  heldCount: number;
  counters: Record<string, Counter>;
}

const PREFIX = 'tab:';

export function remember(tabId: number, memory: TabMemory): Promise<void> {
  return browser.storage.session.set({ [PREFIX + tabId]: memory });
}

export function forget(tabId: number): Promise<void> {
  return browser.storage.session.remove(PREFIX + tabId);
}

export async function recallAll(): Promise<[tabId: number, memory: TabMemory][]> {
  return Object.entries(await browser.storage.session.get())
    .filter(([key]) => key.startsWith(PREFIX))
    .map(([key, memory]) => [Number(key.slice(PREFIX.length)), memory as TabMemory]);
}
