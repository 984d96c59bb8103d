import { replace } from '../../page/replace.ts';
import { replaceAddress, withAddress } from './link-address.ts';

/** Keeps `?scenario=` in the address bar wherever the app's router goes, until the signal aborts. */
export function keepAddress(address: string, signal: AbortSignal): void {
  const restore = (): void => {
    if (!signal.aborted && new URLSearchParams(location.search).get('scenario') !== address)
      replaceAddress(withAddress(location.href, address));
  };
  restore();
  // Any sooner, the change would abort a navigation that the app has intercepted.
  if ('navigation' in globalThis) return navigation.addEventListener('navigatesuccess', restore, { signal });

  addEventListener('popstate', restore, { signal });
  for (const method of ['pushState', 'replaceState'] as const) {
    replace(history, method, {
      apply(native, self, args) {
        queueMicrotask(restore);
        return Reflect.apply(native, self, args);
      },
    });
  }
}
