import { listCounts } from '../base/words.ts';
import type { StartState } from '../network/session/start-state.ts';

/** As in "2 cookies and 1 stored item". Empty if the page had nothing. */
export function describeStored({ origins, cookies }: StartState): string {
  return listCounts({
    cookie: cookies.length,
    'stored item': origins.flatMap(({ localStorage, sessionStorage }) => [...localStorage, ...sessionStorage])
      .length,
    database: origins.flatMap(({ indexedDB }) => indexedDB).length,
  });
}
