import { randomId } from '../../base/random.ts';
import { isForHost } from '../../network/session/start-state.ts';
import type { PrivateStorage } from '../../network/session/wire.ts';
import type { EventOf } from '../session.ts';

/** A fresh copy of what the page had stored. A session recorded on staging also replays on localhost. */
export function privateStorageOf(
  { origins, cookies }: EventOf<'start'>,
  owner: string,
  sites: { recorded?: string; live?: string },
): PrivateStorage {
  return {
    owner,
    prefix: `${owner}${randomId().slice(0, 6)}.`,
    origins: origins.map((state) => ({
      ...state,
      origin: state.origin === sites.recorded ? (sites.live ?? state.origin) : state.origin,
      cookies: cookies.filter(
        ({ httpOnly, domain }) => !httpOnly && isForHost(domain, new URL(state.origin).hostname),
      ),
    })),
  };
}
