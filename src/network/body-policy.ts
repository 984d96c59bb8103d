import { LIMITS, MEGABYTE } from '../base/limits.ts';
import { headerValue, mediaType } from '../rules/headers.ts';
import type { ResponseHead } from '../rules/http.ts';

const STREAM_TYPE =
  /event-stream|ndjson|jsonl|json-seq|stream\+json|grpc|^multipart\/(x-mixed-replace|mixed)/;

export const TOO_LARGE = `the body is over the limit of ${LIMITS.bodyBytes / MEGABYTE} MB`;

export function isRedirect({ status, headers }: ResponseHead): boolean {
  return status >= 300 && status < 400 && headerValue(headers, 'location') !== undefined;
}

export function isStream({ headers }: ResponseHead): boolean {
  return STREAM_TYPE.test(mediaType(headers));
}

/**
 * Whether the body comes as messages. Any compressed answer lacks a length too, so one of an ordinary type counts only
 * for whoever has named its URL.
 */
export function isStreamed(head: ResponseHead, isNamed: boolean): boolean {
  if (isStream(head)) return true;
  const isOpenEnded = head.status >= 200 && head.status <= 203 && declaredLength(head) === undefined;
  return isOpenEnded && (isNamed || mediaType(head.headers) === 'text/plain');
}

export function declaredLength({ headers }: ResponseHead): number | undefined {
  const length = Number.parseInt(headerValue(headers, 'content-length') ?? '', 10);
  return Number.isNaN(length) ? undefined : length;
}

/** Why a body must not be read, if its head is enough to tell. */
export function reasonNotToRead(head: ResponseHead): string | undefined {
  if (isRedirect(head)) return 'a redirect has no body';
  if (isStream(head)) return 'the response is a stream';
  return (declaredLength(head) ?? 0) > LIMITS.bodyBytes ? TOO_LARGE : undefined;
}

/** How long a body of unknown length may take before it counts as endless. JSON nearly always ends. */
export function bodyTimeoutFor({ headers }: ResponseHead): number {
  return mediaType(headers).endsWith('json') ? 10_000 : 3_000;
}
