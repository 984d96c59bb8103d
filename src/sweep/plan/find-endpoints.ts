import { type Endpoint, endpointsOf, nameOf, toCall } from '../../rules/endpoints/endpoint.ts';
import { IdFolder } from '../../rules/endpoints/id-folder.ts';
import { isApiCall, requestOf } from '../../session/har-entry.ts';
import type { Session } from '../../session/session.ts';

/** The API endpoints that a recording called, each once, in the order of their first calls. The app's own have no origin. */
export function findEndpoints({ entries, site }: Pick<Session, 'entries' | 'site'>): Endpoint[] {
  const called = entries
    .filter(isApiCall)
    .map(requestOf)
    .filter(({ type }) => type !== 'eventsource')
    .flatMap((request) => endpointsOf(toCall(request)));
  const ids = new IdFolder();
  ids.learn(called);
  const endpoints = called.map(({ origin, ...endpoint }) => ({
    ...endpoint,
    path: ids.fold({ ...endpoint, origin }),
    ...(origin !== site && { origin }),
  }));
  return [...new Map(endpoints.map((endpoint) => [nameOf(endpoint), endpoint])).values()];
}
