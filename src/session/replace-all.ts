/** Every text to be found is at least this long. */
export const SHORTEST = 4;

/**
 * Replaces many texts in one pass, the longest first. A regular expression with thousands of
 * alternatives would try each of them at every character of every body.
 */
export function replacerFor(replacements: ReadonlyMap<string, string>): (text: string) => string {
  const byStart = new Map<number, string[]>();
  const mayStart = new Uint8Array(1 << 16);
  for (const wanted of [...replacements.keys()].sort((one, other) => other.length - one.length)) {
    const key = hashAt(wanted, 0);
    byStart.set(key, [...(byStart.get(key) ?? []), wanted]);
    mayStart[key] = 1;
  }
  return (text) => {
    let result = '';
    let copied = 0;
    for (let index = 0; byStart.size > 0 && index <= text.length - SHORTEST; index++) {
      const key = hashAt(text, index);
      const found = mayStart[key]
        ? byStart.get(key)?.find((wanted) => text.startsWith(wanted, index))
        : undefined;
      if (!found) continue;
      result += text.slice(copied, index) + replacements.get(found);
      copied = index + found.length;
      index = copied - 1;
    }
    return result + text.slice(copied);
  };
}

function hashAt(text: string, index: number): number {
  return (
    (((text.charCodeAt(index) * 31 + text.charCodeAt(index + 1)) * 31 + text.charCodeAt(index + 2)) * 31 +
      text.charCodeAt(index + 3)) &
    0xffff
  );
}
