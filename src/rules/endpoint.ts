import type { Match } from './match-schema.ts';

export interface Endpoint {
  url: string;
  method: string;
  /** GraphQL operations that the request runs. */
  operations?: string[];
}

const ID_SHAPES = [
  /^\d+$/,
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  /^(?=.*\d)[\da-f]{8,}$/i,
  // ULIDs, nanoids and the like: long, with digits among letters, unlike a slug such as oauth2-callback.
  /^(?=(?:.*\d[a-z]){2})[\w-]{12,}$/i,
];

/** The match for exactly this request's endpoint, whatever its query. */
export function matchEndpoint({ url, method, operations }: Endpoint): Match {
  const { origin, pathname } = new URL(url);
  const [graphql] = operations ?? [];
  return { path: pathname, origin, methods: [method], ...(graphql && { graphql }) };
}

/** The path with `:id` for each segment that looks like one. */
export function foldIds(path: string): string {
  return path
    .split('/')
    .map((segment) => (ID_SHAPES.some((shape) => shape.test(segment)) ? ':id' : segment))
    .join('/');
}
