/** Names the type of an object that keeps its content out of its fields, as a `RegExp`, a `URL` or a `Map` does. */
export function opaqueTypeOf(value: unknown): string | undefined {
  if (Object(value) !== value || Array.isArray(value)) return undefined;
  // Unlike `instanceof`, this also knows the objects of another realm, such as Jest's.
  const type = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return type !== 'Object' && Object.keys(Object(value)).length === 0 ? type : undefined;
}
