import browser from 'webextension-polyfill';
import type { Counter } from '../../../rules/schedule.ts';
import type { TabChoices } from '../tab/tab-state.ts';

/** Outlasts the worker but not the browser, which is why rules come back unarmed after a restart. */
export interface TabMemory {
  choices: TabChoices;
  canceled: boolean;
  attached: boolean;
  heldCount: number;
  heldMessages?: number;
  counters: Record<string, Counter>;
  /** Set while the page has a replay's storage in the place of the user's. */
  storageOwner?: string;
}

const PREFIX = 'tab:';

export function saveTabMemory(tabId: number, memory: TabMemory): Promise<void> {
  return browser.storage.session.set({ [PREFIX + tabId]: memory });
}

export function deleteTabMemory(tabId: number): Promise<void> {
  return browser.storage.session.remove(PREFIX + tabId);
}

export async function loadTabMemories(): Promise<[tabId: number, memory: TabMemory][]> {
  return Object.entries(await browser.storage.session.get())
    .filter(([key]) => key.startsWith(PREFIX))
    .map(([key, memory]) => [Number(key.slice(PREFIX.length)), memory as TabMemory]);
}
