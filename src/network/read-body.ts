import { concatBytes } from '../base/bytes.ts';
import { LIMITS } from '../base/limits.ts';
import { within } from '../base/timers.ts';
import { TOO_LARGE } from './body-policy.ts';
import type { BodyReading } from './exchange.ts';

/** Lets go of a body that is too large or too slow, which would otherwise be buffered for as long as it lasts. */
export async function readBody(body: ReadableStream<Uint8Array> | null, ms?: number): Promise<BodyReading> {
  if (!body) return { bytes: new Uint8Array() };
  const reader = body.getReader();
  const reading = readAll(reader).catch(() => ({ unread: 'it broke off' }));
  const result = await (ms === undefined ? reading : within(ms, reading));
  // Cancelling a body that broke off rejects with the same error again.
  reader.cancel().catch(() => undefined);
  return result ?? { unread: 'it did not end in time' };
}

async function readAll(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<BodyReading> {
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= LIMITS.bodyBytes; ) {
    const { value } = await reader.read();
    if (!value) return { bytes: concatBytes(chunks) };
    chunks.push(value);
    size += value.length;
  }
  return { unread: TOO_LARGE };
}
