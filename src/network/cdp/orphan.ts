import { messageOf } from '../../rules/input-error.ts';
import type { ProtocolPort, SessionId } from '../protocol.ts';

const CHECK_MS = 1000;
const CHECKS = 30;

/** Whether a `Fetch` command failed because Chrome no longer has the request. */
export function isRequestGone(error: unknown): boolean {
  return /Invalid InterceptionId/.test(messageOf(error));
}

/**
 * A document that is being replaced sends requests that pause, but whose start and end Chrome never reports.
 * A report that is merely late looks the same, so Chrome is asked whether it still has the request.
 * Gives a function that ends the watch.
 */
export function watchOrphan(
  port: ProtocolPort,
  requestId: string,
  sessionId: SessionId,
  { isUnreported, onGone }: { isUnreported: () => boolean; onGone: () => void },
): () => void {
  let checksLeft = CHECKS;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const isSuspect = (): boolean => checksLeft > 0 && isUnreported();
  const schedule = (): void => {
    if (isSuspect()) timer = setTimeout(check, CHECK_MS);
  };
  const check = async (): Promise<void> => {
    if (!isSuspect()) return;
    // The one command that names a paused request and leaves it paused.
    const isGone = await port
      .send('Fetch.getResponseBody', { requestId }, sessionId)
      .then(() => false, isRequestGone);
    if (isGone && isSuspect()) return onGone();
    checksLeft--;
    schedule();
  };
  schedule();
  return () => {
    checksLeft = 0;
    clearTimeout(timer);
  };
}
