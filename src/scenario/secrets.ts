import { isJsonObject } from '../base/json.ts';

/** In a JWT it stands for the signature, and the secret is the whole token. */
const PLACEHOLDER = /(?:\beyJ[\w-]+\.eyJ[\w-]+\.)?redacted-((?:password|token|cookie)-\d+)x/g;

/** The "x" ends the number, whatever text follows. */
export function placeholderOf(name: string): string {
  return `redacted-${name}x`;
}

/** The names of the secrets whose placeholders are in the text. */
export function secretsIn(text: string): string[] {
  return text.includes('redacted-')
    ? [...new Set(Array.from(text.matchAll(PLACEHOLDER), ([, name = '']) => name))]
    : [];
}

/** The text around its placeholders: even parts are text, odd parts are names. */
export function splitAtSecrets(text: string): string[] {
  return text.split(PLACEHOLDER);
}

export function fillSecrets(data: unknown, values: ReadonlyMap<string, string>, key = ''): unknown {
  if (Array.isArray(data)) return data.map((item) => fillSecrets(item, values));
  if (isJsonObject(data))
    return Object.fromEntries(
      Object.entries(data).map(([name, item]) => [name, fillSecrets(item, values, name)]),
    );
  if (typeof data !== 'string') return data;
  return data.replace(PLACEHOLDER, (placeholder, name: string) => {
    const value = values.get(name) ?? placeholder;
    return key === 'url' ? encodeURIComponent(value) : value;
  });
}

export function environmentNameOf(secret: string): string {
  return `FAULTLINE_${secret.toUpperCase().replace('-', '_')}`;
}
