import { changeHeaders } from '../rules/headers.ts';
import type { HttpRequest, ResourceType } from '../rules/http.ts';

/** Headers added to requests: to all of them, unless origins or types are given. */
export interface ScopedHeaders {
  headers: Record<string, string>;
  origins?: readonly string[];
  types?: readonly ResourceType[];
}

export function addScopedHeaders(request: HttpRequest, scoped: readonly ScopedHeaders[]): HttpRequest {
  const added = scoped.filter(
    ({ origins, types }) =>
      (origins?.some((origin) => request.url.startsWith(`${origin}/`)) ?? true) &&
      (types?.includes(request.type) ?? true),
  );
  if (added.length === 0) return request;
  return {
    ...request,
    headers: added.reduce((all, { headers }) => changeHeaders(all, headers), request.headers),
  };
}
