import {
  BOM,
  decodeAs,
  detectEncoding,
  encodeAs,
  encodeOrMark,
  encodingOfBom,
  isAscii,
  UTF_8,
  withoutBom,
} from './charset.ts';
import { type Json, stringifyJson, tryParseJson } from './json.ts';
import { replaceTokens } from './json-tokens.ts';

/** Edits a JSON body in its own encoding, or returns nothing if it is not JSON. */
export function editJson(
  body: Uint8Array,
  edit: (value: Json) => Json,
  charset = UTF_8,
): Uint8Array | undefined {
  const encoding = detectEncoding(body, charset);
  const text = withoutBom(decodeAs(body, encoding));
  const value = tryParseJson(text);
  if (value === undefined) return undefined;
  const edited = stringifyJson(edit(value));
  if (encodingOfBom(body)) return encodeOrMark(BOM + edited, encoding);
  if (encoding === UTF_8 && charset === UTF_8) return encodeOrMark(edited, UTF_8);
  // XHR reads by the charset and fetch as UTF-8. For both, old strings keep their bytes and new ones are ASCII.
  const spellings = spellingsIn(text);
  const spelled = replaceTokens(edited, (token) =>
    isAscii(token) ? undefined : (spellings.get(token) ?? toAsciiJson(token)),
  );
  return encodeAs(spelled, encoding) ?? encodeOrMark(toAsciiJson(edited), encoding);
}

/** The same JSON, with an escape for each character that charsets disagree on. */
export function toAsciiJson(text: string): string {
  return text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** How the text writes each string that is not ASCII, by how `JSON.stringify` would. */
function spellingsIn(text: string): Map<string, string> {
  const spellings = new Map<string, string>();
  replaceTokens(text, (token) => {
    if (!isAscii(token)) spellings.set(JSON.stringify(JSON.parse(token)), token);
    return undefined;
  });
  return spellings;
}
