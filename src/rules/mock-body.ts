import { isSameBytes, toBase64 } from '../base/bytes.ts';
import { decodeAs, UTF_8 } from '../base/charset.ts';
import { type Content, charsetOf, inDeclaredCharset } from './body-text.ts';

/** The body of a mock that, under the same headers, gives these very bytes. It is text where text can. */
export function mockBody({ headers, body }: Content): { body: string } | { base64: string } {
  const text = decodeAs(body, charsetOf(headers, body) ?? UTF_8);
  const isExact = !text.includes('\0') && isSameBytes(inDeclaredCharset(text, headers).body, body);
  return isExact ? { body: text } : { base64: toBase64(body) };
}
