import type { Tab } from '../tab/tab.ts';

/** Chrome tells a tab's debugger nothing of shared workers, so the list of all targets has to be polled. */
const POLL_MS = 2000;

/** Keeps `tab.hasSharedWorker` true to the facts, until the returned function is called. */
export function watchForSharedWorkers(tab: Tab): () => void {
  const timer = setInterval(async () => {
    const { armedSite } = tab.choices;
    const reached = tab.engine.connection?.targets;
    const targets = armedSite && reached ? await chrome.debugger.getTargets() : [];
    const found = targets.some(
      ({ id, type, url }) => type === 'worker' && url.startsWith(`${armedSite}/`) && !reached?.includes(id),
    );
    if (found === tab.hasSharedWorker) return;
    tab.hasSharedWorker = found;
    tab.changed.emit();
  }, POLL_MS);
  return () => clearInterval(timer);
}
