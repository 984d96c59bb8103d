import { changeHeaders, toHeaderRecord } from '../rules/headers.ts';
import type { Header, HttpRequest, ResourceType } from '../rules/http.ts';

/** Headers added to requests: to all of them, unless origins or types are given. */
export interface ScopedHeaders {
  headers: Record<string, string>;
  origins?: readonly string[];
  types?: readonly ResourceType[];
}

export function scopedHeadersFor(request: HttpRequest, scoped: readonly ScopedHeaders[]): Header[] {
  return scoped
    .filter(
      ({ origins, types }) =>
        (origins?.some((origin) => request.url.startsWith(`${origin}/`)) ?? true) &&
        (types?.includes(request.type) ?? true),
    )
    .reduce((all: Header[], { headers }) => changeHeaders(all, headers), []);
}

export function addScopedHeaders(request: HttpRequest, scoped: readonly ScopedHeaders[]): HttpRequest {
  const added = scopedHeadersFor(request, scoped);
  return added.length > 0
    ? { ...request, headers: changeHeaders(request.headers, toHeaderRecord(added)) }
    : request;
}
