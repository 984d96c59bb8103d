import { isJsonObject, type Json, type JsonObject } from '../../base/json.ts';

const WORD = /[a-z\d]+/gi;
/** JSON may write even a letter or a digit as an escape. */
const ESCAPED_WORD_CHARACTER = /\\u00(3\d|[4-7])/;

const knownWords = new WeakMap<JsonObject, string[]>();

/**
 * False if the text surely does not hold this text or this subset of JSON, however it is framed or escaped. Looking
 * for their words is far cheaper than parsing.
 */
export function mayContain(text: string, sought: string | JsonObject): boolean {
  const words = typeof sought === 'string' ? wordsIn(sought) : wordsOfSubset(sought);
  return words.every((word) => text.includes(word)) || ESCAPED_WORD_CHARACTER.test(text);
}

function wordsOfSubset(subset: JsonObject): string[] {
  const words = knownWords.get(subset) ?? wordsIn(subset);
  knownWords.set(subset, words);
  return words;
}

function wordsIn(value: Json): string[] {
  if (typeof value === 'string') return value.match(WORD) ?? [];
  if (Array.isArray(value)) return value.flatMap(wordsIn);
  return isJsonObject(value) ? Object.entries(value).flatMap(wordsIn) : [];
}
