import { sleep } from '../../base/timers.ts';
import type { FrameScript } from './frame-scripts.ts';

/**
 * Chrome does not say which requests have `keepalive`, so they are known by outliving their page. In the
 * back-forward cache all of a page's requests would, unless the page stops them as it is frozen.
 */
export const STOP_WHEN_CACHED: FrameScript = {
  worldName: 'Faultline cache',
  source:
    'onpagehide = ({ persisted }) => { document.onfreeze = persisted ? () => { document.onfreeze = null; stop() } : null }',
  undo: 'onpagehide = null',
};

/** Chrome drops a page's requests about 30 ms after the next page has come, and far later on a busy machine. */
const FIRST_CHECKS_MS = [0, 20, 40, 80, 160, 300];
const LATE_CHECKS_MS = [500, 1000, 2000, 4000];

export interface LeftRequest {
  isWaiting(): boolean;
  /** Asks Chrome about the request. */
  isGone(): Promise<boolean>;
  onGone(): void;
}

/** Watches a waiting request whose page has gone. Resolves once it has ended too, or seems to live on. */
export async function watchLeftBehind(request: LeftRequest): Promise<void> {
  await check(request, FIRST_CHECKS_MS);
  void check(request, LATE_CHECKS_MS);
}

async function check({ isWaiting, isGone, onGone }: LeftRequest, pauses: number[]): Promise<void> {
  for (const ms of pauses) {
    if (!isWaiting()) return;
    await sleep(ms);
    if (isWaiting() && (await isGone()) && isWaiting()) return onGone();
  }
}
