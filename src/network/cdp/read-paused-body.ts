import { concatBytes, encodeText, fromBase64 } from '../../rules/bytes.ts';
import { MEGABYTE } from '../../rules/limits.ts';
import { within } from '../deadline.ts';
import type { ProtocolPort, SessionId } from '../protocol.ts';

const QUICK_READ_MS = 25;

export function decodeProtocolBody(data: string, base64Encoded: boolean | undefined): Uint8Array {
  return base64Encoded ? fromBase64(data) : encodeText(data);
}

/**
 * Reads a body that may never end. A read answers only once it is full, and what it has gathered is lost
 * at the deadline, so reads grow while data is waiting and shrink when it trickles.
 */
export async function readStream(
  port: ProtocolPort,
  sessionId: SessionId,
  requestId: string,
  patienceMs: number,
): Promise<{ bytes: Uint8Array; cutShort?: true }> {
  const { stream: handle } = await port.send('Fetch.takeResponseBodyAsStream', { requestId }, sessionId);
  const deadline = Date.now() + patienceMs;
  const chunks: Uint8Array[] = [];
  try {
    for (let size = 4; Date.now() < deadline; ) {
      const askedAt = Date.now();
      const chunk = await within(deadline - askedAt, port.send('IO.read', { handle, size }, sessionId));
      if (!chunk) break;
      chunks.push(decodeProtocolBody(chunk.data, chunk.base64Encoded));
      if (chunk.eof) return { bytes: concatBytes(chunks) };
      size = Date.now() - askedAt < QUICK_READ_MS ? Math.min(size * 2, MEGABYTE) : Math.ceil(size / 2);
    }
    return { bytes: concatBytes(chunks), cutShort: true };
  } finally {
    port.send('IO.close', { handle }, sessionId).catch(() => undefined);
  }
}
