import type { RequestChanges } from '../network/gate/gated-call.ts';

const BODY_HEADERS = ['content-type', 'content-encoding', 'content-language', 'content-location'];

/** Plain values, since the `fetch` that they go to may be a wrapper of the app's that reads them. */
type PlainCall = [url: string, init: RequestInit];

/** The request with these changes, and the names of the headers that script may not set. */
export async function changeRequest(
  original: Request,
  { url = original.url, method = original.method, headers, body, avoidsCache }: RequestChanges,
  ownText: string | undefined,
): Promise<{ args: PlainCall; refusedHeaders: string[] }> {
  const pairs = headers?.map(({ name, value }): [string, string] => [name, value]);
  const allowed = pairs
    ? new Request(url, { mode: original.mode, headers: pairs }).headers
    : original.headers;
  const init: RequestInit = {
    ...optionsOf(original),
    method,
    headers: Object.fromEntries(allowed),
    // The answer to other headers must neither come from the cache nor stay in it.
    ...((headers || avoidsCache) && { cache: 'no-store' }),
    body: method === 'GET' || method === 'HEAD' ? undefined : (body ?? ownText ?? (await bodyOf(original))),
  };
  const refusedHeaders = (headers ?? []).map(({ name }) => name).filter((name) => !allowed.has(name));
  return { args: [url, init], refusedHeaders };
}

/** The next hop, as the Fetch standard makes it. */
export async function redirectRequest(
  original: Request,
  { status, url }: { status: number; url: string },
): Promise<PlainCall> {
  const becomesGet = status === 303 ? original.method !== 'HEAD' : status < 303 && original.method === 'POST';
  const headers = new Headers(original.headers);
  if (becomesGet) for (const name of BODY_HEADERS) headers.delete(name);
  if (new URL(url).origin !== new URL(original.url).origin) headers.delete('authorization');
  const init = {
    ...optionsOf(original),
    headers: Object.fromEntries(headers),
    ...(!becomesGet && { method: original.method, body: await bodyOf(original) }),
  };
  return [url, init];
}

function optionsOf(request: Request): RequestInit {
  const { mode, credentials, cache, redirect, referrer, referrerPolicy, integrity, keepalive, signal } =
    request;
  return { mode, credentials, cache, redirect, referrer, referrerPolicy, integrity, keepalive, signal };
}

async function bodyOf(request: Request): Promise<ArrayBuffer | undefined> {
  return request.body ? request.clone().arrayBuffer() : undefined;
}
