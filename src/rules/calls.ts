import type { HttpRequest } from './http.ts';
import type { Match } from './match-schema.ts';

// A call of a function that the app has wrapped in `faultable` takes the pipeline in the shape of a request.

export const CALL_METHOD = 'CALL';
const SCHEME = 'call:';

/** `body` is the list of its arguments, as JSON. */
export function requestOfCall(name: string, caller: string, body?: string): HttpRequest {
  return { url: urlOfCall(name), method: CALL_METHOD, type: 'call', headers: [], body, caller };
}

export function urlOfCall(name: string): string {
  return SCHEME + name;
}

/** The function's name, if the URL is that of a call. */
export function callNameOf(url: string): string | undefined {
  return url.startsWith(SCHEME) ? url.slice(SCHEME.length) : undefined;
}

export function isCall({ type }: Pick<HttpRequest, 'type'>): boolean {
  return type === 'call';
}

export function isCallRule({ match }: { match: Match }): boolean {
  return match.call !== undefined;
}

/** The URL whose origin a request belongs to. For a call, that is the page or worker that made it. */
export function owningUrl({ url, caller }: Pick<HttpRequest, 'url' | 'caller'>): string {
  return caller ?? url;
}
