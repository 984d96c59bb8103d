import { asText, encodeText, fromBase64, isSameBytes, toBase64 } from '../base/bytes.ts';
import {
  decodeAs,
  detectEncoding,
  encodeOrMark,
  encodingNamed,
  UTF_8,
  WINDOWS_1252,
} from '../base/charset.ts';
import { isJsonObject } from '../base/json.ts';
import { isNumeric, toDouble } from '../base/long-number.ts';
import { isRedirect } from '../network/body-policy.ts';
import { CANCELED } from '../network/log/request-record.ts';
import { type Content, charsetOf, inUtf8, isText } from '../rules/body-text.ts';
import { announcedCall } from '../rules/cors.ts';
import { headerValue } from '../rules/headers.ts';
import {
  API_TYPES,
  type Header,
  type HttpRequest,
  isBodiless,
  type ResourceType,
  toResourceType,
} from '../rules/http.ts';
import { NETWORK_ERROR_NAMES, type NetworkError } from '../rules/network-errors.ts';
import type { HarEntry } from './har.ts';

export interface HarBody {
  text?: string | null;
  encoding?: string | null;
  _charset?: string;
}

/** The error of a request that was still under way when its recording ended. */
export const UNFINISHED = 'unfinished';

const TYPE_BY_MIME: [RegExp, ResourceType][] = [
  [/html/, 'document'],
  [/script/, 'script'],
  [/css/, 'stylesheet'],
  [/^image/, 'image'],
  [/font/, 'font'],
  [/^(audio|video)/, 'media'],
];

/** A HAR's text is Unicode, so that it can be read and redacted. `_charset` says how to get the bytes back. */
export function toHarBody(
  body: Uint8Array,
  headers: Header[],
): HarBody & { text: string; encoding?: 'base64' } {
  const charset = charsetOf(headers, body) ?? UTF_8;
  const plain = charset === UTF_8 ? asText(body) : undefined;
  if (plain !== undefined) return { text: plain };
  if (isText({ headers, body })) {
    // Bytes that are not valid in their charset are still whole as windows-1252.
    for (const _charset of [detectEncoding(body, charset), WINDOWS_1252]) {
      const text = decodeAs(body, _charset);
      if (isSameBytes(encodeOrMark(text, _charset), body)) return { text, _charset };
    }
  }
  return { text: toBase64(body), encoding: 'base64' };
}

export function bytesOf({ text, encoding, _charset }: HarBody): Uint8Array {
  if (encoding !== 'base64') return encodeOrMark(text ?? '', encodingNamed(_charset) ?? UTF_8);
  try {
    return fromBase64(text ?? '');
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    // Some tools say base64 of text that is not.
    return encodeText(text ?? '');
  }
}

/** A recorded body with headers that fit it. Other tools keep the text alone, whatever the server sent it in. */
export function contentOf(recorded: HarBody, headers: Header[]): Content {
  const hasBytes = recorded.encoding === 'base64' || recorded._charset;
  return hasBytes ? { headers, body: bytesOf(recorded) } : inUtf8(recorded.text ?? '', headers);
}

/** Only Chrome writes the type down, so for other tools it is told from the content. */
export function typeOf({ _resourceType, request, response }: HarEntry): ResourceType {
  if (_resourceType) return toResourceType(_resourceType);
  if (request.url.startsWith('ws')) return 'websocket';
  if (request.method !== 'GET') return 'fetch';
  const mime = response.content.mimeType || (headerValue(request.headers, 'accept')?.split(',')[0] ?? '');
  return TYPE_BY_MIME.find(([pattern]) => pattern.test(mime))?.[1] ?? 'fetch';
}

export function requestOf(entry: HarEntry): HttpRequest {
  const { url, method, headers, postData } = entry.request;
  const form = postData?.params?.map(({ name, value }) => [name, value]);
  return {
    url,
    method,
    headers,
    type: typeOf(entry),
    body: postData?.text || (form && new URLSearchParams(form).toString()) || undefined,
  };
}

/** Whether the page made it over HTTP, as a call of its own. */
export function isReplayable(entry: HarEntry): boolean {
  const { url } = entry.request;
  return (
    /^https?:/.test(url) &&
    URL.canParse(url) &&
    typeOf(entry) !== 'websocket' &&
    !announcedCall(requestOf(entry))
  );
}

export function isSocket(entry: HarEntry): boolean {
  return /^wss?:/.test(entry.request.url) && URL.canParse(entry.request.url);
}

export function isApiCall(entry: HarEntry): boolean {
  return API_TYPES.includes(typeOf(entry)) && isReplayable(entry);
}

export function startOf({ startedDateTime }: HarEntry): number {
  return Date.parse(startedDateTime);
}

export function endOf(entry: HarEntry): number {
  return startOf(entry) + entry.time;
}

/** How long a rule held or delayed it. */
export function heldTimeOf({ timings, _faultline }: HarEntry): number {
  return _faultline && isJsonObject(timings) && isNumeric(timings.blocked) ? toDouble(timings.blocked) : 0;
}

/** The server had not answered when the recording ended, or when the page gave up. Only Faultline writes this down. */
export function isUnanswered({ response: { status, _error } }: HarEntry): boolean {
  return status === 0 && (_error === UNFINISHED || _error === CANCELED);
}

/** A status of 0 or -1 is how tools write that there was no response. */
export function failureOf({
  response: { status, _error, _failureText },
}: HarEntry): NetworkError | undefined {
  if (status === 101 || (status >= 200 && status <= 599)) return undefined;
  const words = String(_error ?? _failureText)
    .toLowerCase()
    .replace(/[^a-z]/g, '');
  return NETWORK_ERROR_NAMES.findLast((name) => words.includes(name)) ?? 'failed';
}

/** The recording says that there was a body, but does not have it. */
export function lacksBody(entry: HarEntry): boolean {
  const { response, request } = entry;
  if (response.status === 101 || entry._eventSourceMessages?.length) return false;
  if (failureOf(entry) || isBodiless(request, response) || isRedirect(response)) return false;
  return typeof response.content.text !== 'string' && response.content.size !== 0;
}
