import type { Verdict } from '../../../network/messages/wire.ts';
import type { GatedSocket } from './gated-socket.ts';

/** Asks the engine what becomes of a handshake, and does it. `connect` makes the real socket, if there is none yet. */
export async function admitSocket(gated: GatedSocket, connect: () => void): Promise<void> {
  const { id, link, facts, finished } = gated.connection;
  const ask = (): Promise<Verdict | undefined> => link.ask({ kind: 'handshake', id }, finished);
  const connectOnce = (): void => {
    if (!gated.real && !finished.aborted) connect();
  };
  try {
    let verdict = await ask();
    if (verdict === 'try') {
      connectOnce();
      verdict = (await gated.whenAnswered) ? await ask() : undefined;
    }
    if (verdict === 'refuse') gated.refuse();
    else if (typeof verdict === 'object') gated.attachFeed(verdict.protocol);
    else connectOnce();
  } catch {
    // The browser refuses some URLs as the socket is made, which is too late to throw to the app.
    gated.refuse();
  }
  facts.handshake = undefined;
}
