import { replace, replaceAccessor } from '../../../page/replace.ts';
import { shiftDates } from '../../../page/shift-dates.ts';

/**
 * Moves all that tells the time by what has been skipped. It never stands still, or a loop that waits for a date would
 * never end. Libraries compare these with each other: Vue 2 drops an event that seems older than its listener.
 */
export function shiftTime(skipped: () => number): void {
  const later = {
    apply(read: (...args: never[]) => unknown, self: unknown): unknown {
      const time = read.call(self);
      return typeof time === 'number' ? time + skipped() : time;
    },
  };
  shiftDates(() => Math.round(skipped()));
  replace(Performance.prototype, 'now', later);
  replaceAccessor(Event.prototype, 'timeStamp', 'get', later);
  if (!globalThis.document) return;
  replaceAccessor(AnimationTimeline.prototype, 'currentTime', 'get', later);
  replaceAccessor(Animation.prototype, 'startTime', 'get', later);
  replaceAccessor(Animation.prototype, 'startTime', 'set', {
    apply: (set, self, [time]) => set.call(self, typeof time === 'number' ? time - skipped() : time),
  });
}
