export interface Endpoint {
  method: string;
  /** With `:id` for ids. */
  path: string;
  /** Only if it is not the app's own. */
  origin?: string;
  /** The GraphQL operation. */
  operation?: string;
}

export function nameOf({ method, path, origin = '', operation }: Endpoint): string {
  return `${method} ${origin}${path}${operation ? ` ${operation}` : ''}`;
}
