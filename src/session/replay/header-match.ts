import { headerValue } from '../../rules/headers.ts';
import type { Header } from '../../rules/http.ts';
import type { HarEntry } from '../har.ts';
import { isApiCall } from '../har-entry.ts';
import { type Swap, swapsBetween } from './fresh-values.ts';

/** The browser sets these, by its own state and not by what the app asks for. */
const BROWSERS =
  /^(:|sec-(?!websocket-protocol)|if-(none-match|modified-since|range)$|(cookie|referer|origin|host|user-agent|accept-encoding|content-(length|type)|cache-control|pragma|connection|upgrade(-insecure-requests)?|priority|dnt|te|purpose|x-client-data|x-devtools-.*)$)/i;
/** The browser adds these to a request that lacks them, after it has been paused. */
const ADDED_LATER = ['accept', 'accept-language'];

const ownHeaders = new WeakMap<HarEntry, Map<string, string>>();

function headersOf(entry: HarEntry): Map<string, string> {
  const headers =
    ownHeaders.get(entry) ??
    new Map(
      entry.request.headers
        .filter(({ name }) => !BROWSERS.test(name))
        .map(({ name, value }) => [name.toLowerCase(), value]),
    );
  ownHeaders.set(entry, headers);
  return headers;
}

/** Of recorded requests that are otherwise alike, those that agree with the live one in each header that tells them apart. */
export function withSameHeaders(entries: HarEntry[], live: Header[]): HarEntry[] {
  // Another range is other bytes, whatever was recorded.
  let fitting = entries.filter((entry) =>
    [undefined, headerValue(live, 'range') ?? null].includes(rangeOf(entry)),
  );
  if (entries.length < 2) return fitting;
  for (const name of new Set(entries.flatMap((entry) => [...headersOf(entry).keys()]))) {
    const recorded = (entry: HarEntry): string | undefined => headersOf(entry).get(name);
    // A request that a rule has ended lacks the headers that are added on the way out.
    const telling = entries.filter((entry) => !entry._faultline?.byRule || recorded(entry) !== undefined);
    const values = new Set(telling.map(recorded));
    const value = headerValue(live, name);
    // An answer from the cache is recorded without them.
    if (ADDED_LATER.includes(name)) values.delete(undefined);
    if (values.size < 2) continue;
    const equal = fitting.filter((entry) => recorded(entry) === value);
    if (equal.length > 0) fitting = equal;
    else if (value !== undefined)
      fitting = fitting.filter((entry) => swapsBetween(recorded(entry) ?? '', value));
    else if (!ADDED_LATER.includes(name)) return [];
  }
  return fitting;
}

/** The fresh values in the headers that both have, and the name of one that differs in more than those. */
export function compareHeaders(entry: HarEntry, live: Header[]): { swaps: Swap[]; different?: string } {
  const swaps: Swap[] = [];
  let different: string | undefined;
  for (const [name, recorded] of headersOf(entry)) {
    const found = swapsBetween(recorded, headerValue(live, name) ?? recorded);
    if (found) swaps.push(...found);
    else if (!ADDED_LATER.includes(name) || (name === 'accept' && isApiCall(entry))) different ??= name;
  }
  return { swaps, different };
}

/** Nothing for the whole of a file, which answers any range. */
function rangeOf(entry: HarEntry): string | null | undefined {
  const range = headersOf(entry).get('range');
  if (range !== undefined) return range === 'bytes=0-' ? undefined : range;
  return isApiCall(entry) ? null : undefined;
}
