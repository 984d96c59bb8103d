import { hasLongNumber, isJsonObject, stringifyJson } from '../../base/json.ts';
import { unescapeKey } from '../../base/long-number.ts';
import { environmentNameOf, splitAtSecrets } from '../../scenario/secrets.ts';

/** A value as JavaScript source. Text stays text, but a redacted secret is read from the environment. */
export function literal(value: unknown): string {
  if (typeof value === 'string') {
    const parts = splitAtSecrets(value).flatMap((part, index) =>
      index % 2 ? `secret(${quote(environmentNameOf(part))})` : part ? quote(part) : [],
    );
    return parts.join(' + ') || "''";
  }
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (!isJsonObject(value)) return String(stringifyJson(value));
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{ ${fields.map(([key, field]) => `${/^[a-z]\w*$/i.test(key) ? key : `[${quote(unescapeKey(key))}]`}: ${literal(field)}`).join(', ')} }`;
}

/** JavaScript would round a long number in source, so such a value is left to the test's `parseJson`. */
export function jsonLiteral(value: unknown): string {
  return hasLongNumber(value) ? `parseJson(${literal(stringifyJson(value))})` : literal(value);
}

export function quote(text: string): string {
  return `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (unit) => ({ '\\"': '"', "'": "\\'" })[unit] ?? unit)}'`;
}

export function comment(text: string): string {
  return `// ${text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')}`;
}

export function indent(lines: string[]): string[] {
  return lines.flatMap((text) => text.split('\n')).map((line) => line && `  ${line}`);
}
