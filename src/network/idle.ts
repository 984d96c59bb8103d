import { sleep } from '../base/timers.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { Traffic } from './traffic.ts';

const QUIET_MS = 250;
/** A body ends, or turns out to be a stream, without an event. */
const RECHECK_MS = 20;

/** Resolves when it holds no longer, and rejects when the signal aborts. */
export async function waitWhile(holds: () => boolean, signal: AbortSignal): Promise<void> {
  while (holds()) {
    await sleep(RECHECK_MS, signal);
    signal.throwIfAborted();
  }
}

/** Resolves once no request that counts has been under way for `quietMs`. */
export async function whenIdle(
  traffic: Traffic,
  signal: AbortSignal,
  quietMs = QUIET_MS,
  counts: (request: HttpRequest) => boolean = () => true,
): Promise<void> {
  let lastActive = Date.now();
  const stop = traffic.events.on(({ request }) => {
    if (counts(request)) lastActive = Date.now();
  });
  try {
    for (;;) {
      signal.throwIfAborted();
      if (traffic.busy().some(counts)) lastActive = Date.now();
      else if (Date.now() - lastActive >= quietMs) return;
      await sleep(RECHECK_MS, signal);
    }
  } finally {
    stop();
  }
}
