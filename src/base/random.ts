export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

export function isRandomId(id: string): boolean {
  return /^[\da-f]{12}$/.test(id);
}

/** The nth number in [0, 1) of a seed's sequence. It has no state, so a counter is all that needs saving. */
export function seededRandom(seed: number, nth: number): number {
  return scramble(scramble(seed) + Math.imul(nth + 1, 0x9e3779b9)) / 2 ** 32;
}

/** MurmurHash3's 32-bit finaliser. */
function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}
