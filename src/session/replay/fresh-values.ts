import { isNumeric, textOf } from '../../base/long-number.ts';
import { secretsIn } from '../../scenario/secrets.ts';
import { looksRandom } from './looks-random.ts';

/** A part of a recorded value, and what the page has put in its place this time. */
export interface Swap {
  recorded: string;
  live: string;
  kind: 'id' | 'time' | 'secret';
}

export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const FRACTION = /^0\.\d{6,}$/;
/** As `Math.random() * 1e9` gives, but no date. */
const RANDOM_NUMBER = /^(?!(19|20)\d\d[01]\d[0-3]\d$)[1-9]\d{7,8}$/;
const TOKEN = /^eyJ[\w-]+\.[\w-]+\.[\w-]*$/;
const EPOCH = /^(1\d{9})(\d{3}){0,3}(\.\d+)?$/;
const DATE_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]*(Z|[+-]\d\d:?\d\d)?$/;

/** From the widest to the narrowest, what a fresh part may be set off by. */
const SEPARATORS = [/([^\w.:+=/-]+)/, /([=/])/, /([.:+])/, /(_)/, /(-)/];

/** Whether a value looks made for the moment: a random id, or a time. */
export function isFresh(value: unknown): boolean {
  if (typeof value !== 'string' && !isNumeric(value)) return false;
  const text = textOf(value);
  const hasShape = [UUID, FRACTION, TOKEN, EPOCH, DATE_TIME].some((shape) => shape.test(text));
  return hasShape || secretsIn(text).length > 0 || (text.length >= 16 && looksRandom(text));
}

/** In epoch milliseconds. */
export function timeOf(text: string): number {
  const [, seconds, milliseconds] = EPOCH.exec(text) ?? [];
  return seconds ? Number(seconds) * 1000 + Number(milliseconds ?? 0) : Date.parse(text);
}

/** Nothing unless the two are the same but for values that are fresh by their shape. */
export function swapsBetween(recorded: string, live: string, level = 0): Swap[] | undefined {
  if (recorded === live) return [];
  const kind = kindOf(recorded, live);
  // Only the random end of `temp-x7k2m9q4` is fresh, and `draft-x7k2m9q4` is something else.
  const hasPrefix =
    kind === 'id' && !UUID.test(recorded) && [recorded, live].every((text) => /^[a-z]{3,}[-_]/.test(text));
  if (kind && !hasPrefix) return [{ recorded, live, kind }];
  const separator = SEPARATORS[level];
  if (!separator) return undefined;
  const [ours, theirs] = [recorded, live].map((text) => text.split(separator)) as [string[], string[]];
  if (ours.length !== theirs.length) return undefined;
  const swaps: Swap[] = [];
  for (const [index, part] of ours.entries()) {
    const found = swapsBetween(part, theirs[index] ?? '', level + 1);
    if (!found) return undefined;
    swaps.push(...found);
  }
  return swaps;
}

function kindOf(recorded: string, live: string): Swap['kind'] | undefined {
  const both = (shape: RegExp): boolean => shape.test(recorded) && shape.test(live);
  const isRedacted = (text: string): boolean => /^(eyJ[\w.-]*)?redacted-[a-z]+-\d+x$/.test(text);
  if (isRedacted(recorded)) return isRedacted(live) ? undefined : 'secret';
  if (both(TOKEN)) return 'secret';
  if (both(EPOCH) || both(DATE_TIME)) return 'time';
  if (both(UUID) || both(FRACTION)) return 'id';
  // Numbers from one series start alike.
  if (both(RANDOM_NUMBER)) return recorded.slice(0, 3) === live.slice(0, 3) ? undefined : 'id';
  return Math.abs(recorded.length - live.length) <= 2 && looksRandom(recorded, live) ? 'id' : undefined;
}
