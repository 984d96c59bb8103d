import { decodeText } from '../../../base/bytes.ts';
import { isStreamed } from '../../../network/body-policy.ts';
import { toHeaderList } from '../../../network/gate/gated-call.ts';
import { readBody } from '../../../network/read-body.ts';
import type { HttpRequest } from '../../../rules/http.ts';
import { type FetchArguments, isRequest } from '../../fetch-caller.ts';
import { realTime } from '../../mailbox.ts';
import { makeResponse } from '../../make-response.ts';
import { headOf } from '../../read-response.ts';
import { replace } from '../../replace.ts';
import type { Registry } from '../page-connection.ts';
import { GatedBody } from './gated-body.ts';

export interface StreamHost extends Registry {
  wantsStream(url: string, method: string): boolean;
}

interface Call {
  request: HttpRequest;
  at: number;
  signal?: AbortSignal | null;
  /** A copy of the `Request` that has the body. */
  copy?: Request;
}

const REQUEST_BODY_MS = 1000;

/** Puts the streamed answers that a rule wants through the gate. The call itself is made as it came. */
export function gateFetch(host: StreamHost): () => void {
  return replace(globalThis, 'fetch', {
    apply(native, self, args: FetchArguments) {
      const call = host.link.isOpen && describeCall(host, args);
      const answered = Reflect.apply(native, self, args) as Promise<Response>;
      return call
        ? answered.then((response) =>
            isCandidate(host, call, response) ? gate(host, call, response) : response,
          )
        : answered;
    },
  });
}

/** Nothing for arguments that the browser will refuse. */
function describeCall(host: StreamHost, [input, init]: FetchArguments): Call | undefined {
  try {
    const given = isRequest(input) ? input : new Request(input);
    const method = String(init?.method ?? given.method).toUpperCase();
    const headers = toHeaderList(new Headers(init?.headers ?? given.headers));
    const body = typeof init?.body === 'string' ? init.body : undefined;
    return {
      request: { url: given.url, method, type: 'fetch', headers, body },
      at: realTime(),
      signal: init?.signal === undefined ? given.signal : init.signal,
      copy: !init?.body && given.body && host.wantsStream(given.url, method) ? given.clone() : undefined,
    };
  } catch {
    return undefined;
  }
}

function isCandidate(host: StreamHost, { request: { url, method } }: Call, response: Response): boolean {
  const isWanted =
    url.startsWith('http') && [url, response.url].some((each) => host.wantsStream(each, method));
  return isWanted && response.body?.locked === false && isStreamed(headOf(response), true);
}

async function gate(
  host: StreamHost,
  { request, at, signal, copy }: Call,
  response: Response,
): Promise<Response> {
  const { url, type, redirected, statusText, headers, body } = response;
  const head = headOf(response);
  const reading = copy && (await readBody(copy.body, REQUEST_BODY_MS));
  if (reading && 'bytes' in reading) request.body = decodeText(reading.bytes);
  const gated =
    body && new GatedBody(host, { request, at, response: { ...head, url: url || request.url } }, body);
  if (gated && ((await gated.connection.rules.whenGranted()).isWanted || gated.connection.finished.aborted))
    return makeResponse(gated.open(signal), head, statusText, { url, type, redirected, headers }, signal);
  gated?.connection.finish();
  return response;
}
