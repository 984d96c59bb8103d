import type { Action } from '../../rules/action.ts';
import { type Endpoint, endpointsOf, matchOf, nameOf, toCall } from '../../rules/endpoints/endpoint.ts';
import { IdFolder } from '../../rules/endpoints/id-folder.ts';
import { API_TYPES } from '../../rules/http.ts';
import { Matcher } from '../../rules/matcher.ts';
import type { HarEntry } from '../../session/har.ts';
import { isApiCall, isSocket, requestOf } from '../../session/har-entry.ts';
import { longPollsIn } from '../../session/replay/polls.ts';
import { isWrite } from '../../session/replay/writes.ts';
import type { Session } from '../../session/session.ts';
import { textsOf } from '../judge/nodes.ts';
import type { CleanRun } from '../observe/observations.ts';
import {
  emptyingActions,
  faultsWithoutEffect,
  isEmptyAnyway,
  type Purpose,
  purposeOf,
  shapeOfAnswer,
} from './endpoint-facts.ts';
import { ANSWER_FAULT_NAMES, type Strategy, type SweepFault } from './faults.ts';
import { canBeCut, isFormPost, type LeftOutReason, reasonToLeaveOut } from './left-out.ts';
import { findOverlaps, type Overlap, type Source } from './overlaps.ts';
import { findSubmits, type Submit } from './submits.ts';

/** An endpoint, with what its recorded calls say about how to sweep it. */
export interface FoundEndpoint {
  /** The app's own have no origin. */
  endpoint: Endpoint;
  /** The address of the crawled page that it was first seen on. None for the scenario's own. */
  page?: string;
  /** Why it is not swept unless it is chosen. */
  leftOut?: LeftOutReason;
  /** The faults that can do nothing to it. */
  skipped: SweepFault[];
  purpose: Purpose;
  emptying: Action[];
  isEmptyAnyway: boolean;
  overlaps: Overlap[];
  submits: Submit[];
}

interface Group extends Source {
  entries: HarEntry[];
}

/** The endpoints that a run called, with its sockets and its forms, each once, in the order of their first calls. */
export function findEndpoints(recording: Pick<Session, 'entries' | 'site'>, run: CleanRun): FoundEndpoint[] {
  const longPolls = longPollsIn(recording.entries);
  const groups = groupByEndpoint(recording).map((group) => ({
    ...group,
    leftOut: reasonToLeaveOut(group.entries, longPolls),
    matcher: new Matcher(matchOf(group.endpoint)),
  }));
  // `/users/:id` fits `/users/me` too.
  const narrowestFirst = groups.toSorted(
    (one, other) => wildcardsIn(one.endpoint) - wildcardsIn(other.endpoint),
  );
  const calls = run.calls.flatMap((call) => {
    const source = narrowestFirst.find(({ matcher }) => matcher.matches(call.request));
    return source && !source.leftOut ? { ...call, source } : [];
  });
  const overlapsOf = findOverlaps(
    calls.filter(({ request }) => API_TYPES.includes(request.type)),
    run,
  );
  const typed = textsOf(
    run.points.flatMap(({ snapshot }) => snapshot.nodes.filter(({ kind }) => kind === 'field')),
  );

  return groups.map((group) => {
    const { endpoint, entries, leftOut } = group;
    const purpose = purposeOf(endpoint, entries, typed);
    const overlaps = overlapsOf.get(group) ?? [];
    const submits = entries.some(isWrite)
      ? findSubmits(
          calls.filter(({ source }) => source === group),
          run,
        )
      : [];
    const lacks: Record<Strategy, boolean> = {
      reorder: overlaps.length === 0,
      'double-submit': submits.length === 0,
      cut: !entries.some(canBeCut),
    };
    return {
      ...{ endpoint, leftOut, purpose, overlaps, submits },
      skipped: [
        ...(entries.some(isApiCall) ? faultsWithoutEffect(entries) : ANSWER_FAULT_NAMES),
        ...(Object.keys(lacks) as Strategy[]).filter((strategy) => lacks[strategy]),
      ],
      emptying: emptyingActions(entries, purpose),
      isEmptyAnyway: isEmptyAnyway(entries),
    };
  });
}

function wildcardsIn({ path, origin, operation }: Endpoint): number {
  return (path.match(/[:*]/g)?.length ?? 0) + Number(!origin) + Number(!operation);
}

function groupByEndpoint({ entries, site }: Pick<Session, 'entries' | 'site'>): Group[] {
  const called = entries
    .filter(
      (entry) => isApiCall(entry) || isFormPost(requestOf(entry)) || (isSocket(entry) && canBeCut(entry)),
    )
    .flatMap((entry) => {
      const request = requestOf(entry);
      const call = toCall({ ...request, url: request.url.replace(/^ws/, 'http') });
      return endpointsOf(call).map((endpoint) => ({ entry, endpoint }));
    });
  const ids = new IdFolder();
  ids.learn(called.map(({ endpoint }) => endpoint));
  const byName = new Map<string, Omit<Group, 'shape'>>();
  for (const { entry, endpoint: exact } of called) {
    const { origin, ...rest } = exact;
    const endpoint = { ...rest, path: ids.fold(exact), ...(origin !== site && { origin }) };
    const group = byName.get(nameOf(endpoint)) ?? { endpoint, entries: [] };
    byName.set(nameOf(endpoint), group);
    group.entries.push(entry);
  }
  return [...byName.values()].map((group) => ({ ...group, shape: shapeOfAnswer(group.entries) }));
}
