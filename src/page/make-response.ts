import type { ResponseHead } from '../rules/http.ts';
import { shadow } from './replace.ts';

/** What only the browser can set on a `Response`. */
export type Provenance = Partial<Pick<Response, 'type' | 'url' | 'redirected'>>;

export function makeResponse(
  body: ReadableStream<Uint8Array> | null,
  { status, headers }: ResponseHead,
  statusText: string,
  provenance: Provenance,
): Response {
  const list = headers.map(({ name, value }): [string, string] => [name, value]);
  return withProvenance(new Response(body, { status, statusText, headers: list }), provenance);
}

export function withProvenance(response: Response, provenance: Provenance): Response {
  const clone = response.clone.bind(response);
  shadow(response, { ...provenance, clone: () => withProvenance(clone(), provenance) });
  return response;
}

/** A body that an abort cuts until it has been read, as one from the network is. */
export function streamOf(bytes: Uint8Array, signal: AbortSignal): ReadableStream<Uint8Array> {
  return new ReadableStream({
    type: 'bytes',
    pull(controller) {
      signal.throwIfAborted();
      if (bytes.length > 0) controller.enqueue(bytes.slice());
      controller.close();
      controller.byobRequest?.respond(0);
    },
  });
}
