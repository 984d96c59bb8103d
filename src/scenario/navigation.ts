import { until } from '../base/until.ts';
import type { HeldRequests } from '../network/held-requests.ts';

/** Whether a `navigate` command is more than a plain GET. An empty body counts, since it makes the request a POST. */
export function hasCustomRequest({
  method,
  headers,
  body,
}: {
  method?: unknown;
  headers?: unknown;
  body?: unknown;
}): boolean {
  return method !== undefined || headers !== undefined || body !== undefined;
}

/**
 * Gives what `move` does, or nothing once a rule holds a new request. A router may wait for the next page's data, and
 * that wait is the state that was asked for.
 */
export async function unlessHeld<Result>(
  held: HeldRequests,
  signal: AbortSignal,
  move: () => Promise<Result>,
): Promise<Result | undefined> {
  const earlier = new Set(held.list());
  const done = new AbortController();
  const findNew = (): object | undefined => held.list().find((each) => !earlier.has(each));
  try {
    return await Promise.race([
      move(),
      until(findNew, held.changed, AbortSignal.any([signal, done.signal])).then(() => undefined),
    ]);
  } finally {
    done.abort();
  }
}
