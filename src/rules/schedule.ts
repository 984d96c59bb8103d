import type { When } from './rule.ts';

export interface Counter {
  /** Matching requests that reached the rule. */
  seen: number;
  /** Those that it fired on. */
  hits: number;
}

export function isSpent(when: When | undefined, { hits }: Counter): boolean {
  return when?.times !== undefined && hits >= when.times;
}

/** Why the schedule lets the next request pass, or nothing if the rule is due. */
export function reasonToPass(when: When | undefined, counter: Counter): string | undefined {
  if (!when) return undefined;
  const { skip = 0, probability = 1, seed = 0 } = when;
  if (counter.seen < skip) return `skip: this was call ${counter.seen + 1}, and the first ${skip} pass`;
  if (isSpent(when, counter)) return `times: it had already fired ${counter.hits} of ${when.times}`;
  if (seededRandom(seed, counter.seen) >= probability) return 'probability: chance let this call pass';
  return undefined;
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
