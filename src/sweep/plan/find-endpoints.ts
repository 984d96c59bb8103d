import type { Action } from '../../rules/action.ts';
import { type Endpoint, endpointsOf, nameOf, toCall } from '../../rules/endpoints/endpoint.ts';
import { IdFolder } from '../../rules/endpoints/id-folder.ts';
import type { HarEntry } from '../../session/har.ts';
import { isApiCall, requestOf } from '../../session/har-entry.ts';
import { longPollsIn } from '../../session/replay/polls.ts';
import type { Session } from '../../session/session.ts';
import {
  emptyingActions,
  faultsWithoutEffect,
  isEmptyAnyway,
  type Purpose,
  purposeOf,
} from './endpoint-facts.ts';
import type { SweepFault } from './faults.ts';
import { type LeftOutReason, reasonToLeaveOut } from './left-out.ts';

/** An endpoint, with what its recorded calls say about how to sweep it. */
export interface FoundEndpoint {
  /** The app's own have no origin. */
  endpoint: Endpoint;
  /** Why it is not swept unless it is chosen. */
  leftOut?: LeftOutReason;
  /** The faults that cannot change its body. */
  skipped: SweepFault[];
  purpose: Purpose;
  emptying: Action[];
  isEmptyAnyway: boolean;
}

/** The endpoints that a recording's scripts called, each once, in the order of their first calls. `typed` is what its fields held. */
export function findEndpoints(
  { entries, site }: Pick<Session, 'entries' | 'site'>,
  typed: readonly string[] = [],
): FoundEndpoint[] {
  const called = entries
    .filter(isApiCall)
    .flatMap((entry) => endpointsOf(toCall(requestOf(entry))).map((endpoint) => ({ entry, endpoint })));
  const ids = new IdFolder();
  ids.learn(called.map(({ endpoint }) => endpoint));
  const byName = new Map<string, { endpoint: Endpoint; calls: HarEntry[] }>();
  for (const { entry, endpoint: exact } of called) {
    const { origin, ...rest } = exact;
    const endpoint = { ...rest, path: ids.fold(exact), ...(origin !== site && { origin }) };
    const group = byName.get(nameOf(endpoint)) ?? { endpoint, calls: [] };
    byName.set(nameOf(endpoint), group);
    group.calls.push(entry);
  }
  const longPolls = longPollsIn(entries);
  return [...byName.values()].map(({ endpoint, calls }) => {
    const purpose = purposeOf(endpoint, calls, typed);
    const leftOut = reasonToLeaveOut(calls, longPolls);
    return {
      endpoint,
      leftOut,
      purpose,
      skipped: faultsWithoutEffect(calls),
      emptying: emptyingActions(calls, purpose),
      isEmptyAnyway: isEmptyAnyway(calls),
    };
  });
}
