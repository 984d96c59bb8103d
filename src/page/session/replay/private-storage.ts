import type { PrivateStorage } from '../../../network/session/wire.ts';
import { restoreStorage } from '../restore-storage.ts';
import { eraseStorage } from './erase-storage.ts';
import { makeCookiesPrivate } from './private-cookies.ts';
import { makeDatabasesPrivate } from './private-databases.ts';
import { makeWebStoragePrivate } from './private-web-storage.ts';

/**
 * Gives a replayed page storage of its own, under other names than the user's. So the user's is never touched: it
 * needs no putting back, not after a crash either, and the site's other tabs keep their login meanwhile.
 */
export function makeStoragePrivate({ owner, prefix, origins: [state] }: PrivateStorage): void {
  if (!globalThis.document) return makeDatabasesPrivate(prefix);
  let real: Storage;
  try {
    real = sessionStorage;
  } catch {
    // A frame that Chrome denies storage has none to protect.
    return;
  }
  const isFirst = real.getItem(prefix) === null;
  // What cannot be removed now is tried again when the replay ends.
  if (isFirst) eraseStorage(owner, prefix).catch(() => undefined);
  real.setItem(prefix, '');
  makeWebStoragePrivate(prefix);
  makeCookiesPrivate(prefix);
  makeDatabasesPrivate(prefix);
  if (!isFirst || !state) return;
  // A frame of another site may set only those that say so.
  const attributes = location.ancestorOrigins.length > 0 && isSecureContext ? '; SameSite=None; Secure' : '';
  for (const { name, value, path } of state.cookies) {
    // biome-ignore lint/suspicious/noDocumentCookie: the app's first script must find them
    document.cookie = `${name}=${value}; Path=${path}${attributes}`;
  }
  void restoreStorage(state);
}
