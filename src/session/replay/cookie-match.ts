import { parseCookie } from 'cookie';
import { headerValue } from '../../rules/headers.ts';
import type { Header } from '../../rules/http.ts';
import type { HarEntry } from '../har.ts';
import { swapsBetween } from './fresh-values.ts';

const cookiesIn = (header = ''): Record<string, string | undefined> =>
  parseCookie(header, { decode: (value) => value });

/**
 * Of recorded requests that are otherwise alike, those that agree with the live one in each of the page's own cookies
 * that tells them apart, such as the chosen currency. `prefix` starts the names of those.
 */
export function withSameCookies(entries: HarEntry[], live: Header[], prefix: string | undefined): HarEntry[] {
  if (!prefix || entries.length < 2) return entries;
  const own = Object.entries(cookiesIn(headerValue(live, 'cookie'))).filter(([name]) =>
    name.startsWith(prefix),
  );
  const recorded =
    own.length > 0 ? entries.map(({ request }) => cookiesIn(headerValue(request.headers, 'cookie'))) : [];
  const telling = own
    .map(([name, value = '']) => ({ name: name.slice(name.indexOf('|') + 1), value }))
    .filter(({ name }) => new Set(recorded.map((cookies) => cookies[name])).size > 1);
  return entries.filter((_, index) =>
    telling.every(({ name, value }) => {
      const was = recorded[index]?.[name];
      return was !== undefined && swapsBetween(was, value);
    }),
  );
}
