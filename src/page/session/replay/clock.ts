import type { Clock } from '../../../network/session/wire.ts';
import { replaceAccessor } from '../../replace.ts';
import { shiftDates } from '../../shift-dates.ts';

/** Makes the page tell the recording's time. It runs at the usual speed. Gives the function that sets it again. */
export function shiftClock(start: Clock): (clock: Clock) => void {
  const realNow = Date.now;
  let offset = 0;
  const set = ({ at, since = realNow() }: Clock): void => {
    offset = Math.round(at - since);
  };
  set(start);
  shiftDates(() => offset);
  replaceAccessor(Performance.prototype, 'timeOrigin', 'get', {
    apply: (get, self) => Number(get.call(self)) + offset,
  });
  return set;
}
