import { fromPrivateCookies, toPrivateCookie } from '../../../network/session/private-cookies.ts';
import { defaultCookiePath } from '../../../rules/http.ts';
import { replaceAccessor } from '../../replace.ts';

type Query = string | { name?: string } | undefined;

export function makeCookiesPrivate(prefix: string): void {
  const pathname = (): string => location.pathname.replace(/^(?!\/).*/, '/');
  replaceAccessor(Document.prototype, 'cookie', 'get', {
    apply: (get, self) => fromPrivateCookies(String(get.call(self)), prefix, pathname()).join('; '),
  });
  replaceAccessor(Document.prototype, 'cookie', 'set', {
    apply: (set, self, [line]) =>
      set.call(
        self,
        toPrivateCookie(String(line), {
          prefix,
          defaultPath: defaultCookiePath(pathname()),
          now: Date.now(),
        }),
      ),
  });
  if (globalThis.CookieStore) Object.assign(CookieStore.prototype, THROUGH_DOCUMENT);
}

function find(query: Query): { name: string; value: string }[] {
  const wanted = typeof query === 'string' ? query : query?.name;
  return document.cookie
    .split('; ')
    .filter(Boolean)
    .map((pair) => ({ name: pair.slice(0, pair.indexOf('=')), value: pair.slice(pair.indexOf('=') + 1) }))
    .filter(({ name }) => name === (wanted ?? name));
}

function write({ name, value = '', path = '/', expires }: Partial<CookieInit>): void {
  const ending = typeof expires === 'number' ? `; Expires=${new Date(expires).toUTCString()}` : '';
  // biome-ignore lint/suspicious/noDocumentCookie: this is what stands in for the other way
  document.cookie = `${name}=${value}; Path=${path}${ending}`;
}

const THROUGH_DOCUMENT = {
  get: async (query: Query) => find(query)[0] ?? null,
  getAll: async (query: Query) => find(query),
  set: async (cookie: string | CookieInit, value?: string) =>
    write(typeof cookie === 'string' ? { name: cookie, value } : cookie),
  delete: async (cookie: string | CookieInit) =>
    write({ ...(typeof cookie === 'string' ? { name: cookie } : cookie), expires: 0 }),
};
