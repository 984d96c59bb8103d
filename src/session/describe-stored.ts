import { listCounts } from '../base/words.ts';
import type { StartState } from '../network/session/start-state.ts';
import { eventsOf, type Session } from './session.ts';

/** As in "2 cookies and 1 stored item". Empty if the page had nothing. */
export function describeStored({ origins, cookies }: StartState): string {
  return listCounts({
    cookie: cookies.length,
    'stored item': origins.flatMap(({ localStorage, sessionStorage }) => [...localStorage, ...sessionStorage])
      .length,
    database: origins.flatMap(({ indexedDB }) => indexedDB).length,
  });
}

/** For where a session's steps are played against a real server. */
export function omittedStartOf(session: Pick<Session, 'events'> | undefined): string[] {
  return eventsOf(session ?? {}, 'start')
    .map(describeStored)
    .filter(Boolean)
    .map((stored) => `What the page began with is left out, and any login with it: ${stored}`);
}
