// The browser takes a call as it is when it is made. The app may reuse its parts while the call waits.

export function snapshotBody<Body>(body: Body): Body {
  if (body instanceof URLSearchParams) return new URLSearchParams(body) as Body;
  if (body instanceof ArrayBuffer || ArrayBuffer.isView(body)) return structuredClone(body);
  if (!(body instanceof FormData)) return body;
  const copy = new FormData();
  for (const [name, value] of body) copy.append(name, value);
  return copy as Body;
}

/** Each part keeps its kind, which a wrapper of the app's may count on. */
export function snapshotOptions(init: RequestInit): RequestInit {
  // A copy would lose what it inherits.
  if (Object.getPrototypeOf(init) !== Object.prototype) return init;
  const { headers, body } = init;
  const isPlain = headers && !(Symbol.iterator in headers);
  return {
    ...init,
    ...(isPlain && { headers: { ...headers } }),
    ...(headers instanceof Headers && { headers: new Headers(headers) }),
    ...(body && { body: snapshotBody(body) }),
  };
}
