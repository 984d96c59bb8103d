// A replay's cookies lie in the browser's jar beside the user's, under other names, so that neither replaces the other.

export const REPLAY_PREFIX = 'faultline-replay.';

export interface CookieContext {
  prefix: string;
  /** The path of a cookie that names none. */
  defaultPath: string;
  /** By the replay's clock. */
  now: number;
}

/** Each has the path `/`, so that any page can remove it, and its own path in its name. */
export function toPrivateCookie(line: string, { prefix, defaultPath, now }: CookieContext): string {
  const [pair = '', ...attributes] = line.split(';').map((part) => part.trim());
  const attribute = (name: string): string | undefined =>
    attributes.findLast((each) => each.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
  const path = attribute('path')?.match(/^\/.*/)?.[0] ?? defaultPath;
  const maxAge = Number(attribute('max-age') ?? (Date.parse(attribute('expires') ?? '') - now) / 1000);
  return [
    `${prefix}${encodeURIComponent(path)}|${pair.includes('=') ? pair : `=${pair}`}`,
    'Path=/',
    // Any other ends with the browser, so that a crash leaves none behind for long.
    ...(maxAge <= 0 ? ['Max-Age=0'] : []),
    ...attributes.filter((each) => /^(samesite=|secure$)/i.test(each)),
  ].join('; ');
}

/** The replay's cookies among all of a document's, as that document would see them. */
export function fromPrivateCookies(all: string, prefix: string, pathname: string): string[] {
  return all.split('; ').flatMap((stored) => {
    const [, path, pair = ''] =
      (stored.startsWith(prefix) && stored.slice(prefix.length).match(/^([^|]*)\|=?(.*)$/)) || [];
    return path && `${pathname}/`.startsWith(decodeURIComponent(path).replace(/\/?$/, '/')) ? pair : [];
  });
}
