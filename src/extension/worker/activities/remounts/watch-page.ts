/** The user's input, a new address, or the share of what the page showed that has been removed at once. */
export type PageChange = { kind: 'input' | 'move' } | { kind: 'removal'; share: number };

export interface PageWatch {
  /** Resolves with the changes since the last call as soon as there are any, or after a while. Nothing once it has stopped. */
  next(): Promise<PageChange[] | undefined>;
  stop(): void;
}

/** Runs in the page, so it can use nothing from outside itself. */
export function watchPage(): PageWatch {
  const SAMPLE_SIZE = 200;
  const SAMPLE_EVERY_MS = 250;
  const MOST_CHANGES = 100;
  const POLL_MS = 20_000;
  const stopped = new AbortController();
  const changes: PageChange[] = [];
  let wake: (() => void) | undefined;
  let sample: Element[] = [];
  let address = location.href;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let pollTimer: ReturnType<typeof setTimeout> | undefined;

  const add = (change: PageChange): void => {
    if (changes.push(change) > MOST_CHANGES) changes.shift();
    wake?.();
  };
  // Containers outlast a remount, so only the innermost elements that show something count.
  const takeSample = (): void => {
    clearTimeout(timer);
    timer = undefined;
    const shown = [...document.querySelectorAll('body :not(script, style, noscript, template)')].filter(
      (element) =>
        !element.firstElementChild && (element.firstChild || element.matches('input, textarea, img, canvas')),
    );
    sample = shown.filter((_, index) => index % Math.ceil(shown.length / SAMPLE_SIZE) === 0);
  };
  const observer = new MutationObserver(() => {
    if (address !== location.href) add({ kind: 'move' });
    address = location.href;
    const share = sample.filter(({ isConnected }) => !isConnected).length / sample.length;
    if (share > 0.5) add({ kind: 'removal', share });
    if (share > 0.5 || sample.length === 0) takeSample();
    else timer ??= setTimeout(takeSample, SAMPLE_EVERY_MS);
  });

  takeSample();
  observer.observe(document, { childList: true, subtree: true });
  for (const type of ['pointerdown', 'pointerup', 'keydown'])
    addEventListener(type, () => add({ kind: 'input' }), { capture: true, signal: stopped.signal });
  const stop = (): void => {
    stopped.abort();
    observer.disconnect();
    clearTimeout(timer);
    wake?.();
  };
  const next = async (): Promise<PageChange[] | undefined> => {
    clearTimeout(pollTimer);
    if (changes.length === 0 && !stopped.signal.aborted) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        pollTimer = setTimeout(resolve, POLL_MS);
      });
    }
    clearTimeout(pollTimer);
    if (stopped.signal.aborted) return undefined;
    // If no call follows, the debugger is gone.
    pollTimer = setTimeout(stop, POLL_MS);
    return changes.splice(0);
  };
  return { next, stop };
}
