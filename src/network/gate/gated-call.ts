import type { Header, HttpRequest, ResponseHead } from '../../rules/http.ts';
import type { BodyReading } from '../exchange.ts';

/** The options of a call that decide what script may see of its answer. */
export interface CallOptions {
  mode: RequestMode;
  credentials: RequestCredentials;
  redirect: RequestRedirect;
  /** The app had wrapped `fetch` before the gate came, so the gate is outside that wrapper. */
  isWrapped?: boolean;
}

export type RequestChanges = Partial<Omit<HttpRequest, 'type'>> & { avoidsCache?: boolean };

/** In milliseconds and in bytes a second. A throughput below 0 means no limit. */
export interface LinkSpeed {
  latency: number;
  downloadThroughput: number;
  uploadThroughput: number;
}

/** How the browser's attempt went. */
export interface Attempt {
  /** None after a network error. The status of an opaque response is 0. */
  head?: ResponseHead;
  /** The names of the headers that script may not set. */
  refusedHeaders?: string[];
}

/** How a call ends for the app. */
export type Delivery<Body = Uint8Array> =
  | { kind: 'error' }
  /** The response that `send` got, as it is. */
  | { kind: 'received' }
  | { kind: 'opaque'; type: 'opaque' | 'opaqueredirect' }
  | { kind: 'redirect'; status: number; url: string }
  /** With no body, that of the response that `send` got. */
  | { kind: 'response'; type: 'basic' | 'cors'; head: ResponseHead; statusText: string; body?: Body };

/** A call to `fetch` or `XMLHttpRequest` that the gate has stopped, in this page or at the far end of the debugger. */
export interface GatedCall {
  readonly options: CallOptions;
  /** Aborts when the app stops waiting. */
  readonly signal: AbortSignal;
  /** Leaves the call to the browser, which ends it. */
  pass(): Promise<Attempt>;
  /** Makes the request, and keeps its response back until `deliver`. */
  send(changes: RequestChanges, speed?: LinkSpeed): Promise<Attempt>;
  /** The body of the response that the browser got. */
  read(): Promise<BodyReading>;
  deliver(delivery: Delivery): void;
}

export function toHeaderList(headers: Iterable<[string, string]>): Header[] {
  return [...headers].map(([name, value]) => ({ name, value }));
}
