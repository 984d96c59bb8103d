import { fromWireData, toWireData } from '../../../network/messages/wire.ts';
import type { Ending } from '../../../rules/messages/message-step.ts';
import { nextTask } from '../../next-task.ts';
import type { PageConnection } from '../page-connection.ts';
import {
  CLOSED,
  CLOSING,
  CONNECTING,
  closeFactsOf,
  messageEventFor,
  OPEN,
  snapshotData,
  toMessage,
} from './socket-data.ts';

/** Takes the place of the browser's socket behind a stand-in, when a replay is the server. */
export class FedSocket extends EventTarget {
  readyState = CONNECTING;
  /** A `Blob` has to be read first, and what is sent later must not overtake it. */
  #sending: Promise<void> = Promise.resolve();

  constructor(
    private readonly standIn: WebSocket,
    private readonly connection: PageConnection,
    readonly protocol: string,
  ) {
    super();
    void this.#listen();
  }

  send(value: unknown): void {
    const { id, link } = this.connection;
    const reading = toMessage('out', snapshotData(value));
    this.#sending = this.#sending.then(async () => {
      const message = await reading;
      if (message) link.post({ kind: 'sent', id, data: toWireData(message.data) });
    });
  }

  close(code = 1005, reason = ''): void {
    if (this.readyState >= CLOSING) return;
    this.readyState = CLOSING;
    void this.#sending.then(nextTask).then(() => this.#end({ kind: 'close', code, reason }));
  }

  async #listen(): Promise<void> {
    await nextTask();
    if (this.readyState !== CONNECTING) return;
    this.readyState = OPEN;
    this.dispatchEvent(new Event('open'));
    for (;;) {
      const item = await this.connection.fed.next();
      await nextTask();
      if (this.readyState !== OPEN) return;
      if ('ending' in item) return this.#end(item.ending);
      this.dispatchEvent(messageEventFor(this.standIn, fromWireData(item.data)));
    }
  }

  #end(ending: Ending): void {
    this.readyState = CLOSED;
    if (ending.kind === 'cut') this.dispatchEvent(new Event('error'));
    this.dispatchEvent(new CloseEvent('close', closeFactsOf(ending)));
  }
}
