import { messageOf } from '../../base/errors.ts';

const CHECK_MS = 1000;
const CHECKS = 30;

/** Whether a `Fetch` command failed because Chrome no longer has the request. */
export function isRequestGone(error: unknown): boolean {
  return /Invalid InterceptionId/.test(messageOf(error));
}

export function isFetchDisabled(error: unknown): boolean {
  return /Fetch domain is not enabled/.test(messageOf(error));
}

export interface WatchedRequest {
  isUnreported(): boolean;
  /** Asks Chrome about the request. */
  isGone(): Promise<boolean>;
  /** Resolves once a report that was merely late would have come. */
  flushEvents(): Promise<unknown>;
  onGone(): void;
}

/**
 * A document that is being replaced sends requests that pause, but whose start and end Chrome never reports.
 * A busy page's report is late, which looks the same, so Chrome is asked whether it still has the request.
 * Gives a function that ends the watch.
 */
export function watchUnreported({ isUnreported, isGone, flushEvents, onGone }: WatchedRequest): () => void {
  let checksLeft = CHECKS;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const needsCheck = (): boolean => checksLeft > 0 && isUnreported();
  const schedule = (): void => {
    if (needsCheck()) timer = setTimeout(check, CHECK_MS);
  };
  const check = async (): Promise<void> => {
    // Asking starts to gather the body of a paused response, which would stall a live stream for good.
    if (needsCheck()) await flushEvents();
    if (needsCheck() && (await isGone()) && needsCheck()) return onGone();
    checksLeft--;
    schedule();
  };
  schedule();
  return () => {
    checksLeft = 0;
    clearTimeout(timer);
  };
}
