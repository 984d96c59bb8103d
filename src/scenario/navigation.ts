import { until } from '../base/until.ts';
import type { HeldRequests } from '../network/held-requests.ts';
import { waitWhile, whenIdle } from '../network/idle.ts';
import { describeRequest, type HttpRequest } from '../rules/http.ts';
import type { Driver } from './driver.ts';

/** A router that has asked the network for nothing for this long is taken to be done. */
const ROUTER_QUIET_MS = 1000;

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
  move: (signal: AbortSignal) => Promise<Result>,
): Promise<Result | undefined> {
  const earlier = new Set(held.list());
  const done = new AbortController();
  const findNew = (): object | undefined => held.list().find((each) => !earlier.has(each));
  const over = AbortSignal.any([signal, done.signal]);
  try {
    return await Promise.race([move(over), until(findNew, held.changed, over).then(() => undefined)]);
  } finally {
    done.abort();
  }
}

/**
 * A router may return at once and change the address when it has fetched the page, as Next.js's does. Call this before
 * asking it. What it gives waits for the move, and warns if none comes, as when a guard refuses it.
 */
export function expectMove(driver: Driver, url: string): (signal: AbortSignal) => Promise<void> {
  const from = withoutScenario(driver.urlOf({}));
  const isStill = (): boolean => withoutScenario(driver.urlOf({})) === from;
  // A long poll from before is no sign that the router is at work.
  const earlier = new Set(driver.traffic.busy().map(describeRequest));
  const isNew = (request: HttpRequest): boolean => !earlier.has(describeRequest(request));
  return async (signal) => {
    await driver.flush();
    if (withoutScenario(new URL(url, from).href) === from) return;
    await Promise.race([
      waitWhile(isStill, signal),
      whenIdle(driver.traffic, signal, ROUTER_QUIET_MS, isNew),
    ]);
    if (isStill())
      driver.pipeline.warnings.add(`The app’s router was asked for ${url}, but the address stayed ${from}.`);
  };
}

/** A link keeps its own parameter in the address, wherever the app goes. */
function withoutScenario(address: string): string {
  const url = new URL(address);
  url.searchParams.delete('scenario');
  return url.href;
}
