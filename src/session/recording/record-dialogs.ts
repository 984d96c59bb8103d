import type { Protocol } from 'devtools-protocol';
import type { ProtocolPort } from '../../network/protocol.ts';
import type { SessionEvent } from '../session.ts';

const ASKS_FOR_SECRET = /pass|secret|token|\b(pin|key|code)\b/i;

/** Reports how each alert, confirm and prompt was answered, as the command that would do the same. Returns the function that stops it. */
export function recordDialogs(port: ProtocolPort, add: (event: SessionEvent) => void): () => void {
  let open: Protocol.Page.JavascriptDialogOpeningEvent | undefined;
  return port.listen(({ method, params }) => {
    if (method === 'Page.javascriptDialogOpening') open = params;
    if (method !== 'Page.javascriptDialogClosed' || !open || open.type === 'beforeunload') return;
    const text = open.type === 'prompt' && params.result ? params.userInput : undefined;
    add({
      kind: 'command',
      at: Date.now(),
      command: { type: 'dialog', accept: params.result || open.type === 'alert', text },
      secret: (text !== undefined && ASKS_FOR_SECRET.test(open.message)) || undefined,
    });
    open = undefined;
  });
}
