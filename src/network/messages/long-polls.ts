import { namespaceOf } from '../../rules/messages/socket-io.ts';
import type { RequestRecord } from '../log/request-record.ts';

export const PACKET_SEPARATOR = '\x1e';

/** Socket.IO starts with these, and goes on with them where it gets no WebSocket. */
export function isLongPoll({ request }: RequestRecord): boolean {
  return /[?&]EIO=\d+&transport=polling/.test(request.url);
}

export function packetsOfPoll(body: string): string[] {
  return body.split(PACKET_SEPARATOR);
}

/** Those that a client joined before it moved to this socket. */
export function polledNamespaces(records: Iterable<RequestRecord>, socketUrl: string): string[] {
  const sessionOf = (url: string): string | null | undefined => URL.parse(url)?.searchParams.get('sid');
  const session = sessionOf(socketUrl);
  return [...records]
    .filter((record) => session && isLongPoll(record) && sessionOf(record.request.url) === session)
    .flatMap(({ request }) => packetsOfPoll(request.body ?? ''))
    .flatMap((packet) => namespaceOf(packet) ?? []);
}
