import type { Protocol } from 'devtools-protocol';
import { API_TYPES, type ResourceType } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import {
  matchedOrigins,
  originPattern,
  pathPattern,
  textPatterns,
  type UrlPattern,
} from '../../rules/url-pattern.ts';

export type FetchPattern = Protocol.Fetch.RequestPattern;

/** The types that `Fetch` filters on reliably. */
const FETCH_TYPES: Partial<Record<ResourceType, Protocol.Network.ResourceType>> = {
  document: 'Document',
  stylesheet: 'Stylesheet',
  image: 'Image',
  media: 'Media',
  font: 'Font',
  script: 'Script',
  fetch: 'XHR',
  xhr: 'XHR',
  eventsource: 'XHR',
};

/** Patterns that pause every request that the match accepts, and as few others as they can. */
export function fetchPatterns(match: Match): FetchPattern[] {
  // Only a script's call has an operation. A server action's path is any, which would pause every module too.
  const types = (match.types ?? (match.operation ? API_TYPES : undefined))?.map((type) => FETCH_TYPES[type]);
  const resourceTypes = types?.every(Boolean) ? [...new Set(types)] : [undefined];
  return narrowestPatterns(match).flatMap(({ runs }) => {
    const urlPattern = runs.map((run) => run.replace(/[\\*?]/g, '\\$&')).join('*');
    return resourceTypes.map((resourceType) => ({ urlPattern, resourceType }));
  });
}

export function distinctPatterns(patterns: FetchPattern[]): FetchPattern[] {
  if (patterns.some(({ urlPattern, resourceType }) => urlPattern === '*' && !resourceType))
    return [{ urlPattern: '*' }];
  return [
    ...new Map(
      patterns.map((pattern) => [`${pattern.resourceType} ${pattern.urlPattern}`, pattern]),
    ).values(),
  ];
}

export function narrowestPatterns(match: Match): Pick<UrlPattern, 'runs'>[] {
  const { path, url } = match;
  const origins = matchedOrigins(match);
  if (path)
    return origins.length > 0 ? origins.map((origin) => pathPattern(path, origin)) : [pathPattern(path)];
  if (url) return textPatterns(url);
  return origins.length > 0 ? origins.map(originPattern) : [{ runs: ['', ''] }];
}
