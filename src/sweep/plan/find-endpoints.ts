import { matchCall } from '../../session/derive-waits.ts';
import { isApiCall, requestOf } from '../../session/har-entry.ts';
import type { Session } from '../../session/session.ts';
import { type Endpoint, nameOf } from './endpoint.ts';

/** The API endpoints that a recording called, each once, in the order of their first calls. */
export function findEndpoints({ entries, site }: Pick<Session, 'entries' | 'site'>): Endpoint[] {
  const endpoints = entries
    .filter(isApiCall)
    .map(requestOf)
    .filter(({ type }) => type !== 'eventsource')
    .map((request): Endpoint => {
      const { path = '', graphql } = matchCall(request);
      const { origin } = new URL(request.url);
      return {
        method: request.method,
        path,
        ...(origin !== site && { origin }),
        ...(graphql && { operation: graphql }),
      };
    });
  return [...new Map(endpoints.map((endpoint) => [nameOf(endpoint), endpoint])).values()];
}
