import type { ProtocolEvent } from '../../../../network/protocol.ts';

/** What Vite, Parcel and Turbopack say when code has changed. */
const MESSAGE = /^\{"type":"(update","(updates|assets)"|turbopack-message")/;
/** What webpack and Rspack then fetch. */
const FILE = /\.hot-update\.m?js(on)?(\?|$)/;

/** Whether a dev server is handing the page new code. */
export function isHotUpdate({ method, params, sessionId }: ProtocolEvent): boolean {
  if (sessionId !== undefined) return false;
  if (method === 'Network.webSocketFrameReceived') return MESSAGE.test(params.response.payloadData);
  return method === 'Network.requestWillBeSent' && isHotUpdateFile(params.request.url);
}

export function isHotUpdateFile(url: string): boolean {
  return FILE.test(url);
}
