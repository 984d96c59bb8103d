import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import { LIMITS, MEGABYTE } from '../base/limits.ts';

export function checkFileSize(bytes: number): void {
  if (bytes <= LIMITS.fileBytes) return;
  throw new InputError(
    `The file has ${Math.ceil(bytes / MEGABYTE)} MB, and the limit is ${LIMITS.fileBytes / MEGABYTE} MB`,
  );
}

/** Reads a JSON file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function readJson(bytes: Uint8Array): unknown {
  checkFileSize(bytes.length);
  const text = decode(bytes);
  if (text.trim() === '') throw new InputError('The file is empty');
  try {
    return parseJson(text);
  } catch {
    throw new InputError(describeSyntaxError(text));
  }
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0x50 && second === 0x4b) throw new InputError('The file is a ZIP archive. Unpack it first');
  if (first === 0x1f && second === 0x8b)
    throw new InputError('The file is compressed with gzip. Unpack it first');
  // JSON starts with an ASCII character, so a zero byte beside it tells UTF-16 without a mark.
  let encoding = 'utf-8';
  if ((first === 0xff && second === 0xfe) || second === 0) encoding = 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) encoding = 'utf-16be';
  const lenient = new TextDecoder(encoding).decode(bytes);
  const flaw = lenient.indexOf('\uFFFD');
  if (flaw < 0 || flaw === lenient.length - 1) return lenient;
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(
      `The file is not UTF-8 or UTF-16 text (${placeOf(lenient, flaw)}). Save it as UTF-8`,
    );
  }
}

function describeSyntaxError(text: string): string {
  if (!/^\s*[[{]/.test(text))
    return `The file is not JSON: it starts with ${JSON.stringify(text.trim().slice(0, 24))}`;
  const found = firstSyntaxError(text);
  if (!found) return 'The file is not valid JSON';
  const end = text.trimEnd().length;
  if (found.end >= end && !/[\]}]/.test(text.slice(found.start, found.start + 1))) {
    return `The file is cut off: it ends at ${placeOf(text, end)}, in the middle of its JSON`;
  }
  return `The file is not valid JSON: ${found.words} at ${placeOf(text, found.start)}`;
}

/** `JSON.parse` does not always say where it stopped, so a scanner that does is asked. */
function firstSyntaxError(text: string): { words: string; start: number; end: number } | undefined {
  let found: ReturnType<typeof firstSyntaxError>;
  try {
    const onError = (code: number, start: number, length: number): never => {
      found = {
        words: printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase(),
        start,
        end: start + length,
      };
      throw found;
    };
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    // Stopped at the first error, or by nesting too deep to follow.
    if (error !== found && !(error instanceof RangeError)) throw error;
  }
  return found;
}

function placeOf(text: string, offset: number): string {
  let line = 1;
  let lineStart = 0;
  for (let next = text.indexOf('\n'); next >= 0 && next < offset; next = text.indexOf('\n', lineStart)) {
    line++;
    lineStart = next + 1;
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}
