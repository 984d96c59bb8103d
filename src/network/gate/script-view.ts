import { toByteString } from '../../base/bytes.ts';
import { headerValue, withoutHeaders } from '../../rules/headers.ts';
import type { Header, HttpRequest, ResponseHead } from '../../rules/http.ts';
import { forbidsEmbedding } from '../../rules/resource-policy.ts';
import { isRedirect } from '../body-policy.ts';
import { reasonPhrase } from '../reason-phrase.ts';
import type { CallOptions, Delivery } from './gated-call.ts';

const SAFELISTED = /^(cache-control|content-(language|length|type)|expires|last-modified|pragma)$/i;

/** Who made a call, and how. */
export interface ScriptCall extends CallOptions {
  request: HttpRequest;
  origin: string;
}

export function isCrossOrigin(url: string, origin: string): boolean {
  return URL.parse(url)?.origin !== origin;
}

export function sendsCredentials({ request, origin, credentials }: ScriptCall): boolean {
  return credentials === 'include' || (credentials === 'same-origin' && !isCrossOrigin(request.url, origin));
}

/** What the browser would let script have of a response from the network. A gate is never given more. */
export function deliveryOf(head: ResponseHead, body: Uint8Array | undefined, call: ScriptCall): Delivery {
  const { request, origin, mode, redirect } = call;
  const isForeign = isCrossOrigin(request.url, origin);
  if (isForeign && mode !== 'no-cors' && (mode !== 'cors' || !passesCors(head.headers, call)))
    return { kind: 'error' };
  if (isRedirect(head)) {
    if (redirect === 'manual') return { kind: 'opaque', type: 'opaqueredirect' };
    const url = URL.parse(headerValue(head.headers, 'location') ?? '', request.url)?.href;
    return redirect === 'follow' && url?.startsWith('http')
      ? { kind: 'redirect', status: head.status, url }
      : { kind: 'error' };
  }
  if (isForeign && mode === 'no-cors')
    return forbidsEmbedding(head.headers, request.url, origin)
      ? { kind: 'error' }
      : { kind: 'opaque', type: 'opaque' };
  const headers = withoutHeaders(isForeign ? exposed(head.headers, call) : head.headers, ['set-cookie']);
  return {
    kind: 'response',
    type: isForeign ? 'cors' : 'basic',
    head: { status: head.status, headers: headers.map(asBytes) },
    statusText: reasonPhrase(head.status),
    body,
  };
}

function passesCors(headers: Header[], { origin, credentials }: ScriptCall): boolean {
  const allowed = headerValue(headers, 'access-control-allow-origin');
  if (credentials !== 'include') return allowed === '*' || allowed === origin;
  return allowed === origin && headerValue(headers, 'access-control-allow-credentials') === 'true';
}

function exposed(headers: Header[], { credentials }: ScriptCall): Header[] {
  const names =
    headerValue(headers, 'access-control-expose-headers')
      ?.toLowerCase()
      .split(/\s*,\s*/) ?? [];
  if (names.includes('*') && credentials !== 'include') return headers;
  return headers.filter(({ name }) => SAFELISTED.test(name) || names.includes(name.toLowerCase()));
}

/** Script reads a header one byte to a character, and `Headers` refuses anything wider. */
function asBytes({ name, value }: Header): Header {
  if (!/[\u0100-\uffff]/.test(value)) return { name, value };
  return { name, value: toByteString(value) };
}
