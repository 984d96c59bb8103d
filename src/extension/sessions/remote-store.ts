import { MEGABYTE } from '../../base/limits.ts';
import type { HarEntry } from '../../session/har.ts';
import { countWithin, type SessionStore } from './session-store.ts';

export type StoreCall = (method: keyof SessionStore, args: unknown[]) => Promise<unknown>;

/** Chrome takes 64 MB in one message, and one more entry can be over 40. */
const MESSAGE_BYTES = 8 * MEGABYTE;

/** The worker's store, for a view of an incognito tab, which has no way to it but messages. */
export function remoteStore(call: StoreCall): SessionStore {
  const ask = <Name extends keyof SessionStore>(
    method: Name,
    ...args: Parameters<SessionStore[Name]>
  ): ReturnType<SessionStore[Name]> => call(method, args) as ReturnType<SessionStore[Name]>;
  return {
    list: () => ask('list'),
    readEvents: (id) => ask('readEvents', id),
    // A message leaves out what is undefined, and so could not unset anything.
    change: (id, changes) =>
      ask(
        'change',
        id,
        Object.fromEntries(Object.entries(changes).map(([name, value]) => [name, value ?? null])),
      ),
    erase: (id) => ask('erase', id),

    async write(session, { entries, events }, onProgress) {
      await ask('write', session, { entries: [], events });
      for (let written = 0; written < entries.length; onProgress?.(written)) {
        const rest = entries.slice(written);
        const part = rest.slice(
          0,
          countWithin(
            rest.map(([, entry]) => entry),
            MESSAGE_BYTES,
          ),
        );
        await ask('write', session, { entries: part, events: [] });
        written += part.length;
      }
    },

    async readEntries(id, from = 0, bytes = Infinity) {
      if (bytes <= MESSAGE_BYTES) return ask('readEntries', id, from, bytes);
      let entries: HarEntry[] = [];
      for (;;) {
        const part = await ask('readEntries', id, from + entries.length, MESSAGE_BYTES);
        if (part.length === 0) return entries;
        entries = entries.concat(part);
      }
    },
  };
}
