import { encodeText, fromBase64 } from '../../base/bytes.ts';
import { BOM, encodeAs, encodeOrMark, isUtf8, UTF_8, WINDOWS_1252 } from '../../base/charset.ts';
import { charsetOf } from '../../rules/body-text.ts';
import { contentTypeParameter, headerValue, mediaType } from '../../rules/headers.ts';
import type { ResponseHead } from '../../rules/http.ts';
import { declaredLength } from '../body-policy.ts';

/** With no charset, Chrome decodes these types as UTF-8, and any other text as windows-1252. */
const UTF_8_TYPE = /^text\/html$|[/+](xml|json)$|(java|ecma|j|live)script/;

/**
 * The bytes of a body that Chrome kept. It gives text already decoded, by its own guess of the charset and without
 * any byte-order mark, so this makes the same guess and undoes it.
 */
export function restoreBody(data: string, isBase64: boolean, head: ResponseHead): Uint8Array {
  if (isBase64 || data === '') return fromBase64(data);
  const { headers } = head;
  const utf8 = encodeText(data);
  const declared = charsetOf(headers, utf8);
  const readsUtf8 = UTF_8_TYPE.test(mediaType(headers)) && !contentTypeParameter(headers, 'charset');
  const guess = declared ?? (readsUtf8 ? UTF_8 : WINDOWS_1252);
  const guessed = guess === UTF_8 ? utf8 : encodeAs(data, guess);

  // A mark would have overruled the guess, and only the length tells that there was one.
  const length = headerValue(headers, 'content-encoding') ? undefined : declaredLength(head);
  if (guessed && guessed.length === length) return guessed;
  if (length === utf8.length + 3) return encodeText(BOM + data);
  if (length === (data.length + 1) * 2) return encodeOrMark(BOM + data, 'utf-16le');
  if (declared) return guessed ?? encodeText(BOM + data);
  return guessed && isUtf8(guessed) ? guessed : utf8;
}
