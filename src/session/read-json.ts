import { createScanner, printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from '../base/errors.ts';
import { tryParseJson } from '../base/json.ts';
import { LIMITS, MEGABYTE } from '../base/limits.ts';

export function checkFileSize(bytes: number): void {
  if (bytes <= LIMITS.fileBytes) return;
  throw new InputError(
    `The file has ${Math.ceil(bytes / MEGABYTE)} MB, and the limit is ${LIMITS.fileBytes / MEGABYTE} MB`,
  );
}

/**
 * Reads a JSON file as people, editors and shells save it: with or without comments and trailing commas, in UTF-8 or
 * UTF-16, with or without a byte-order mark.
 */
export function readJson(bytes: Uint8Array): unknown {
  checkFileSize(bytes.length);
  const text = decode(bytes);
  if (text.trim() === '') throw new InputError('The file is empty');
  const strict = tryParseJson(text);
  if (strict !== undefined) return strict;
  const plain = blankCommentsAndTrailingCommas(text);
  const data = plain === text ? undefined : tryParseJson(plain);
  if (data === undefined) throw new InputError(describeSyntaxError(plain));
  return data;
}

/** Spaces take their place, so that an error's line and column are those of the file. */
function blankCommentsAndTrailingCommas(text: string): string {
  const scanner = createScanner(text, false);
  const blanks: [start: number, end: number][] = [];
  let previous = '';
  let commaAfterValue: number | undefined;
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const first = text.charAt(start);
    const isBlockComment = text.startsWith('/*', start);
    if (isBlockComment && !text.includes('*/', start + 2))
      throw new InputError(`The file is not valid JSON: the comment at ${placeOf(text, start)} never ends`);
    if (isBlockComment || text.startsWith('//', start)) blanks.push([start, end]);
    else if (first.trim() !== '') {
      // Text that is not JSON from its start is described as it is.
      if (previous === '' && !'[{'.includes(first)) break;
      if (commaAfterValue !== undefined && ']}'.includes(first))
        blanks.push([commaAfterValue, commaAfterValue + 1]);
      commaAfterValue = first === ',' && !'[{:,'.includes(previous) ? start : undefined;
      previous = first;
    }
  }
  let copied = 0;
  const pieces = blanks
    .sort(([one], [other]) => one - other)
    .map(([start, end]) => {
      const piece = text.slice(copied, start) + text.slice(start, end).replace(/[^\n]/g, ' ');
      copied = end;
      return piece;
    });
  return pieces.join('') + text.slice(copied);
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
  if (text.trim() === '') return 'The file has only comments';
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
