import { isJsonObject, tryParseJson } from '../../base/json.ts';
import { UUID } from '../replay/fresh-values.ts';
import { looksRandom } from '../replay/looks-random.ts';

const WORD = String.raw`(?:[A-Z]{0,4}[a-z]{1,24}|[A-Z]{1,14}|\d?[A-Z]{2}\d?|OAuth2)`;
const WORDS = new RegExp(`^${WORD}(?:['/-]${WORD}){0,2}(?:\\(s\\))?[.:!?]{0,3}$`);

/** Long, unbroken, and not a plain word. */
export function isTokenLike(value: string): boolean {
  return value.length >= 8 && !/\s/.test(value) && (/\d/.test(value) || value.length >= 20);
}

/** Whether it reads as words for people, as a translation under the key `session` does. */
export function isLabel(value: string): boolean {
  if (/\s|\{\{|^\w+\(.*\)$|^[^\d]*[^\0-~][^\d]*$/.test(value)) return true;
  return WORDS.test(value) && (/^[A-Z]+(-[A-Z])?[a-z]/.test(value) || value.length <= 12);
}

export function isTime(value: string): boolean {
  return /^1\d{9}(\d{3})?$|^\d{4}-\d\d-\d\d([T ][\d:.%A]+Z?)?$/.test(value);
}

/** Whether a value is likely to be a secret under any name: a part of it is random, or says so. */
export function isOpaque(value: string): boolean {
  if (!/^[\w+=~-][\w.+/=~|%:-]{11,4000}$/.test(value) || UUID.test(value) || value.includes('://'))
    return false;
  const isRandom = (part: string): boolean => part.length >= 10 && looksRandom(part);
  return /s[e3]cr[e3]t|token|passw/i.test(value)
    ? /\d/.test(value) || value.length >= 20
    : value.split(/[.|:]|%[\dA-F]{2}/).some((part) => isRandom(part) || part.split(/[-_]/).some(isRandom));
}

/** The JSON in a value that has parts, percent-encoded or not. The app reads those, so each is looked at by itself. */
export function jsonIn(value: string): string | undefined {
  const text = /^(j%3A)?%(7B|5B)/i.test(value)
    ? (new URLSearchParams(`v=${value}`).get('v') ?? '').replace(/^j:/, '')
    : value;
  const json = /^[[{]/.test(text) ? tryParseJson(text) : undefined;
  return Array.isArray(json) || isJsonObject(json) ? text : undefined;
}
