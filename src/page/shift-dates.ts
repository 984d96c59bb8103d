import { replace, replaceAccessor } from './replace.ts';

/** Moves every date that the page can ask for by an offset in milliseconds, which may change. */
export function shiftDates(offset: () => number): void {
  const realNow = Date.now;
  const now = (): number => realNow() + offset();
  replace(Date, 'now', { apply: now });
  replace(globalThis, 'Date', {
    apply: (Native) => new Native(now()).toString(),
    construct: (Native, args, Class) => Reflect.construct(Native, args.length > 0 ? args : [now()], Class),
  });
  Date.prototype.constructor = Date;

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
}

function shiftTemporal(now: () => number): void {
  const { Now, Instant } = Reflect.get(globalThis, 'Temporal') ?? {};
  if (!Now) return;
  Now.instant = () => Instant.fromEpochMilliseconds(now());
  Now.zonedDateTimeISO = (zone = Now.timeZoneId()) => Now.instant().toZonedDateTimeISO(zone);
  for (const part of ['DateTime', 'Date', 'Time'])
    Now[`plain${part}ISO`] = (zone?: string) => Now.zonedDateTimeISO(zone)[`toPlain${part}`]();
}
