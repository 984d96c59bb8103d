import type { VisibleNode } from '../observe/probe/wire.ts';
import type { Difference } from './difference.ts';
import type { Sighting } from './message.ts';
import { isText, keyOf } from './nodes.ts';

/** What JavaScript makes of a missing value. */
const VALUE = /\b(undefined|NaN|Invalid Date)\b|\[object \w+\]/;
/** In JSON, as a parser's error quotes it, this is only data. */
const NULL = /(?<![\w-]|": ?)null(?![\w-])/;
/** It is a word in some languages, so within a sentence it counts only if the app was given one. */
const NULL_AS_WORD = /\p{L} null \p{L}/u;
/** JavaScript, Java, Python and .NET. */
const STACK = /\bat .{0,200}?(:\d+:\d+|\.(java|kt):\d+\)|:line \d+)|Traceback \(most recent call last\)/;
const PLACEHOLDER = /\{\{\s*[\w.]+\s*(\|[^}]*)?\}\}|%\{\w+\}|^\?\?\?.+\?\?\?$/;
const DOTTED_KEY = /^[a-z][\w-]+([.:][a-z][\w-]+)+$/i;
const SNAKE_KEY = /^[a-z]+(_[a-z\d]+)+$/i;
/** Host and file names have dots too. */
const NAME_ENDING =
  /\.(com|org|net|io|dev|app|ai|co|gov|edu|info|local|localhost|test|example|invalid|internal|[a-z]{2}|json|html?|css|jsx|tsx|mjs|txt|pdf|csv|xml|ya?ml|png|jpe?g|gif|svg|webp|zip|docx?|xlsx?|log|php|exe)$/i;

/** Whether it is what a program wrote for itself. A code such as `ERR_NETWORK` is fine beside words for people. */
export function isJunk(
  { text, isCode }: Pick<VisibleNode, 'text' | 'isCode'>,
  { isAlone, gotNulls }: { isAlone: boolean; gotNulls: boolean },
): boolean {
  if (VALUE.test(text) || STACK.test(text)) return true;
  // An editor or a sample of code has the rest by rights.
  if (isCode) return false;
  if ((NULL.test(text) && (gotNulls || !NULL_AS_WORD.test(text))) || PLACEHOLDER.test(text)) return true;
  const words = text.split(/\s+/).map((word) => word.replace(/^[[(“"']+|[\])”"':.,!*]+$/g, ''));
  const isKey = (word: string): boolean => DOTTED_KEY.test(word) && !NAME_ENDING.test(word);
  if (words.length === 1) return words.some((word) => isKey(word) || (isAlone && SNAKE_KEY.test(word)));
  // Within a sentence, one dot may be a missing space.
  return words.some((word) => isKey(word) && /_|[a-z][A-Z]|[.:].+[.:]/.test(word));
}

/** Junk that the clean page lacks. What the page showed while it was held counts only if it stays. */
export function findJunk(difference: Difference, gotNulls: boolean): Sighting | undefined {
  const { trial, clean } = difference;
  const usual = new Set([...clean.seen, ...clean.earlier].map(keyOf));
  const junkAmong = (nodes: VisibleNode[]): VisibleNode[] => {
    const texts = nodes.filter((node) => isText(node) && !usual.has(keyOf(node)));
    return texts.filter((node) => isJunk(node, { isAlone: texts.length === 1, gotNulls }));
  };
  const lasting = new Set(difference.extra.map(keyOf));
  const sightings = trial.moments.map((moment) => {
    const fresh = new Set(difference.newIn(moment));
    const shown = moment.snapshot.nodes.filter((node) => fresh.has(node) || lasting.has(keyOf(node)));
    return { moment, nodes: junkAmong(shown) };
  });
  const found = sightings.filter(({ nodes }) => nodes.length > 0);
  return found.find(({ moment }) => moment.picture) ?? found[0];
}
