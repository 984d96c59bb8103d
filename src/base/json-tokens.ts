const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/**
 * Replaces each string and number of JSON text for which `replacement` gives something. A regular expression would
 * overflow its stack on a string of many megabytes.
 */
export function replaceTokens(
  text: string,
  replacement: (token: string, end: number) => string | undefined,
): string {
  const pieces: string[] = [];
  let copied = 0;
  for (let start = 0; start < text.length; start++) {
    const code = text.charCodeAt(start);
    if (code !== QUOTE && !startsNumber(code)) continue;
    const end = code === QUOTE ? endOfString(text, start) : endOfNumber(text, start);
    const replaced = replacement(text.slice(start, end), end);
    if (replaced !== undefined) {
      pieces.push(text.slice(copied, start), replaced);
      copied = end;
    }
    start = end - 1;
  }
  return copied === 0 ? text : pieces.join('') + text.slice(copied);
}

function startsNumber(code: number): boolean {
  return code === 0x2d || (code >= 0x30 && code <= 0x39);
}

function endOfNumber(text: string, start: number): number {
  let end = start + 1;
  while (end < text.length && (startsNumber(text.charCodeAt(end)) || '.eE+'.includes(text.charAt(end))))
    end++;
  return end;
}

function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(quote - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return text.length;
}
