import { isRedirect } from '../../network/body-policy.ts';
import { allowCors, withoutCors } from '../../rules/cors.ts';
import { withDefaultHeaders } from '../../rules/headers.ts';
import type { Header, HttpRequest, HttpResponse } from '../../rules/http.ts';
import type { HarEntry } from '../har.ts';
import { contentOf, requestOf } from '../har-entry.ts';
import { withLiveIds } from './json-rpc-ids.ts';

export interface ResponseOptions {
  beforeRules: boolean;
  /** A script that was redacted no longer has the hash that its page names. */
  dropsIntegrity: boolean;
  echo(text: string): string;
  /** Gives nothing for a cookie that must not be set. */
  changeCookie(line: string): string | undefined;
  changeLocation(url: string): string;
}

/** They are about the one transfer, or would outlast the replay. */
const NOT_REPLAYED =
  /^(content-(length|encoding)|transfer-encoding|connection|keep-alive|alt-svc|strict-transport-security|clear-site-data|cache-control|expires)$/i;

const INTEGRITY = /\sintegrity=("sha[^"]*"|'sha[^']*')/g;

/** A recorded response, made fit for this live request. */
export function recordedResponse(
  entry: HarEntry,
  request: HttpRequest,
  options: ResponseOptions,
): HttpResponse {
  const original = options.beforeRules ? entry._faultline?.original : undefined;
  const { status, headers } = original ?? entry.response;
  const { content } = entry.response;
  const kept = withoutCors(headers)
    .filter(({ name }) => /^[\w-]+$/.test(name) && !NOT_REPLAYED.test(name))
    .flatMap(({ name, value }) =>
      value.split(/[\r\n\0]+/).flatMap((line) => adapt({ name, value: options.echo(line) }, options)),
    );
  const defaults = {
    'Cache-Control': 'no-store',
    ...(/^[ -~]+$/.test(content.mimeType) &&
      !isRedirect(entry.response) && { 'Content-Type': content.mimeType }),
  };
  const recorded = original ?? content;
  const isData = recorded.text && !recorded.encoding && !/script|css/.test(content.mimeType);
  const echoed = isData ? { ...recorded, text: options.echo(recorded.text ?? '') } : recorded;
  if (isData && options.dropsIntegrity && /html/.test(content.mimeType))
    echoed.text = echoed.text?.replace(INTEGRITY, '');
  const body = withLiveIds(echoed, requestOf(entry).body, request.body);
  return { status, ...contentOf(body, allowCors(withDefaultHeaders(kept, defaults), request)) };
}

function adapt({ name, value }: Header, { changeCookie, changeLocation }: ResponseOptions): Header[] {
  if (/^location$/i.test(name)) return [{ name, value: changeLocation(value) }];
  if (!/^set-cookie$/i.test(name)) return [{ name, value }];
  // No script can read an HttpOnly cookie, and the recording needs none.
  const line = /;\s*httponly/i.test(value) ? undefined : changeCookie(value);
  return line === undefined ? [] : [{ name, value: line }];
}
