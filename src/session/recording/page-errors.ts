import type { Protocol } from 'devtools-protocol';
import type { ProtocolPort } from '../../network/protocol.ts';

export interface PageError {
  at: number;
  source: 'console' | 'exception';
  text: string;
  /** A rejection that got a handler after all. */
  revoked?: boolean;
}

const KEPT_CHARACTERS = 4000;

type Position = Partial<Protocol.Runtime.CallFrame>;

/** Reports console errors, uncaught exceptions and unhandled rejections from now on. `Runtime` has to be enabled. */
export function watchPageErrors(
  port: ProtocolPort,
  report: (error: PageError, position: Position | undefined) => void,
  isError = ({ type }: Protocol.Runtime.ConsoleAPICalledEvent): boolean => type === 'error',
): () => void {
  const since = Date.now();
  const exceptions = new Map<string, PageError>();
  const note = (at: number, source: PageError['source'], text: string, position?: Position): PageError => {
    const error = { at, source, text: text.slice(0, KEPT_CHARACTERS) };
    // Enabling `Runtime` makes Chrome tell again all that is in the console.
    if (at >= since) report(error, position);
    return error;
  };
  return port.listen(({ method, params, sessionId }) => {
    if (method === 'Runtime.consoleAPICalled' && isError(params))
      note(
        params.timestamp,
        'console',
        params.args.map(describe).join(' '),
        params.stackTrace?.callFrames[0],
      );
    if (method === 'Runtime.exceptionRevoked')
      Object.assign(exceptions.get(`${sessionId} ${params.exceptionId}`) ?? {}, { revoked: true });
    if (method !== 'Runtime.exceptionThrown') return;
    const { exception, text, exceptionId } = params.exceptionDetails;
    exceptions.set(
      `${sessionId} ${exceptionId}`,
      note(params.timestamp, 'exception', exception ? describe(exception) : text, params.exceptionDetails),
    );
  });
}

function describe({ description, value, type }: Protocol.Runtime.RemoteObject): string {
  return description ?? String(value ?? type);
}
