import type { Clock } from '../../../network/session/wire.ts';
import { replace, replaceAccessor } from '../../replace.ts';

/** Makes the page tell the recording's time. It runs at the usual speed. Gives the function that sets it again. */
export function shiftClock(start: Clock): (clock: Clock) => void {
  const realNow = Date.now;
  let offset = 0;
  const set = ({ at, since = realNow() }: Clock): void => {
    offset = Math.round(at - since);
  };
  const now = (): number => realNow() + offset;
  set(start);

  replace(Date, 'now', { apply: now });
  replace(globalThis, 'Date', {
    apply: (Native) => new Native(now()).toString(),
    construct: (Native, args, Class) => Reflect.construct(Native, args.length > 0 ? args : [now()], Class),
  });
  Date.prototype.constructor = Date;
  replaceAccessor(Performance.prototype, 'timeOrigin', 'get', {
    apply: (get, self) => Number(get.call(self)) + offset,
  });

  // Given no date, these format the present.
  const { prototype } = Intl.DateTimeFormat;
  const orNow = {
    apply: (format: (date: unknown) => unknown, self: unknown, [date = now()]: unknown[]) =>
      format.call(self, date),
  };
  replace(prototype, 'formatToParts', orNow as ProxyHandler<typeof prototype.formatToParts>);
  replaceAccessor(prototype, 'format', 'get', {
    apply: (get, self) => new Proxy(get.call(self) as (date: unknown) => unknown, orNow),
  });
  shiftTemporal(now);
  return set;
}

function shiftTemporal(now: () => number): void {
  const { Now, Instant } = Reflect.get(globalThis, 'Temporal') ?? {};
  if (!Now) return;
  Now.instant = () => Instant.fromEpochMilliseconds(now());
  Now.zonedDateTimeISO = (zone = Now.timeZoneId()) => Now.instant().toZonedDateTimeISO(zone);
  for (const part of ['DateTime', 'Date', 'Time'])
    Now[`plain${part}ISO`] = (zone?: string) => Now.zonedDateTimeISO(zone)[`toPlain${part}`]();
}
