import { LIMITS } from '../../base/limits.ts';
import { randomId } from '../../base/random.ts';
import { announcedCall } from '../../rules/cors.ts';
import { type Endpoint, endpointsOf, nameOf } from '../../rules/endpoints/endpoint.ts';
import { coversPath, IdFolder } from '../../rules/endpoints/id-folder.ts';
import { API_TYPES, type HttpRequest } from '../../rules/http.ts';
import type { RequestRecord, RequestRow } from '../log/request-record.ts';

/** An endpoint and its calls. Without an `endpoint`, it stands for all files of the last one's type. */
export interface CalledEndpoint {
  /** Rises with the first call, and stays for as long as the endpoint is listed. */
  id: number;
  endpoint?: Endpoint;
  calls: number;
  /** How long the latest calls took, leaving out those that failed or got a fault. */
  times: number[];
  last: RequestRow;
}

export interface SavedEndpoints {
  called: CalledEndpoint[];
  idPlaces: string[];
}

const KEPT_TIMES = 15;
/** All tabs share the 10 MB of storage that outlasts the worker. */
const SAVED_ENDPOINTS = 200;
const LONGEST_PATH = 2048;

/** The endpoints that a site's pages have called. Unlike the log, it goes on across navigations. */
export class EndpointList {
  /** Tells this list's ids from another's. */
  readonly edition = randomId();
  readonly ids: IdFolder;
  /** How many the limit has pushed out. */
  dropped = 0;
  #called = new Map<string, CalledEndpoint>();
  /** The ids of endpoints that are listed ahead of their first calls. */
  readonly #reserved = new Map<string, { id: number; endpoint: Endpoint }>();
  /** A request stays under the endpoints that counted it, though its body or URL may be corrected later. */
  readonly #counted = new WeakMap<
    RequestRecord,
    { endpoints: (Endpoint | undefined)[]; hasEnded: boolean }
  >();
  #hasNewEndpoints = false;
  #nextId: number;

  constructor({ called, idPlaces }: SavedEndpoints = { called: [], idPlaces: [] }) {
    this.ids = new IdFolder(idPlaces);
    // The log that had these rows is gone, and how an open call ended will never be known.
    for (const { last, ...each } of called)
      this.#put({ ...each, last: { ...last, id: 0, endedAt: last.endedAt ?? last.startedAt } });
    this.#nextId = Math.max(0, ...called.map(({ id }) => id)) + 1;
  }

  /** In the order of their first calls. */
  list(): CalledEndpoint[] {
    if (this.#hasNewEndpoints) this.#foldAndTrim();
    return [...this.#called.values()];
  }

  save(): SavedEndpoints {
    const all = this.list();
    const newest = new Set(newestFirst(all).slice(0, SAVED_ENDPOINTS));
    const called = all
      .filter((each) => newest.has(each))
      .map((each) => ({
        ...each,
        last: {
          ...each.last,
          url: each.endpoint?.call ? each.last.url : each.last.url.replace(/[?#].*/s, ''),
        },
      }));
    return { called, idPlaces: this.ids.places.slice(-SAVED_ENDPOINTS) };
  }

  /** The id under which the endpoint will be listed when it is called, so that its row stays where it is. */
  reserve(endpoint: Endpoint): number {
    const id = this.#reserved.get(nameOf(endpoint))?.id ?? this.#nextId++;
    this.#reserved.set(nameOf(endpoint), { id, endpoint });
    return id;
  }

  /** Takes a request as it is now, and may be given it again when it has changed. */
  note(record: RequestRecord): void {
    if (!isPagesOwn(record)) return;
    const row = record.toRow();
    const before = this.#counted.get(record);
    const { request, operations } = record;
    const endpoints =
      before?.endpoints ?? (isFile(request) ? [undefined] : endpointsOf({ ...request, operations }));
    this.#counted.set(record, { endpoints, hasEnded: row.endedAt !== undefined });
    for (const exact of endpoints) {
      const endpoint = exact && this.#folded(exact);
      const called =
        this.#called.get(keyOf({ endpoint, last: row })) ?? (before ? undefined : this.#add(endpoint, row));
      if (!called) continue;
      if (!before) called.calls++;
      if (row.listedAt >= called.last.listedAt) called.last = row;
      if (!before?.hasEnded && row.endedAt !== undefined && isUsual(row))
        called.times = [...called.times, row.endedAt - row.startedAt].slice(-KEPT_TIMES);
    }
    if (this.#called.size > 2 * LIMITS.listedEndpoints) this.#foldAndTrim();
  }

  #add(endpoint: Endpoint | undefined, last: RequestRow): CalledEndpoint {
    const [name = '', reserved] =
      [...this.#reserved].find(([, each]) => endpoint && foretells(each.endpoint, endpoint)) ?? [];
    const id = reserved?.id ?? this.#nextId++;
    this.#reserved.delete(name);
    this.#hasNewEndpoints = true;
    return this.#put({ id, endpoint, calls: 0, times: [], last });
  }

  /** Joins it with the earlier endpoint of the same name, if there is one. */
  #put(called: CalledEndpoint): CalledEndpoint {
    const earlier = this.#called.get(keyOf(called));
    const joined = earlier && {
      ...earlier,
      calls: earlier.calls + called.calls,
      times: [...earlier.times, ...called.times].slice(-KEPT_TIMES),
      last: called.last.listedAt >= earlier.last.listedAt ? called.last : earlier.last,
    };
    this.#called.set(keyOf(called), joined ?? called);
    return joined ?? called;
  }

  #foldAndTrim(): void {
    const all = [...this.#called.values()];
    this.#hasNewEndpoints = false;
    this.ids.learn(all.flatMap(({ endpoint }) => endpoint ?? []));
    this.#called = new Map();
    for (const called of all)
      this.#put({ ...called, endpoint: called.endpoint && this.#folded(called.endpoint) });
    for (const called of newestFirst([...this.#called.values()]).slice(LIMITS.listedEndpoints)) {
      this.#called.delete(keyOf(called));
      this.dropped++;
    }
  }

  #folded(endpoint: Endpoint): Endpoint {
    const path = this.ids.fold(endpoint);
    return { ...endpoint, path: path.length > LONGEST_PATH ? `${path.slice(0, LONGEST_PATH)}*` : path };
  }
}

/** Not by origin, which a rule can leave out. */
function foretells({ method, path, operation, call }: Endpoint, called: Endpoint): boolean {
  if (call || called.call) return call === called.call;
  const fitsPath = (path === '/*' && operation !== undefined) || coversPath(path, called.path);
  return fitsPath && operation === called.operation && [called.method, ''].includes(method);
}

function newestFirst(called: CalledEndpoint[]): CalledEndpoint[] {
  return called.toSorted((one, other) => other.last.listedAt - one.last.listedAt);
}

function keyOf({ endpoint, last }: Pick<CalledEndpoint, 'endpoint' | 'last'>): string {
  return endpoint ? nameOf(endpoint) : last.type;
}

/** A preflight or a service worker's copy would count twice. Until the page has reported it, its type is a guess. */
function isPagesOwn({
  request,
  announced,
  isFromDevTools,
  endedAt,
  byServiceWorker,
}: RequestRecord): boolean {
  const isKnown = announced || isFromDevTools || endedAt !== undefined || request.type === 'websocket';
  return isKnown && !byServiceWorker && /^(http|ws|call:)/.test(request.url) && !announcedCall(request);
}

function isFile({ method, type }: HttpRequest): boolean {
  return method === 'GET' && type !== 'websocket' && !API_TYPES.includes(type);
}

/** A connection lasts for as long as the page wants it. */
function isUsual({ error, effects, type }: RequestRow): boolean {
  return !error && !effects && type !== 'websocket' && type !== 'eventsource';
}
