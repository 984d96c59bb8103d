import { on } from './events.ts';
import { last, send } from './outbox.ts';
import { placeOf } from './selectors.ts';

/** A scroll this soon after a wheel, a touch or a key is the user's, and any other is the app's. */
const SCROLL_WINDOW_MS = 1000;

let scrollsUntil = 0;

export function watchScrolling(): void {
  for (const type of ['wheel', 'touchmove', 'keydown', 'pointerdown'] as const) {
    on(type, () => {
      scrollsUntil = Date.now() + SCROLL_WINDOW_MS;
    });
  }
  on('scroll', (_event, element) => {
    if (Date.now() > scrollsUntil) return;
    const before = last?.element === element && last.command.type === 'scroll' ? last : undefined;
    const place = before?.command.type === 'scroll' ? before.command : placeOf(element);
    const selectors = element === document.documentElement ? undefined : place.selectors;
    const [x, y] = [Math.round(element.scrollLeft), Math.round(element.scrollTop)];
    send({ command: { type: 'scroll', frame: place.frame, selectors, x, y }, element }, before);
  });
}
