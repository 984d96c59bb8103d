import { headerValue, withDefaultHeaders } from '../../rules/headers.ts';
import type { Header, HttpResponse } from '../../rules/http.ts';
import { declaredLength } from '../body-policy.ts';
import { readBody } from '../read-body.ts';
import type { Tracer } from './tracer.ts';

const TRANSFER_HEADER = /^(content-(encoding|length)|transfer-encoding)$/i;

/** How compressed data starts, for the encodings that every host can undo. */
const SIGNATURES = { gzip: [0x1f, 0x8b], deflate: [0x78] };

/**
 * A response as a host can hand it over, which is with its body decoded. What the server said of its own transfer
 * no longer holds, while every header that a rule set is sent.
 */
export async function toWholeResponse(
  { status, headers: all, body }: HttpResponse,
  { fromServer = [], bodiless }: { fromServer?: Header[]; bodiless: boolean },
  tracer: Tracer,
): Promise<HttpResponse> {
  const headers = all.filter((header) => !(TRANSFER_HEADER.test(header.name) && fromServer.includes(header)));
  if (bodiless) return { status, headers, body };
  if ((declaredLength({ status, headers }) ?? body.length) !== body.length)
    tracer.warn(
      'Content-Length does not fit the body. The page got that header and all of the body, with no error.',
    );
  const isChunked = headerValue(headers, 'transfer-encoding') !== undefined;
  return {
    status,
    headers: isChunked ? headers : withDefaultHeaders(headers, { 'Content-Length': String(body.length) }),
    body: await decoded(body, headerValue(headers, 'content-encoding')?.toLowerCase()),
  };
}

/** A body that is not compressed is taken to be what the page should read. */
async function decoded(body: Uint8Array, encoding: string | undefined): Promise<Uint8Array> {
  if (encoding !== 'gzip' && encoding !== 'deflate') return body;
  if (SIGNATURES[encoding].some((byte, index) => body[index] !== byte)) return body;
  const reading = await readBody(
    new Blob([body.slice()]).stream().pipeThrough(new DecompressionStream(encoding)),
  );
  return 'bytes' in reading ? reading.bytes : body;
}
