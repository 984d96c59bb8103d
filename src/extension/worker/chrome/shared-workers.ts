import type { Targets } from '../../../network/cdp/targets.ts';

/** Chrome tells a tab's debugger nothing of shared workers, so the list of all targets has to be polled. */
export const SHARED_WORKER_POLL_MS = 2000;

/** Whether the site runs a worker that the tab's debugger has not reached. */
export async function hasSharedWorker(site: string, reached: Targets): Promise<boolean> {
  return (await chrome.debugger.getTargets()).some(
    ({ id, type, url }) => type === 'worker' && url.startsWith(`${site}/`) && !reached.includes(id),
  );
}
