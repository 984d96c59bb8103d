import { decodeText, encodeText } from './bytes.ts';
import { type Json, tryParseJson } from './json.ts';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const MARK = 'faultline-number:';
const MARKED_NUMBER = new RegExp(`"${MARK}([\\d.eE+-]+)"`, 'g');
const SAFE_DIGITS = 15;

/**
 * Edits a JSON body, or returns nothing if it is not JSON. Long numbers travel as marked strings,
 * since a 64-bit id that went through a double would be a second fault that nobody asked for.
 */
export function editJson(body: Uint8Array, edit: (value: Json) => Json): Uint8Array | undefined {
  const text = decodeText(body);
  if (tryParseJson(text) === undefined) return undefined;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || token.length <= SAFE_DIGITS ? token : `"${MARK}${token}"`,
  );
  return encodeText(JSON.stringify(edit(JSON.parse(marked))).replace(MARKED_NUMBER, '$1'));
}
