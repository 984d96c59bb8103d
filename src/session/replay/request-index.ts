import { namesOfOperations } from '../../rules/endpoints/operations.ts';
import { headerValue } from '../../rules/headers.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { HarEntry } from '../har.ts';
import { requestOf, startOf } from '../har-entry.ts';
import { type Swap, timeOf } from './fresh-values.ts';
import { withSameHeaders } from './header-match.ts';
import { bodyFieldsOf, compareFields, type Fields, urlFieldsOf } from './request-fields.ts';
import { servedValuesOf } from './served-values.ts';

/** Recorded requests with the same URL and body. */
interface Variant {
  url: Fields;
  /** None if the recording does not have it. */
  body: Fields | undefined;
  entries: [HarEntry, ...HarEntry[]];
}

interface Fit {
  variant: Variant;
  swaps: Swap[];
  ignoresBody: boolean;
}

/** A recorded request that a live one may be taken for. */
export interface Candidate extends Omit<Fit, 'variant'> {
  entry: HarEntry;
}

export interface LiveContext {
  /** By the page's clock. */
  now: number;
  /** Puts the recorded ids back in the place of those that the page has made this time. */
  asRecorded(text: string): string;
}

/** Times that lie this far from each other, seen from their requests, ask for different things. */
const SAME_AGE_MS = 10 * 60_000;

/** Finds the recorded requests that a live one is the same as, or the same but for fresh values. */
export class RequestIndex {
  readonly #exact = new Map<string, Variant>();
  readonly #byEndpoint = new Map<string, Variant[]>();
  readonly #places: Map<HarEntry, number>;
  #served: Set<string> | undefined;

  /** `originOf` gives the same word for origins that stand for each other. */
  constructor(
    private readonly entries: HarEntry[],
    private readonly originOf: (url: string) => string,
  ) {
    this.#places = new Map(entries.map((entry, place) => [entry, place]));
    for (const entry of entries) {
      const request = requestOf(entry);
      const { endpoint, url, body } = this.#read(request);
      const key = JSON.stringify([endpoint, url, body]);
      const known = this.#exact.get(key);
      known?.entries.push(entry);
      if (known) continue;
      const isUnknown =
        !request.body && request.method !== 'GET' && headerValue(request.headers, 'content-length') !== '0';
      const variant: Variant = { url, body: isUnknown ? undefined : body, entries: [entry] };
      const variants = this.#byEndpoint.get(endpoint) ?? [];
      variants.push(variant);
      this.#exact.set(key, variant);
      this.#byEndpoint.set(endpoint, variants);
    }
  }

  /** In recorded order. */
  find(request: HttpRequest, { now, asRecorded }: LiveContext): Candidate[] {
    const { endpoint, ...parts } = this.#read(request);
    const [url = [], body = []] = [parts.url, parts.body].map(
      (fields): Fields => fields.map(([name, value]) => [name, asRecorded(value)]),
    );
    const exact = this.#exact.get(JSON.stringify([endpoint, url, body]));
    const isBodyHidden =
      !request.body && headerValue(request.headers, 'content-type')?.startsWith('multipart/');
    const fits = exact
      ? [{ variant: exact, swaps: [], ignoresBody: false }]
      : closest(
          this.#looseFits(endpoint, url, isBodyHidden ? undefined : body).filter((fit) =>
            areTimesFresh(fit, now),
          ),
          now,
        );
    const candidates = new Map(
      fits.flatMap(({ variant, ...fit }) => variant.entries.map((entry) => [entry, { entry, ...fit }])),
    );
    const headers = request.headers.map(({ name, value }) => ({ name, value: asRecorded(value) }));
    return withSameHeaders([...candidates.keys()], headers)
      .sort((one, other) => (this.#places.get(one) ?? 0) - (this.#places.get(other) ?? 0))
      .flatMap((entry) => candidates.get(entry) ?? []);
  }

  /** Whether the page can have made these values up, and did not get them from the server. */
  areMadeUp(swaps: Swap[]): boolean {
    return swaps.every(({ recorded, live, kind }) => {
      this.#served ??= servedValuesOf(this.entries);
      return kind === 'secret' || !(this.#served.has(recorded) || this.#served.has(live));
    });
  }

  #looseFits(endpoint: string, url: Fields, body: Fields | undefined): Fit[] {
    return (this.#byEndpoint.get(endpoint) ?? []).flatMap((variant) => {
      const inUrl = compareFields(variant.url, url);
      const inBody = inUrl && (variant.body && body ? compareFields(variant.body, body) : []);
      if (!inUrl || !inBody) return [];
      const swaps = [...inUrl, ...inBody];
      return this.areMadeUp(swaps)
        ? { variant, swaps, ignoresBody: !body || (!variant.body && body.length > 0) }
        : [];
    });
  }

  #read(request: HttpRequest): { endpoint: string; url: Fields; body: Fields } {
    const url = urlFieldsOf(request);
    const endpoint = JSON.stringify([
      request.method,
      this.originOf(request.url),
      namesOfOperations(request),
      url.length,
    ]);
    return { endpoint, url, body: bodyFieldsOf(request.body, request.headers) };
  }
}

/** A round time was picked from a calendar, and ten digits may be a phone number. Either has to move with the clock. */
function areTimesFresh({ swaps, variant }: Fit, now: number): boolean {
  return swaps.every(({ kind, recorded, live }) => {
    if (
      kind !== 'time' ||
      !((timeOf(recorded) % 60_000 === 0 && timeOf(live) % 60_000 === 0) || /^\d{10}$/.test(recorded))
    )
      return true;
    const [age, liveAge] = [startOf(variant.entries[0]) - timeOf(recorded), now - timeOf(live)];
    return [age, liveAge, age - liveAge].some((gap) => Math.abs(gap) < SAME_AGE_MS);
  });
}

/** Those that differ least. Where a time told the recorded requests apart, as a week ago from a year ago, it has to fit. */
function closest(fits: Fit[], now: number): Fit[] {
  const cost = ({ swaps, ignoresBody }: Fit): number =>
    swaps.filter(({ kind }) => kind !== 'time').length + (ignoresBody ? 1e6 : 0);
  const least = fits.reduce((smallest, fit) => Math.min(smallest, cost(fit)), Infinity);
  const best = fits.filter((fit) => cost(fit) === least);
  const agesOf = ({ swaps, variant }: Fit, side: 'recorded' | 'live'): number[] =>
    swaps
      .filter(({ kind }) => kind === 'time')
      .map((swap) => (side === 'live' ? now : startOf(variant.entries[0])) - timeOf(swap[side]));
  const areNear = (ages: number[], others: number[]): boolean =>
    ages.every((age, index) => Math.abs(age - (others[index] ?? age)) < SAME_AGE_MS);
  const first = best[0] ? agesOf(best[0], 'recorded') : [];
  const areAlike = best.every((fit) => areNear(agesOf(fit, 'recorded'), first));
  return areAlike ? best : best.filter((fit) => areNear(agesOf(fit, 'recorded'), agesOf(fit, 'live')));
}
