import browser from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { within } from '../../../base/timers.ts';

export const SERVICE_WORKER_READY = 'faultline:service-worker-ready';

/** A page stopped at a breakpoint runs no script. */
const ANSWER_MS = 1000;

/** Whether a service worker serves any of the tab's frames now. One that starts later sends `SERVICE_WORKER_READY`. */
export async function watchForServiceWorker(tabId: number): Promise<boolean> {
  const injection = browser.scripting.executeScript({
    target: { tabId, allFrames: true },
    injectImmediately: true,
    func: inFrame,
    args: [SERVICE_WORKER_READY],
  });
  // Error pages and Chrome's own pages take no script, and have no worker of the site's.
  const frames = await within(
    ANSWER_MS,
    injection.catch(
      logFailure('look for a service worker', /error page|Cannot access|was removed|No (tab|frame) with id/),
    ),
  );
  return frames?.some(({ result }) => result === true) ?? false;
}

/** Runs in the extension's isolated world, where the page cannot see it. */
function inFrame(message: string): boolean {
  try {
    // Each world has its own handler, so this replaces only an earlier one of ours.
    navigator.serviceWorker.oncontrollerchange = () => void chrome.runtime.sendMessage(message);
    return navigator.serviceWorker.controller !== null;
  } catch (error) {
    // Insecure and sandboxed frames have no service workers.
    if (error instanceof TypeError || error instanceof DOMException) return false;
    throw error;
  }
}
