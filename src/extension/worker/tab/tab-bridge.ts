import browser, { type Runtime } from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { AppLink } from '../../../scenario/bridge/app-link.ts';
import { type ToWorker, WAKE } from '../../bridge-messages.ts';
import { SignalLog } from './signal-log.ts';

/** The worker's end of the bridge to one tab's current document. */
export class TabBridge {
  readonly app = new AppLink((message) => this.#port?.postMessage(message));
  readonly signals = new SignalLog();
  /** The last reason why a message of this document was refused. */
  refusal: string | undefined;
  /** Changes whenever the page's scenarios may have. */
  edition = 0;
  #port: Runtime.Port | undefined;

  constructor(private readonly tabId: number) {
    this.app.signalled.on((signal) => this.signals.add(signal));
    this.app.refused.on((reason) => {
      this.refusal = reason;
      this.app.changed.emit();
    });
  }

  /** Takes over a port, and the messages that came on it while the tab was looked up. */
  adopt(port: Runtime.Port, early: unknown[]): void {
    this.disconnect();
    this.#port = port;
    this.edition++;
    const receive = (message: unknown): void => {
      const relayed = message as ToWorker;
      if (this.#port !== port) return;
      if ('text' in relayed) this.app.receive(relayed.text);
      else this.app.refused.emit(`A message from the page was refused: ${relayed.refused}`);
    };
    early.forEach(receive);
    port.onMessage.addListener(receive);
    port.onDisconnect.addListener(() => this.#port === port && this.disconnect());
  }

  disconnect(): void {
    this.#port?.disconnect();
    this.#port = undefined;
    this.refusal = undefined;
    this.app.disconnect();
  }

  /** A page with no SDK has nothing that would answer. */
  wake(): void {
    browser.tabs
      .sendMessage(this.tabId, WAKE, { frameId: 0 })
      .catch(logFailure('wake the bridge', /Receiving end does not exist|No tab with id/));
  }
}
