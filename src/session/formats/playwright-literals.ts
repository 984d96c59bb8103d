import { hasLongNumber, isJsonObject, stringifyJson } from '../../base/json.ts';
import { unescapeKey } from '../../base/long-number.ts';
import { splitSelector } from '../../scenario/recorder-schema.ts';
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
  return lines.map((line) => line && `  ${line}`);
}

/** The first of a step's selectors, as the locator that a person would have written. */
export function locator(selectors: (string | string[])[], frame: number[] = []): string {
  const root = ['page', ...frame.map((index) => `locator('iframe, frame').nth(${index}).contentFrame()`)];
  return [...root, ...[selectors[0] ?? []].flat().map(locatorStep), 'first()'].join('.');
}

function locatorStep(selector: string): string {
  const testId = selector.match(/^\[data-testid="([^"\\]*)"\]$/)?.[1];
  if (testId) return `getByTestId(${quote(testId)})`;
  const [kind, text] = splitSelector(selector);
  if (kind === 'text') return `getByText(${quote(text)})`;
  if (kind !== 'aria') return `locator(${quote(kind === 'xpath' ? `xpath=${text}` : text)})`;
  const [, name = text, role] = text.match(/^(.*)\[role="(\w+)"\]$/s) ?? [];
  if (role) return `getByRole(${quote(role)}${name && `, { name: ${quote(name)}, exact: true }`})`;
  // Recorder names an element without saying whether by its label or by its text.
  return `getByLabel(${quote(name)}, { exact: true }).or(page.getByText(${quote(name)}, { exact: true }))`;
}
