import { decodeText, encodeText } from '../base/bytes.ts';
import {
  BOM,
  decodeAs,
  detectEncoding,
  encodeAs,
  encodingNamed,
  encodingOfBom,
  isAscii,
  isUtf8,
  isUtf16,
  UTF_8,
  WINDOWS_1252,
  withoutBom,
} from '../base/charset.ts';
import { changeHeaders, contentTypeParameter, headerValue, mediaType } from './headers.ts';
import type { Header, ResourceType } from './http.ts';

export interface Content {
  headers: Header[];
  body: Uint8Array;
}

const TEXT_TYPE = /^text\/|json|xml|script|urlencoded/;

/** Formats that can name their charset in their first bytes. */
const OWN_CHARSETS: [type: RegExp, declaration: RegExp][] = [
  [/^text\/html$/, /<meta\s[^>]*charset\s*=\s*["']?([\w-]+)/i],
  [/[/+]xml$/, /^<\?xml\s[^>]*encoding\s*=\s*["']([\w-]+)/],
  [/^text\/css$/, /^@charset "([\w-]+)"/],
];
const DECLARATION_BYTES = 1024;

/** The encoding that the Content-Type names, or else the start of the body. */
export function charsetOf(headers: readonly Header[], body?: Uint8Array): string | undefined {
  const named = encodingNamed(contentTypeParameter(headers, 'charset'));
  if (named || !body) return named;
  const [, declaration] = OWN_CHARSETS.find(([type]) => type.test(mediaType(headers))) ?? [];
  const own = encodingNamed(
    declaration?.exec(decodeAs(body.subarray(0, DECLARATION_BYTES), WINDOWS_1252))?.[1],
  );
  // What could be read as ASCII is not UTF-16, whatever it says.
  return own && isUtf16(own) ? UTF_8 : own;
}

/** A body as the page reads it. `fetch` ignores the charset, so UTF-8 under a wrong label is right for it alone. */
export function textOfBody(content: Content, reader?: ResourceType): string {
  return withoutBom(decodeAs(content.body, encodingFor(content, reader)));
}

function encodingFor({ headers, body }: Content, reader: ResourceType | undefined): string {
  const charset = charsetOf(headers, body) ?? UTF_8;
  return reader === 'fetch' && charset !== UTF_8
    ? detectEncoding(body, charset)
    : (encodingOfBom(body) ?? charset);
}

/** An edit of what `textOfBody` gave, written so that the rest keeps its bytes. */
export function asEditOf(original: Content, text: string, reader?: ResourceType): Content {
  const { headers, body: before } = original;
  const encoding = encodingFor(original, reader);
  const body = encodeAs(encodingOfBom(before) ? BOM + text : text, encoding);
  // ASCII was right for `fetch` as well, which only UTF-8 can stay.
  return body && !isAscii(decodeText(before)) ? { headers, body } : inUtf8(text, headers);
}

/** Whether it is text, in whatever encoding, and not binary data. */
export function isText(content: Content): boolean {
  const { headers, body } = content;
  const mayBeText =
    TEXT_TYPE.test(mediaType(headers)) || encodingOfBom(body) || charsetOf(headers) || isUtf8(body);
  return Boolean(mayBeText) && !textOfBody(content).includes('\0');
}

/** Text in the charset that the headers name. If that lacks a character, it is in UTF-8 and the headers say so. */
export function inDeclaredCharset(text: string, headers: Header[]): Content {
  const body = encodeAs(text, charsetOf(headers, encodeText(text.slice(0, DECLARATION_BYTES))) ?? UTF_8);
  return body ? { headers, body } : inUtf8(text, headers);
}

/** Text that XHR and `fetch` read alike: in UTF-8, with headers that name no charset which would garble it. */
export function inUtf8(text: string, headers: Header[]): Content {
  const body = encodeText(text);
  const charset = charsetOf(headers, body) ?? UTF_8;
  if (charset === UTF_8 || (isAscii(text) && !isUtf16(charset))) return { headers, body };
  const type = headerValue(headers, 'content-type')?.replace(/;\s*charset=[^;]*/gi, '');
  return { headers: changeHeaders(headers, { 'Content-Type': `${type}; charset=utf-8` }), body };
}
