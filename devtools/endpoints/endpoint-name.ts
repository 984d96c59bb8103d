import type { EndpointRow } from '../../src/network/endpoints/endpoint-rows.ts';
import { urlOfCall } from '../../src/rules/calls.ts';
import type { ResourceType } from '../../src/rules/http.ts';

const FILE_NAMES: Partial<Record<ResourceType, string>> = {
  document: 'Documents',
  script: 'Scripts',
  stylesheet: 'Stylesheets',
  image: 'Images',
  font: 'Fonts',
  media: 'Media',
  manifest: 'Manifests',
  prefetch: 'Prefetches',
  other: 'Other files',
};

/** An endpoint as a URL with `:id` in it, or the name for all files of a type. */
export function urlOf({ endpoint, last }: EndpointRow): string {
  if (endpoint?.call) return urlOfCall(endpoint.call);
  return endpoint
    ? (endpoint.origin ?? '') + endpoint.path
    : (FILE_NAMES[last?.type ?? 'other'] ?? `Files: ${last?.type}`);
}

export function operationListOf({ endpoint }: EndpointRow): string[] | undefined {
  return endpoint?.operation ? [endpoint.operation] : undefined;
}

export function methodOf({ endpoint }: EndpointRow): string {
  return endpoint ? endpoint.method || 'any' : 'GET';
}
