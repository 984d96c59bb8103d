type AnyFunction = (...args: never[]) => unknown;

/**
 * Puts a proxy in the place of a built-in function, so that its name, length and prototype stay the same.
 * Gives the function that undoes it, unless the app has wrapped the proxy since.
 */
export function replace<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  handler: ProxyHandler<Owner[Key] & (AnyFunction | object)>,
): () => void {
  const original = owner[key] as Owner[Key] & object;
  const proxy = new Proxy(original, handler);
  owner[key] = proxy;
  return () => {
    if (owner[key] === proxy) owner[key] = original;
  };
}

/** The same for the getter or the setter of a built-in property. */
export function replaceAccessor(
  owner: object,
  key: string,
  half: 'get' | 'set',
  handler: ProxyHandler<(...args: unknown[]) => unknown>,
): () => void {
  const current = (): ((...args: unknown[]) => unknown) | undefined =>
    Object.getOwnPropertyDescriptor(owner, key)?.[half];
  const original = current();
  const proxy = original && new Proxy(original, handler);
  if (proxy) Object.defineProperty(owner, key, { [half]: proxy });
  return () => {
    if (proxy && current() === proxy) Object.defineProperty(owner, key, { [half]: original });
  };
}

/** Hides an object's built-in properties behind these. Gives the function that undoes it. */
export function shadow(object: object, properties: object): () => void {
  const descriptors = Object.entries(Object.getOwnPropertyDescriptors(properties));
  for (const [name, descriptor] of descriptors)
    Object.defineProperty(object, name, { ...descriptor, enumerable: false });
  return () => {
    for (const [name] of descriptors) Reflect.deleteProperty(object, name);
  };
}
