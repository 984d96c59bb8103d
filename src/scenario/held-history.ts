import { bySending, type Held, type HeldRequests } from '../network/held-requests.ts';

/** Without its answer, which may be large. */
export interface OnceHeld extends Omit<Held, 'answer'> {
  wasReleased?: boolean;
}

const KEPT = 20_000;

/** All that has been held, so that "the second" names the same request before and after the first is released. */
export class HeldHistory {
  /** A request that is held again at its response keeps its one place. */
  readonly #all = new Map<unknown, OnceHeld>();

  constructor(private readonly held: HeldRequests) {}

  /** Gives the functions that stop it. */
  listen(): (() => void)[] {
    return [
      this.held.added.on(({ answer: _, ...held }) => {
        if (this.#all.size < KEPT) this.#all.set(keyOf(held), held);
      }),
      this.held.released.on(({ held }) => {
        const known = this.#all.get(keyOf(held));
        if (known) known.wasReleased = true;
      }),
    ];
  }

  /** In the order in which the page sent them. */
  list(): OnceHeld[] {
    return [...this.#all.values()].sort(bySending);
  }

  /** All but what is still held. */
  forget(): void {
    for (const [key, { id }] of this.#all) if (!this.held.get(id)) this.#all.delete(key);
  }
}

function keyOf({ message, id, rowId, request }: OnceHeld): unknown {
  return message ? id : (rowId ?? request);
}
