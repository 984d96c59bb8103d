import { withoutHeaders } from '../rules/headers.ts';
import { type Header, type HttpRequest, withoutFragment } from '../rules/http.ts';

/** The client sets these by itself, and copies of them would go wrong. */
const TRANSPORT_HEADERS = ['host', 'content-length', 'connection', 'accept-encoding'];
const SET_BY_BROWSER = /^(cookie|origin|referer|user-agent|priority|sec-.*)$/i;

export function ownHeaders(headers: readonly Header[]): Header[] {
  return withoutHeaders(headers, TRANSPORT_HEADERS).filter(({ name }) => !name.startsWith(':'));
}

/** Chrome reports bodies as text, and leaves the files out of an upload. */
export function hasLossyBody({ body }: HttpRequest): boolean {
  return body !== undefined && /[\0\uFFFD]|^content-disposition:.*filename=/im.test(body);
}

/** A command for bash or zsh. */
export function toCurl(request: HttpRequest): string {
  const { url, method, headers } = request;
  const body = hasLossyBody(request) ? undefined : request.body;
  const methodFlag = method === 'HEAD' ? '--head' : `-X ${shellQuote(method)}`;
  return [
    `curl --globoff --compressed --url ${shellQuote(withoutFragment(url))}`,
    ...(method === (body ? 'POST' : 'GET') ? [] : [methodFlag]),
    ...ownHeaders(headers).map(
      ({ name, value }) => `-H ${shellQuote(value ? `${name}: ${value}` : `${name};`)}`,
    ),
    ...(body ? [`--data-raw ${shellQuote(body)}`] : []),
  ].join(' \\\n  ');
}

export function toFetch(request: HttpRequest): string {
  const headers = ownHeaders(request.headers);
  const init = {
    method: request.method,
    headers: Object.fromEntries(
      headers.filter(({ name }) => !SET_BY_BROWSER.test(name)).map(({ name, value }) => [name, value]),
    ),
    body: (!hasLossyBody(request) && request.body) || undefined,
    credentials: headers.some(({ name }) => /^cookie$/i.test(name)) ? 'include' : undefined,
  };
  return `await fetch(${JSON.stringify(request.url)}, ${JSON.stringify(init, null, 2)});`;
}

export function shellQuote(text: string): string {
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", `'\\''`)}'`;
  // A terminal would act on a pasted control character, so these go as escapes.
  const toEscapes = (character: string): string =>
    Array.from(
      new TextEncoder().encode(character),
      (byte) => `\\x${byte.toString(16).padStart(2, '0')}`,
    ).join('');
  return `$'${text.replace(/[\p{Cc}\\'!]/gu, toEscapes)}'`;
}
