import { sleep } from '../base/timers.ts';

const PACKET_BYTES = 1500;

/** When each link, by its speed, has carried all that it was given. Calls at one speed share it. */
const freeAt = new Map<number, number>();

/** Resolves when that many bytes have crossed a link of this speed. */
export function carry(bytes: number, bytesPerSecond: number, signal: AbortSignal): Promise<void> {
  const now = performance.now();
  const doneAt = Math.max(now, freeAt.get(bytesPerSecond) ?? 0) + (1000 * bytes) / bytesPerSecond;
  freeAt.set(bytesPerSecond, doneAt);
  return sleep(doneAt - now, signal);
}

export function slowDown(
  body: ReadableStream<Uint8Array>,
  bytesPerSecond: number,
  signal: AbortSignal,
): ReadableStream<Uint8Array> {
  // No more than 20 pieces a second, or the timers' own slack would slow a fast link.
  const piece = Math.max(PACKET_BYTES, Math.ceil(bytesPerSecond / 20));
  const pace = new TransformStream<Uint8Array, Uint8Array>({
    async transform(chunk, controller) {
      for (let start = 0; start < chunk.length; start += piece) {
        const part = chunk.slice(start, start + piece);
        await carry(part.length, bytesPerSecond, signal);
        signal.throwIfAborted();
        controller.enqueue(part);
      }
    },
  });
  return body.pipeThrough(pace);
}
