import { isJsonObject, tryParseJson } from '../../base/json.ts';
import { UUID } from '../replay/fresh-values.ts';

const WORD = String.raw`(?:[A-Z]{0,4}[a-z]{1,24}|[A-Z]{1,14}|\d?[A-Z]{2}\d?|OAuth2)`;
const WORDS = new RegExp(`^${WORD}(?:['/-]${WORD}){0,2}(?:\\(s\\))?[.:!?]{0,3}$`);

/** Long, unbroken, and not a plain word. */
export function isTokenLike(value: string): boolean {
  return value.length >= 8 && !/\s/.test(value) && (/\d/.test(value) || value.length >= 20);
}

/** Whether it reads as words for people, as a translation under the key `session` does. */
export function isLabel(value: string): boolean {
  if (/\s|\{\{|^[^\d]*[^\0-~][^\d]*$/.test(value)) return true;
  return WORDS.test(value) && (/^[A-Z]+(-[A-Z])?[a-z]/.test(value) || value.length <= 12);
}

/** Whether a stored value is likely to be a secret, even under a name that gives no hint. */
export function isOpaque(value: string): boolean {
  const isMixed = /\d/.test(value)
    ? /[a-z].*[a-z].*[a-z]/i.test(value)
    : (value.match(/[A-Z][A-Z][a-z]|[a-z][A-Z][A-Z]/g)?.length ?? 0) > 1;
  return /^[\w+=~-][\w.+/=~|-]{15,2000}$/.test(value) && isMixed && !UUID.test(value);
}

/** The JSON in a value that has parts, percent-encoded or not. The app reads those, so each is looked at by itself. */
export function jsonIn(value: string): string | undefined {
  const text = /^(j%3A)?%(7B|5B)/i.test(value)
    ? (new URLSearchParams(`v=${value}`).get('v') ?? '').replace(/^j:/, '')
    : value;
  const json = /^[[{]/.test(text) ? tryParseJson(text) : undefined;
  return Array.isArray(json) || isJsonObject(json) ? text : undefined;
}
