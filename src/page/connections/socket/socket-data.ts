import type { Direction, Message, MessageData } from '../../../rules/messages/message.ts';
import { bytesOfData } from '../../../rules/messages/message.ts';
import type { Ending } from '../../../rules/messages/message-step.ts';
import { socketIoEventName } from '../../../rules/messages/socket-io.ts';

export type SocketData = string | Blob | ArrayBuffer | Uint8Array<ArrayBuffer>;

export const [CONNECTING, OPEN, CLOSING, CLOSED] = [0, 1, 2, 3];

export const SOCKET_EVENTS = ['open', 'message', 'error', 'close'] as const;

/** What the app gave `send`, as the browser takes it. It is a copy, since the app may reuse its buffer. */
export function snapshotData(value: unknown): SocketData {
  if (ArrayBuffer.isView(value))
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  // By its tag, since one from another frame is no instance of this one's class.
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (tag === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer).slice();
  return tag === 'Blob' || tag === 'File' ? (value as Blob) : `${value}`;
}

export function sizeOf(data: SocketData): number {
  if (typeof data === 'string') return bytesOfData(data).length;
  return 'size' in data ? data.size : data.byteLength;
}

/** Gives nothing for a `Blob` that cannot be read, which the browser will refuse in its own way. */
export function toMessage(direction: Direction, data: SocketData): Message | Promise<Message | undefined> {
  if (typeof data === 'string') return { direction, data, event: socketIoEventName(data) };
  if (!('size' in data)) return { direction, data: ArrayBuffer.isView(data) ? data : new Uint8Array(data) };
  return data.arrayBuffer().then(
    (buffer) => toMessage(direction, buffer),
    () => undefined,
  );
}

/** Binary data comes in the type that the app has asked for. */
export function messageEventFor({ url, binaryType }: WebSocket, given: MessageData): MessageEvent {
  const asBinary = (bytes: Uint8Array<ArrayBuffer>): SocketData =>
    binaryType === 'blob' ? new Blob([bytes]) : bytes.buffer;
  const data = typeof given === 'string' ? given : asBinary(given.slice());
  return new MessageEvent('message', { data, origin: new URL(url).origin });
}

export function closeFactsOf(ending: Ending): Required<Pick<CloseEventInit, 'code' | 'reason' | 'wasClean'>> {
  if (ending.kind === 'cut') return { code: 1006, reason: '', wasClean: false };
  return { code: ending.code ?? 1000, reason: ending.reason ?? '', wasClean: true };
}

export function mayScriptSend(code: number): boolean {
  return code === 1000 || (code >= 3000 && code <= 4999);
}

/** What to tell the server. Script can neither drop the line nor send every code, so otherwise it gets none. */
export function closeArgumentsOf(ending: Ending): [code?: number, reason?: string] {
  const { code, reason } = closeFactsOf(ending);
  return mayScriptSend(code) ? [code, reason] : [];
}
