import { encodeText } from './bytes.ts';

// Encodings go by the names that `TextDecoder` gives them, in which Latin-1 is windows-1252.

export const UTF_8 = 'utf-8';
/** Every byte is a character in it, so any bytes survive being read and written. */
export const WINDOWS_1252 = 'windows-1252';
export const BOM = '\uFEFF';

const DOUBLE_BYTE = /^(shift_jis|euc-|gb|big5)/;

/** By encoding, the one or two bytes of each character. */
const tables = new Map<string, Map<string, number>>();

/** Nothing for a label that names no encoding. */
export function encodingNamed(label: string | undefined): string | undefined {
  try {
    return label ? new TextDecoder(label).encoding : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export function encodingOfBom([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return UTF_8;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

export function isUtf16(encoding: string): boolean {
  return encoding.startsWith('utf-16');
}

export function isAscii(text: string): boolean {
  return !/[^\0-\x7f]/.test(text);
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder(UTF_8, { fatal: true }).decode(bytes);
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** The encoding that the bytes are really in. A server often declares a legacy one and then sends UTF-8. */
export function detectEncoding(bytes: Uint8Array, declared = UTF_8): string {
  const marked = encodingOfBom(bytes);
  if (marked || isUtf16(declared)) return marked ?? declared;
  if (bytes.every((byte) => byte < 0x80)) return declared;
  if (isUtf8(bytes)) return UTF_8;
  return declared === UTF_8 ? WINDOWS_1252 : declared;
}

/** A byte-order mark stays in the text, so that it is written again. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  // Unless it streams, Node 20 reads windows-1252 as ISO 8859-1, which has no "€".
  return encoding === UTF_8
    ? decoder.decode(bytes)
    : decoder.decode(bytes, { stream: true }) + decoder.decode();
}

export function withoutBom(text: string): string {
  return text.startsWith(BOM) ? text.slice(1) : text;
}

/** Nothing if the encoding lacks one of the characters. */
export function encodeAs(text: string, encoding: string): Uint8Array | undefined {
  if (encoding === UTF_8) return encodeText(text);
  const bytes = new Uint8Array(text.length * 2);
  if (isUtf16(encoding)) {
    const view = new DataView(bytes.buffer);
    for (let index = 0; index < text.length; index++)
      view.setUint16(index * 2, text.charCodeAt(index), encoding === 'utf-16le');
    return bytes;
  }
  const table = tableOf(encoding);
  let length = 0;
  for (const character of text) {
    const code = table.get(character);
    if (code === undefined) return undefined;
    if (code > 0xff) bytes[length++] = code >> 8;
    bytes[length++] = code & 0xff;
  }
  return bytes.slice(0, length);
}

/** Failing that, as UTF-8 with a byte-order mark, which a browser trusts over whatever is declared. */
export function encodeOrMark(text: string, encoding: string): Uint8Array {
  return encodeAs(text, encoding) ?? encodeText(BOM + withoutBom(text));
}

/** `TextEncoder` writes only UTF-8. Turning the decoder round spares every bundle a library's tables. */
function tableOf(encoding: string): Map<string, number> {
  const known = tables.get(encoding);
  if (known) return known;
  const table = new Map<string, number>();
  const decoder = new TextDecoder(encoding);
  const add = (code: number, ...bytes: number[]): void => {
    const text = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    if ([...text].length === 1 && text !== '\uFFFD' && !table.has(text)) table.set(text, code);
  };
  for (let byte = 0; byte <= 0xff; byte++) add(byte, byte);
  if (DOUBLE_BYTE.test(encoding)) {
    for (let lead = 0x81; lead < 0xff; lead++)
      for (let trail = 0x40; trail < 0xff; trail++) add((lead << 8) | trail, lead, trail);
  }
  tables.set(encoding, table);
  return table;
}
