import { asText, encodeText, toBase64 } from '../base/bytes.ts';
import { isJsonObject, tryParseJson } from '../base/json.ts';
import { bytesOf } from './har-entry.ts';

export const JWT = /\beyJ[\w-]{8,}\.eyJ[\w-]{4,}\.[\w-]*/g;

export interface Jwt {
  header: string;
  /** As JSON text. */
  claims: string;
  signature: string;
}

export function readJwt(token: string): Jwt | undefined {
  const [, header, encoded = '', signature = ''] = token.match(/^(eyJ[\w-]+)\.(eyJ[\w-]+)\.([\w-]*)$/) ?? [];
  const claims = header && fromBase64Url(encoded);
  return header && claims && isJsonObject(tryParseJson(claims)) ? { header, claims, signature } : undefined;
}

export function writeJwt({ header, claims, signature }: Jwt): string {
  return `${header}.${toBase64Url(claims)}.${signature}`;
}

/** Of either alphabet. Nothing unless it is text. */
export function fromBase64Url(encoded: string): string | undefined {
  return asText(bytesOf({ text: encoded.replaceAll('-', '+').replaceAll('_', '/'), encoding: 'base64' }));
}

export function toBase64Url(text: string): string {
  return toBase64(encodeText(text)).replaceAll('+', '-').replaceAll('/', '_').replace(/=+$/, '');
}
