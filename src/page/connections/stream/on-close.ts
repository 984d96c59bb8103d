import { replace } from '../../replace.ts';

const listeners = new Map<EventSource, () => void>();
let undo: (() => void) | undefined;

/** Hears the app close a source, until the signal aborts. It wraps the class's method, which `super.close()` calls too. */
export function onClose(source: EventSource, listener: () => void, signal: AbortSignal): void {
  undo ??= replace(EventSource.prototype, 'close', {
    apply(close, closed: EventSource) {
      close.call(closed);
      listeners.get(closed)?.();
    },
  });
  listeners.set(source, listener);
  signal.addEventListener('abort', () => {
    listeners.delete(source);
    if (listeners.size > 0) return;
    undo?.();
    undo = undefined;
  });
}
