import { databaseStore } from '../extension/sessions/database-store.ts';
import { remoteStore, type StoreCall } from '../extension/sessions/remote-store.ts';
import type { SessionStore } from '../extension/sessions/session-store.ts';
import { ask, status } from './store.ts';

export const callStore: StoreCall = (method, args) => ask('sessionStore', { method, args });

export function sessionStore(): SessionStore {
  return status.value?.isIncognito ? remoteStore(callStore) : databaseStore;
}
