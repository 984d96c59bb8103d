import { headerValue, mediaType } from '../../rules/headers.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { isHotReload, isHotReloadMessage } from '../../rules/messages/hot-reload.ts';
import { isSocketIo } from '../../rules/messages/socket-io.ts';
import type { HarEntry } from '../../session/har.ts';
import { isSocket, requestOf, UNFINISHED } from '../../session/har-entry.ts';
import { isConnection } from '../../session/recorded-messages.ts';

export type LeftOutReason = 'static file' | 'transport';

/** SockJS, SignalR and CometD. */
const TRANSPORT_PATH =
  /\/sockjs\b|\/\d+\/\w+\/xhr(_send|_streaming)?$|\/negotiate\?.*negotiateVersion|\/signalr\/|\/cometd\b/i;
const FILE_ENDING =
  /\.(html?|tm?pl|hbs|mustache|ejs|vue|[cm]?[jt]sx?|css|less|map|md|txt|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|wasm|properties|po|ftl|ya?ml|webmanifest|glb|gltf|mp[34]|ogg|wav)$/i;
const CODE_TYPE = /^font\/|javascript|ecmascript|css|wasm/;
const FILE_FOLDER =
  /\/(assets?|static|public|dist|locales?|i18n|l10n|langs?|translations)\/|\/manifest\.json$/i;

/** It carries messages that a library reconnects for by itself, so that a fault on one call says little. */
export function isTransport(request: HttpRequest): boolean {
  return isSocketIo(request.url) || isHotReload(request) || TRANSPORT_PATH.test(request.url);
}

/** Whether it is a form that the browser submits itself. */
export function isFormPost({ type, method }: HttpRequest): boolean {
  return type === 'document' && method !== 'GET';
}

/** Whether it is a socket or a stream of the app's own, and not of its dev server. */
export function canBeCut(entry: HarEntry): boolean {
  const isDevServers = entry._webSocketMessages?.some(({ data }) => isHotReloadMessage(data));
  return isConnection(entry) && !isHotReload(entry.request) && !isDevServers;
}

/** Why a sweep leaves out the endpoint of these calls unless it is chosen, if it does. */
export function reasonToLeaveOut(
  calls: HarEntry[],
  longPolls: ReadonlySet<HarEntry>,
): LeftOutReason | undefined {
  const carriesMessages = (entry: HarEntry): boolean => {
    const request = requestOf(entry);
    const isSubscription =
      request.method === 'GET' && mediaType(entry.response.headers) === 'text/event-stream';
    const isLongPoll = longPolls.has(entry) || entry.response._error === UNFINISHED;
    return (
      isSocket(entry) ||
      request.type === 'eventsource' ||
      isSubscription ||
      isLongPoll ||
      isTransport(request)
    );
  };
  if (calls.every(carriesMessages)) return 'transport';
  return calls.every(isStaticFile) ? 'static file' : undefined;
}

/** An API's path can end like a file's too, as `/packages/chart.js` and `/topics.json` do. */
function isStaticFile({ request, response: { headers } }: HarEntry): boolean {
  if (request.method !== 'GET' && request.method !== 'HEAD') return false;
  const [{ pathname }, type] = [new URL(request.url), mediaType(headers)];
  const isFromDisk =
    headerValue(headers, 'last-modified') !== undefined || headerValue(headers, 'accept-ranges') === 'bytes';
  if (pathname.endsWith('.json'))
    return !pathname.includes('/api/') && (isFromDisk || FILE_FOLDER.test(pathname));
  if (/[/+]json$/.test(type) && !/\.(map|webmanifest)$/.test(pathname)) return false;
  return FILE_ENDING.test(pathname) || CODE_TYPE.test(type);
}
