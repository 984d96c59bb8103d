import { seededRandom } from '../base/random.ts';
import type { When } from './rule.ts';

export interface Counter {
  /** Matching requests or messages that reached the rule. */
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
