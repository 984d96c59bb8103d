import { randomId } from '../../base/random.ts';
import { isForHost, type OriginState, type StartState } from '../../network/session/start-state.ts';
import type { PrivateStorage } from '../../network/session/wire.ts';
import type { HarEntry } from '../har.ts';
import { typeOf } from '../har-entry.ts';

export interface StorageScope {
  owner: string;
  /** Where a recorded origin is now. Nothing for one that the user has not allowed, whose storage is left alone. */
  liveOriginOf(recorded: string): string | undefined;
}

/** A fresh copy of what the page had stored. An origin that it reached only later starts with nothing. */
export function privateStorageOf(
  { origins, cookies }: StartState,
  entries: HarEntry[],
  { owner, liveOriginOf }: StorageScope,
): PrivateStorage {
  const later = entries
    .filter((entry) => typeOf(entry) === 'document')
    .flatMap(({ request }) => URL.parse(request.url)?.origin ?? [])
    .map((origin): OriginState => ({ origin, localStorage: [], sessionStorage: [], indexedDB: [] }));
  const states = new Map([...later, ...origins].map((state) => [state.origin, state]));
  return {
    owner,
    prefix: `${owner}${randomId().slice(0, 6)}.`,
    origins: [...states.values()].flatMap((state) => {
      const [origin, host] = [liveOriginOf(state.origin), URL.parse(state.origin)?.hostname ?? ''];
      return origin
        ? {
            ...state,
            origin,
            cookies: cookies.filter(({ httpOnly, domain }) => !httpOnly && isForHost(domain, host)),
          }
        : [];
    }),
  };
}
