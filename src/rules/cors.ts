import { headerValue, toHeaders, withDefaultHeaders } from './headers.ts';
import type { Header, HttpRequest, HttpResponse } from './http.ts';

/** Without these, a cross-origin caller would see a network error instead of the response. */
export function allowCors(headers: Header[], request: HttpRequest): Header[] {
  const origin = headerValue(request.headers, 'origin');
  if (!origin || origin === URL.parse(request.url)?.origin) return headers;
  const names = [...new Set(headers.map(({ name }) => name))];
  return withDefaultHeaders(headers, {
    'Access-Control-Allow-Origin': origin,
    'Access-Control-Allow-Credentials': 'true',
    ...(names.length > 0 && { 'Access-Control-Expose-Headers': names.join(', ') }),
  });
}

export function isCorsHeader({ name }: Header): boolean {
  return /^access-control-/i.test(name);
}

export function withoutCors(headers: Header[]): Header[] {
  return headers.filter((header) => !isCorsHeader(header));
}

/** The call that a preflight asks about, or nothing if this is no preflight. */
export function announcedCall(request: HttpRequest): HttpRequest | undefined {
  if (request.method !== 'OPTIONS') return undefined;
  const method = headerValue(request.headers, 'access-control-request-method');
  return method ? { ...request, method } : undefined;
}

export function approvePreflight({ headers }: HttpRequest): HttpResponse {
  const asked = (name: string): string | null => headerValue(headers, name) ?? null;
  return {
    status: 204,
    headers: toHeaders({
      'Access-Control-Allow-Origin': asked('origin'),
      'Access-Control-Allow-Methods': asked('access-control-request-method'),
      'Access-Control-Allow-Headers': asked('access-control-request-headers'),
      'Access-Control-Allow-Credentials': 'true',
      // A cached approval would outlive the rule.
      'Access-Control-Max-Age': '0',
    }),
    body: new Uint8Array(),
  };
}
