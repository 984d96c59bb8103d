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

/** The polls that a client made before it moved to this socket. */
export function pollsBefore(records: Iterable<RequestRecord>, socketUrl: string): RequestRecord[] {
  const sessionOf = (url: string): string | null | undefined => URL.parse(url)?.searchParams.get('sid');
  const session = sessionOf(socketUrl);
  return [...records].filter(
    (record) => session && isLongPoll(record) && sessionOf(record.request.url) === session,
  );
}

export function namespacesOfPoll(body: string): string[] {
  return packetsOfPoll(body).flatMap((packet) => namespaceOf(packet) ?? []);
}
