import browser from 'webextension-polyfill';
import type { SavedEndpoints } from '../../../network/endpoints/endpoint-list.ts';

/** A tab's endpoints by site. Paths can be private, so they outlast the worker but never reach the disk. */
export type EndpointMemory = [site: string, endpoints: SavedEndpoints][];

const keyOf = (tabId: number): string => `endpoints:${tabId}`;

export function saveEndpointMemory(tabId: number, memory: EndpointMemory): Promise<void> {
  return browser.storage.session.set({ [keyOf(tabId)]: memory });
}

export function deleteEndpointMemory(tabId: number): Promise<void> {
  return browser.storage.session.remove(keyOf(tabId));
}

export async function loadEndpointMemory(tabId: number): Promise<EndpointMemory> {
  const stored = await browser.storage.session.get(keyOf(tabId));
  return (stored[keyOf(tabId)] as EndpointMemory | undefined) ?? [];
}
