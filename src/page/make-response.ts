import type { ResponseHead } from '../rules/http.ts';
import { shadow } from './replace.ts';

/** What only the browser can set on a `Response`. */
export type Provenance = Partial<Pick<Response, 'type' | 'url' | 'redirected' | 'headers'>>;

const BODY_READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'] as const;

/** `signal` is that of the call, which also ends the body. */
export function makeResponse(
  body: ReadableStream<Uint8Array> | null,
  { status, headers }: ResponseHead,
  statusText: string,
  provenance: Provenance,
  signal?: AbortSignal | null,
): Response {
  const list = headers.map(({ name, value }): [string, string] => [name, value]);
  return withProvenance(new Response(body, { status, statusText, headers: list }), provenance, signal);
}

export function withProvenance(
  response: Response,
  provenance: Provenance,
  signal?: AbortSignal | null,
): Response {
  const clone = response.clone.bind(response);
  shadow(response, { ...provenance, clone: () => withProvenance(clone(), provenance, signal) });
  if (signal) rejectWithAbortReason(response, signal);
  return response;
}

/** Chrome turns every error of a stream that script made into a `TypeError`, which an app would show as a failure. */
function rejectWithAbortReason(response: Response, signal: AbortSignal): void {
  for (const name of BODY_READERS) {
    const read: () => Promise<unknown> = response[name];
    shadow(response, {
      [name]: () => {
        const wasUsed = response.bodyUsed;
        return read.call(response).catch((error: unknown) => {
          throw signal.aborted && !wasUsed && error instanceof TypeError ? signal.reason : error;
        });
      },
    });
  }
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
