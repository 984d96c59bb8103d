import type { Protocol } from 'devtools-protocol';
import type { ProtocolPort } from '../../network/protocol.ts';
import { watchPageErrors } from '../../session/recording/page-errors.ts';
import type { PageException } from './observations.ts';

const KEPT = 500;

/** Collects what a page throws, and the errors that it logs at any level. */
export function watchExceptions(port: ProtocolPort): { list(): PageException[]; stop(): void } {
  const seen: { exception: PageException; isRevoked(): boolean }[] = [];
  const stop = watchPageErrors(
    port,
    (error, frame) => {
      const exception = {
        text: error.text,
        isUncaught: error.source === 'exception',
        position: positionOf(frame),
      };
      if (seen.length < KEPT) seen.push({ exception, isRevoked: () => error.revoked === true });
    },
    ({ type, args }) => type === 'error' || args.some(({ subtype }) => subtype === 'error'),
  );
  return { stop, list: () => seen.flatMap(({ exception, isRevoked }) => (isRevoked() ? [] : exception)) };
}

function positionOf(frame: Partial<Protocol.Runtime.CallFrame> | undefined): string | undefined {
  const { url, lineNumber = 0, columnNumber = 0 } = frame ?? {};
  return url?.startsWith('http') ? `${url}:${lineNumber + 1}:${columnNumber + 1}` : undefined;
}
