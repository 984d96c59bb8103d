import type { RequestChanges } from '../network/gate/gated-call.ts';

const BODY_HEADERS = ['content-type', 'content-encoding', 'content-language', 'content-location'];

/** The request with these changes, and the names of the headers that script may not set. */
export async function changeRequest(
  original: Request,
  { url = original.url, method = original.method, headers, body, avoidsCache }: RequestChanges,
): Promise<{ request: Request; refusedHeaders: string[] }> {
  const isMoved = url !== original.url;
  const takesBody = method !== 'GET' && method !== 'HEAD';
  const init: RequestInit = {
    ...optionsOf(original),
    method,
    headers: headers?.map(({ name, value }) => [name, value]) ?? original.headers,
    // The answer to other headers must neither come from the cache nor stay in it.
    ...((headers || avoidsCache) && { cache: 'no-store' }),
    body: takesBody ? (body ?? (isMoved ? await bodyOf(original) : undefined)) : undefined,
  };
  // The original stays whole, since a redirect may need its body again.
  const request = new Request(isMoved || !takesBody ? url : original.clone(), init);
  const refusedHeaders = (headers ?? []).map(({ name }) => name).filter((name) => !request.headers.has(name));
  return { request, refusedHeaders };
}

/** The next hop, as the Fetch standard makes it. */
export async function redirectRequest(
  original: Request,
  { status, url }: { status: number; url: string },
): Promise<Request> {
  const becomesGet = status === 303 ? original.method !== 'HEAD' : status < 303 && original.method === 'POST';
  const headers = new Headers(original.headers);
  if (becomesGet) for (const name of BODY_HEADERS) headers.delete(name);
  if (new URL(url).origin !== new URL(original.url).origin) headers.delete('authorization');
  return new Request(url, {
    ...optionsOf(original),
    headers,
    ...(!becomesGet && { method: original.method, body: await bodyOf(original) }),
  });
}

function optionsOf(request: Request): RequestInit {
  const { mode, credentials, cache, redirect, referrer, referrerPolicy, integrity, keepalive, signal } =
    request;
  return { mode, credentials, cache, redirect, referrer, referrerPolicy, integrity, keepalive, signal };
}

async function bodyOf(request: Request): Promise<ArrayBuffer | undefined> {
  return request.body ? request.clone().arrayBuffer() : undefined;
}
