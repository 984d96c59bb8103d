/** The protocol's resource types, in lower case. */
export const RESOURCE_TYPES = [
  'document',
  'stylesheet',
  'image',
  'media',
  'font',
  'script',
  'texttrack',
  'xhr',
  'fetch',
  'prefetch',
  'eventsource',
  'websocket',
  'manifest',
  'signedexchange',
  'ping',
  'cspviolationreport',
  'preflight',
  'fedcm',
  'other',
] as const;
export type NetworkType = (typeof RESOURCE_TYPES)[number];
/** `call` is the call of a `faultable` function. */
export type ResourceType = NetworkType | 'call';

/** Calls made by script. Both of Chrome's interception APIs report the three as one type. */
export const API_TYPES: readonly ResourceType[] = ['fetch', 'xhr', 'eventsource'];

/** Requests whose answer the browser may run as a page or a script. */
export const CODE_TYPES: readonly ResourceType[] = ['document', 'script', 'other', 'prefetch'];

export interface Header {
  name: string;
  value: string;
}

export interface HttpRequest {
  url: string;
  method: string;
  type: ResourceType;
  headers: Header[];
  body?: string;
  /** In a function's call, the origin of the page or worker that made it. */
  caller?: string;
}

export interface ResponseHead {
  status: number;
  headers: Header[];
}

export interface HttpResponse extends ResponseHead {
  body: Uint8Array;
}

export function toResourceType(name: string | undefined): NetworkType {
  const lower = name?.toLowerCase();
  return RESOURCE_TYPES.find((type) => type === lower) ?? 'other';
}

export function isBodiless(
  { method }: Pick<HttpRequest, 'method'>,
  { status }: Pick<ResponseHead, 'status'>,
): boolean {
  return method === 'HEAD' || status === 204 || status === 205 || status === 304;
}

export function withoutFragment(url: string): string {
  const hash = url.indexOf('#');
  return hash < 0 ? url : url.slice(0, hash);
}

export function isSameCall(one: HttpRequest, other: HttpRequest): boolean {
  return one.method === other.method && withoutFragment(one.url) === withoutFragment(other.url);
}

/** As in `GET https://example.com/a` or `db.save()`, short enough for a message. */
export function describeRequest({ method, url, type }: HttpRequest): string {
  return type === 'call' ? `${url.slice(url.indexOf(':') + 1)}()` : `${method} ${url.slice(0, 200)}`;
}

export function isLoopback(hostname: string): boolean {
  return /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** The path of a cookie that names none. */
export function defaultCookiePath(pathname: string): string {
  return pathname.replace(/\/[^/]*$/, '') || '/';
}
