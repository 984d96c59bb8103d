import { logFailure } from '../../../base/debug-log.ts';
import { Emitter } from '../../../base/emitter.ts';
import { messageOf } from '../../../base/errors.ts';
import type {
  Method,
  Params,
  ProtocolEvent,
  ProtocolPort,
  Result,
  SessionId,
} from '../../../network/protocol.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import type { DebuggerState } from '../../messages.ts';

/** `chrome.debugger` on one tab, as a protocol port. The polyfill does not cover this API. */
export class TabDebugger implements ProtocolPort {
  readonly events = new Emitter<ProtocolEvent>();
  state: Exclude<DebuggerState, { is: 'canceled' }> = { is: 'idle' };

  constructor(private readonly tabId: number) {}

  async attach(): Promise<boolean> {
    try {
      await chrome.debugger.attach({ tabId: this.tabId }, '1.3');
      this.state = { is: 'attached' };
    } catch (error) {
      this.state = { is: 'refused', because: explainRefusal(messageOf(error)) };
    }
    return this.state.is === 'attached';
  }

  /** Chrome lets every paused request go on. */
  async detach(): Promise<void> {
    this.state = { is: 'idle' };
    await chrome.debugger.detach({ tabId: this.tabId }).catch(logFailure('detach the debugger', TARGET_GONE));
  }

  async send<M extends Method>(method: M, params?: Params<M>, sessionId?: SessionId): Promise<Result<M>> {
    try {
      return (await chrome.debugger.sendCommand({ tabId: this.tabId, sessionId }, method, {
        ...params,
      })) as Result<M>;
    } catch (error) {
      // A protocol error arrives as JSON in the message.
      throw new Error(messageOf(error).replace(/^\{"code":-?\d+,.*"message":"(.*)"\}$/, '$1'));
    }
  }

  listen(listener: (event: ProtocolEvent) => void): () => void {
    return this.events.on(listener);
  }
}

function explainRefusal(message: string): string {
  if (/different extension/.test(message)) {
    return 'another extension, such as a password manager, has a frame in this page. Switch it off for this site and try again';
  }
  if (/chrome:\/\/|gallery|Cannot attach to this target/.test(message))
    return 'Chrome lets no extension debug this page';
  return `Chrome said "${message}"`;
}
