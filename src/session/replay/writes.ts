import { Emitter } from '../../base/emitter.ts';
import { operationsOf } from '../../rules/endpoints/operations.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { isSocketIo } from '../../rules/messages/socket-io.ts';
import type { HarEntry } from '../har.ts';
import { heldTimeOf, isUnanswered, requestOf, startOf, typeOf } from '../har-entry.ts';
import { endpointOf } from './polls.ts';

const READING = /(^|[./_ ])(get|list|search|query|find|fetch|load|lookup)(?![a-z])/i;
const WRITING =
  /(^|[^a-z])(create|update|delete|add|remove|set|save|edit|insert|upsert|toggle|send)(?![a-z])/i;
/** These tell the server about the visit, and change nothing that the page will see. */
const TELEMETRY =
  /\/(analytics|telemetry|rum)\/|\/(analytics|telemetry|track|collect|metrics?|beacon|rum|envelope|ping|heartbeat)\/?$/i;
const NO_RESOURCE = /^(api|rest|v\d+|)$/i;

/** When the server heard of it. */
export function arrivalOf(entry: HarEntry): number {
  return startOf(entry) + heldTimeOf(entry);
}

export function isTelemetry(url: string): boolean {
  return TELEMETRY.test(new URL(url).pathname);
}

/** Whether a request is meant to change something on the server, as far as its method and its names tell. */
export function isWrite(entry: HarEntry): boolean {
  const request = requestOf(entry);
  if (
    ['GET', 'HEAD', 'OPTIONS'].includes(request.method) ||
    typeOf(entry) === 'ping' ||
    isSocketIo(request.url)
  )
    return false;
  const { pathname } = new URL(request.url);
  const operations = operationsOf(request);
  const name = (operations?.names.join(' ') ?? pathname.replace(/.*\/(?=.)/, '')).replace(
    /(?<=[a-z])(?=[A-Z])/g,
    ' ',
  );
  if (operations?.kind === 'GraphQL')
    return (
      /\bmutation\b/.test(request.body ?? '') || (!request.body?.includes('"query"') && WRITING.test(name))
    );
  return (
    !isTelemetry(request.url) &&
    (request.method !== 'POST' || entry.response.status === 201 || WRITING.test(name) || !READING.test(name))
  );
}

/** The recorded writes, and what has become of each in the replay. Later answers show their effects. */
export class Writes {
  readonly gotThrough = new Emitter<HarEntry>();
  readonly #places: Map<HarEntry, number>;
  readonly #writes: HarEntry[];
  readonly #fates = new Map<HarEntry, 'through' | 'refused' | 'missed'>();

  /** `entries` are in the order of their arrival. */
  constructor(entries: HarEntry[], polls: ReadonlySet<HarEntry>) {
    this.#places = new Map(entries.map((entry, place) => [entry, place]));
    this.#writes = entries.filter((entry) => !polls.has(entry) && tookEffect(entry) && isWrite(entry));
  }

  rewind(): void {
    this.#fates.clear();
  }

  includes(entry: HarEntry): boolean {
    return this.#writes[this.#countBefore(entry)] === entry;
  }

  isThrough(write: HarEntry): boolean {
    return this.#fates.get(write) === 'through';
  }

  onAnswered(entry: HarEntry): void {
    if (!this.includes(entry)) return;
    this.#fates.set(entry, 'through');
    this.gotThrough.emit(entry);
  }

  /** A rule has ended it before the recording was asked. */
  onRefused(entry: HarEntry): void {
    if (this.includes(entry) && !this.isThrough(entry)) this.#fates.set(entry, 'refused');
  }

  /** The page has made a write like a recorded one, with other content, as it does with a log of its timings. */
  onMissed(request: HttpRequest): void {
    const write = this.#writes.find(
      (each) => !this.#fates.has(each) && endpointOf(each.request) === endpointOf(request),
    );
    if (write) this.#fates.set(write, 'missed');
  }

  /** The last that reached the server between these times. */
  lastWithin(from: number, to: number): HarEntry | undefined {
    const write = this.#writes[this.#count((each) => arrivalOf(each) <= to) - 1];
    return write && arrivalOf(write) >= from ? write : undefined;
  }

  /** Whether one that was recorded between the two has got through. */
  anyThrough(earlier: HarEntry, later: HarEntry): boolean {
    const [from, to] = [this.#placeOf(earlier), this.#placeOf(later)];
    return [...this.#fates].some(
      ([write, fate]) => fate === 'through' && this.#placeOf(write) > from && this.#placeOf(write) < to,
    );
  }

  /** Whether what was written between two answers to one request has been written this time too. */
  allow(earlier: HarEntry, later: HarEntry): boolean {
    const between = this.#writes.slice(this.#countBefore(earlier), this.#countBefore(later));
    const related = between.filter((write) => areRelated(write, later));
    const deciding = related.length > 0 ? related : between;
    const through = new Set(
      deciding.filter((write) => this.isThrough(write)).map(({ request }) => request.method + request.url),
    );
    if (deciding.some((write) => this.#fates.get(write) === 'refused')) return false;
    // A page that saves as the user types does not save as often each time.
    return related.length > 0
      ? related.every(({ request }) => through.has(request.method + request.url))
      : between.length === 0 || between.some((write) => this.#fates.has(write));
  }

  /** Whether the answer shows a write that a rule has refused, or lacks one that came after it and got through. */
  contradict(answer: HarEntry): boolean {
    const fates = [...this.#fates].filter(([write]) => areRelated(write, answer));
    const isBefore = (write: HarEntry): boolean => this.#placeOf(write) < this.#placeOf(answer);
    const refused = fates.filter(([, fate]) => fate === 'refused');
    return (
      refused.some(([write]) => isBefore(write)) ||
      (refused.length > 0 && fates.some(([write, fate]) => fate === 'through' && !isBefore(write)))
    );
  }

  #placeOf(entry: HarEntry): number {
    return this.#places.get(entry) ?? 0;
  }

  #countBefore(entry: HarEntry): number {
    return this.#count((write) => this.#placeOf(write) < this.#placeOf(entry));
  }

  /** How many at the start of the list pass the test. */
  #count(passes: (write: HarEntry) => boolean): number {
    let [low, high] = [0, this.#writes.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (passes(this.#writes[middle] as HarEntry)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** One whose answer a rule threw away did reach the server. */
function tookEffect(entry: HarEntry): boolean {
  const { response, _faultline } = entry;
  const status = _faultline?.original?.status ?? response.status;
  return (
    !_faultline?.byRule && (status === 0 ? _faultline !== undefined && !isUnanswered(entry) : status < 400)
  );
}

/** As `DELETE /api/todos/3` and `GET /api/todos` are. */
function areRelated(one: HarEntry, other: HarEntry): boolean {
  const resourceOf = ({ request }: HarEntry): string | undefined =>
    new URL(request.url).pathname.split('/').find((part) => !NO_RESOURCE.test(part));
  return resourceOf(one) === resourceOf(other);
}
