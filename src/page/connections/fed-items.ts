import { Emitter } from '../../base/emitter.ts';
import type { FeedItem } from '../../network/messages/wire.ts';

/** What the engine has said in a server's place, and the connection has yet to take. */
export class FedItems {
  readonly #items: FeedItem[] = [];
  readonly #added = new Emitter();

  add(item: FeedItem): void {
    this.#items.push(item);
    this.#added.emit();
  }

  async next(): Promise<FeedItem> {
    for (;;) {
      const item = this.#items.shift();
      if (item) return item;
      await this.#added.next();
    }
  }
}
