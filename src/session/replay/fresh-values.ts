import { isNumeric, textOf } from '../../base/long-number.ts';
import { secretsIn } from '../../scenario/secrets.ts';

/** A part of a recorded value, and what the page has put in its place this time. */
export interface Swap {
  recorded: string;
  live: string;
  kind: 'id' | 'time' | 'secret';
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const FRACTION = /^0\.\d{6,}$/;
const TOKEN = /^eyJ[\w-]+\.[\w-]+\.[\w-]*$/;
const EPOCH = /^(1\d{9})(\d{3}){0,3}(\.\d+)?$/;
const DATE_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]*(Z|[+-]\d\d:?\d\d)?$/;

/** From the widest to the narrowest, what a fresh part may be set off by. */
const SEPARATORS = [/([^\w.:+=/-]+)/, /([=/])/, /([.:+])/, /(_)/, /(-)/];

/** Pairs of letters that words hardly ever have. */
const UNSPEAKABLE =
  /q[^u]|[jvxz][^aeiouy]|[^aeiouyn][jqxz]|[bcfghkmpw][bdfgkmpvw]|[^aeiouy]{4}|[aeiouy]{3}|[iuy]{2}/;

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
  const hasWords =
    kind === 'id' &&
    /^[a-z]{2,}[-_]/i.test(recorded) &&
    /^[a-z]{2,}[-_]/i.test(live) &&
    recorded.search(/[-_]/) === live.search(/[-_]/);
  if (kind && (!hasWords || UUID.test(recorded))) return [{ recorded, live, kind }];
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
  // One of the two is enough, since chance makes some ids look like words.
  const areAlike = both(/^[\w+/=-]{5,}$/) && Math.abs(recorded.length - live.length) <= 2;
  return areAlike && [recorded, live].some(looksRandom) && ![recorded, live].some(isPlain) ? 'id' : undefined;
}

/** A short word or a number. */
function isPlain(text: string): boolean {
  return /^(\d{1,7}|[a-z]{1,7})$/i.test(text) && speakableShareOf(text) === 1;
}

function looksRandom(text: string): boolean {
  if (!/^[\w+/=-]+$/.test(text) || /^[\d_-]+$/.test(text)) return false;
  const turns = text.match(/\d(?=[a-z])|[a-z](?=\d)/gi)?.length ?? 0;
  if (/^[\da-f]{8,}$/i.test(text) && turns >= 2) return true;
  // A code such as `SKU10001` or `INV-2024-07` turns from letters to digits once.
  const isCode = /^[A-Z\d_-]+$/.test(text) || /^[a-z]{1,4}[-_]?\d+$/i.test(text);
  if (turns < (isCode ? 3 : text.length < 10 ? 2 : 0)) return false;
  return speakableShareOf(text) < 0.6;
}

/** How much of it is words, or numbers that stand by themselves. */
function speakableShareOf(text: string): number {
  const words = (text.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [])
    .map((word) => word.toLowerCase())
    .filter(
      (word) => word.length >= 3 && /[aeiouy]/.test(word) && !(word.length < 12 && UNSPEAKABLE.test(word)),
    );
  const rest = text.match(/(?<![a-z\d])(\d+|[a-z]{1,2})(?![a-z\d])|[-_/]/gi) ?? [];
  return [...words, ...rest].join('').length / text.length;
}
