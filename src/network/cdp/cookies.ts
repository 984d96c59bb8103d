import { parseSetCookie } from 'cookie';
import type { Protocol } from 'devtools-protocol';
import { logFailure } from '../../base/debug-log.ts';
import { defaultCookiePath } from '../../rules/http.ts';
import type { ProtocolPort } from '../protocol.ts';

type Cookie = Protocol.Network.Cookie;

const SAME_SITE = { strict: 'Strict', lax: 'Lax', none: 'None' } as const;

/** Stores a `Set-Cookie` header as Chrome would if it had come from this URL. False if Chrome refuses it. */
export async function storeCookie(port: ProtocolPort, line: string, url: string): Promise<boolean> {
  const cookie = toCookie(line, url);
  if (!cookie) return false;
  const stored = await port
    .send('Network.setCookie', cookie)
    .catch(logFailure('set a cookie', /Sanitizing|Invalid/));
  return stored?.success ?? false;
}

/** Notes the cookies of a URL. Gives the function that takes back what a response's `Set-Cookie` headers did to them. */
export async function rememberCookies(
  port: ProtocolPort,
  url: string,
): Promise<(lines: string[]) => Promise<void>> {
  const { cookies: before } = await port.send('Network.getCookies', { urls: [url] });
  return async (lines) => {
    for (const { name, domain, path } of lines.flatMap((line) => toCookie(line, url) ?? [])) {
      const host = domain ?? new URL(url).hostname;
      const old = before.find((each) => each.name === name && each.domain === host && each.path === path);
      await (old
        ? putBack(port, old, url)
        : port.send('Network.deleteCookies', { name, domain: host, path }));
    }
  };
}

export function putBack(port: ProtocolPort, cookie: Cookie, url: string): Promise<unknown> {
  const { name, value, domain, path, secure, httpOnly, sameSite, expires, session } = cookie;
  return port.send('Network.setCookie', {
    ...{ name, value, url, path, secure, httpOnly, sameSite },
    // A leading dot marks a cookie that is for subdomains too.
    domain: domain.startsWith('.') ? domain : undefined,
    expires: session ? undefined : expires,
  });
}

/** Nothing if it names a domain that the URL may not set cookies for. */
function toCookie(line: string, url: string): Protocol.Network.SetCookieRequest | undefined {
  const parsed = parseSetCookie(line, { decode: (value) => value });
  const { name, value = '', secure, httpOnly, sameSite, maxAge, expires } = parsed;
  const { hostname, pathname } = new URL(url);
  const domain = parsed.domain?.toLowerCase().replace(/^\.?/, '.');
  if (domain && !`.${hostname}`.endsWith(domain)) return undefined;
  const expiresAt = maxAge === undefined ? expires?.getTime() : Date.now() + 1000 * maxAge;
  return {
    ...{ name, value, url, secure, httpOnly },
    domain: /^[\d.]+$|^[^.]+$/.test(hostname) ? undefined : domain,
    path: parsed.path?.startsWith('/') ? parsed.path : defaultCookiePath(pathname),
    sameSite: typeof sameSite === 'string' ? SAME_SITE[sameSite] : undefined,
    // To the protocol, 0 and less mean no expiry.
    expires: expiresAt === undefined ? undefined : Math.max(1, Math.floor(expiresAt / 1000)),
  };
}
