import { isSocketIo } from '../../rules/messages/socket-io.ts';
import type { HarEntry } from '../har.ts';
import { endOf, heldTimeOf, isApiCall, isUnanswered, startOf } from '../har-entry.ts';
import { isConnection } from '../recorded-messages.ts';
import { isFresh } from './fresh-values.ts';

/** A server that takes this long may be waiting for something to say. */
export const SLOW_MS = 500;
/** A page that asks again this soon was only waiting for the answer. */
export const AT_ONCE_MS = 250;

export function endpointOf({ method, url }: { method: string; url: string }): string {
  return `${method} ${URL.parse(url)?.pathname}`;
}

/** The long polls: calls that the page made again as soon as each was answered, and that the server kept waiting. */
export function longPollsIn(entries: HarEntry[]): Set<HarEntry> {
  return new Set(callsByEndpoint(entries).filter(arePolls).flat());
}

/** The calls that a timer repeated, less the first of each. */
export function timedPollsIn(entries: HarEntry[]): HarEntry[] {
  return callsByEndpoint(entries).flatMap((calls) => {
    const gaps = calls.slice(1).map((call, index) => startOf(call) - startOf(calls[index] as HarEntry));
    const [first = 0] = gaps;
    return gaps.length >= 3 &&
      first >= SLOW_MS &&
      gaps.every((gap) => Math.abs(gap - first) < first / 10) &&
      calls[0]?.request.method === 'GET'
      ? calls.slice(1)
      : [];
  });
}

function callsByEndpoint(entries: HarEntry[]): HarEntry[][] {
  const byEndpoint = new Map<string, HarEntry[]>();
  for (const entry of entries.filter((each) => isApiCall(each) && !isConnection(each))) {
    const calls = byEndpoint.get(endpointOf(entry.request)) ?? [];
    calls.push(entry);
    byEndpoint.set(endpointOf(entry.request), calls);
  }
  return [...byEndpoint.values()];
}

function arePolls(calls: HarEntry[]): boolean {
  if (calls.some(({ request }) => isSocketIo(request.url))) return calls[0]?.request.method === 'GET';
  const links = calls.slice(1).flatMap((next, index) => {
    const before = calls[index] as HarEntry;
    const gap = startOf(next) - endOf(before);
    return gap > -20 && gap < AT_ONCE_MS && !isUnanswered(before) ? { before, next } : [];
  });
  // Pages of a slow list follow each other too, but they ask for something new, and come to an end.
  const isEndless = ({ before, next }: (typeof links)[number]): boolean =>
    isUnanswered(next)
      ? !next._faultline && (isSlow(next) || isSlow(before))
      : isSlow(before) && isSlow(next) && questionOf(before) === questionOf(next);
  return links.length * 2 >= calls.length - 1 && links.some(isEndless);
}

function isSlow(entry: HarEntry): boolean {
  return entry.time - heldTimeOf(entry) >= SLOW_MS;
}

function questionOf({ request }: HarEntry): string {
  return JSON.stringify([
    [...new URL(request.url).searchParams].filter((pair) => !pair.some(isFresh)),
    request.postData?.text,
  ]);
}
