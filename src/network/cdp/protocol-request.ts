import type { Protocol } from 'devtools-protocol';
import { concatBytes, decodeText, fromBase64 } from '../../base/bytes.ts';
import { type HttpRequest, toResourceType } from '../../rules/http.ts';
import { fromProtocolHeaders } from '../protocol.ts';

export function toHttpRequest(request: Protocol.Network.Request, type: string | undefined): HttpRequest {
  return {
    url: request.url + (request.urlFragment ?? ''),
    method: request.method,
    type: toResourceType(type),
    headers: fromProtocolHeaders(request.headers),
    body: request.postData || decodeEntries(request.postDataEntries),
  };
}

/** An upload with binary parts has no `postData`. Its text parts are still worth matching and showing. */
function decodeEntries(entries: Protocol.Network.PostDataEntry[] | undefined): string | undefined {
  return entries && decodeText(concatBytes(entries.map(({ bytes = '' }) => fromBase64(bytes))));
}
