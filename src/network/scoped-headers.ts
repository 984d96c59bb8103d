import { rewriteRequest } from '../rules/faults/rewrite.ts';
import type { HttpRequest, ResourceType } from '../rules/http.ts';

/** Headers added to requests: to all of them, unless origins or types are given. */
export interface ScopedHeaders {
  headers: Record<string, string>;
  origins?: readonly string[];
  types?: readonly ResourceType[];
}

export function addScopedHeaders(request: HttpRequest, scoped: readonly ScopedHeaders[]): HttpRequest {
  return scoped
    .filter(
      ({ origins, types }) =>
        (origins?.some((origin) => request.url.startsWith(`${origin}/`)) ?? true) &&
        (types?.includes(request.type) ?? true),
    )
    .reduce((draft, { headers }) => rewriteRequest(draft, { headers }), request);
}
