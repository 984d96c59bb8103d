import { Emitter } from '../base/emitter.ts';
import { LIMITS } from '../base/limits.ts';
import { previewOf } from '../network/messages/message-rows.ts';
import type { RequestHistory } from '../network/trace.ts';
import type { TrafficEvent, TrafficMessage } from '../network/traffic.ts';
import { describeRequest } from '../rules/http.ts';
import type { Signal } from './bridge/app-messages.ts';
import { brief } from './expectations.ts';

export type JournalEvent = TrafficEvent | ({ kind: 'signal' } & Signal);

/** A scenario can stand at a step for hours while the app polls. */
const KEPT = 20_000;

/** What has happened during a run, so that a wait can be for something that came before it began. */
export class Journal {
  readonly added = new Emitter();
  readonly addedMessage = new Emitter();
  #entries: { position: number; event: JournalEvent; taken?: true }[] = [];
  /** Apart from the rest, which a busy socket would push out. */
  #messages: { position: number; event: TrafficMessage; taken?: true }[] = [];
  #messageBytes = 0;
  #freshFrom = 0;
  #next = 0;

  get position(): number {
    return this.#next;
  }

  add(event: JournalEvent): void {
    this.#entries.push({ position: this.#next++, event });
    if (this.#entries.length > 2 * KEPT) this.#entries = this.#entries.slice(-KEPT);
    this.added.emit();
  }

  addMessage(event: TrafficMessage): void {
    this.#messages.push({ position: this.#next++, event });
    this.#messageBytes += event.message.data.length;
    while (
      this.#messages.length > KEPT ||
      (this.#messageBytes > LIMITS.listedMessageBytes && this.#messages.length > 1)
    )
      this.#messageBytes -= this.#messages.shift()?.event.message.data.length ?? 0;
    this.addedMessage.emit();
  }

  /** Gives a function that takes the oldest fresh message that fits. However often it is called, it looks at each only once. */
  seekMessage(fits: (event: TrafficMessage) => boolean): () => TrafficMessage | undefined {
    let from = this.#freshFrom;
    return () => {
      const unseen = this.#messages.slice(
        this.#messages.findLastIndex(({ position }) => position < from) + 1,
      );
      from = this.#next;
      const entry = unseen.find(({ taken, event }) => !taken && fits(event));
      if (entry) entry.taken = true;
      return entry?.event;
    };
  }

  /** The latest fresh messages, as lines. */
  recentMessages(count = 5): string[] {
    return this.#messages
      .slice(-count)
      .filter(({ position }) => position >= this.#freshFrom)
      .map(({ event: { request, message }, taken }) => {
        const line = `${message.direction === 'in' ? 'from' : 'to'} ${request.url.slice(0, 200)}: ${previewOf(message.data).slice(0, 80)}`;
        return taken ? `${line} (taken by an earlier wait)` : line;
      });
  }

  /** What happened before this position is stale from now on. */
  lookBackTo(position: number): void {
    this.#freshFrom = position;
  }

  /** The oldest fresh event that fits and that no wait has had yet. */
  take<Wanted extends JournalEvent>(fits: (event: JournalEvent) => event is Wanted): Wanted | undefined {
    for (const entry of this.#entries) {
      if (entry.position < this.#freshFrom || entry.taken || !fits(entry.event)) continue;
      entry.taken = true;
      return entry.event;
    }
    return undefined;
  }

  /** Every request, oldest first. With `fresh`, only those that a wait could still take. */
  requests({ fresh = false } = {}): RequestHistory[] {
    return this.#entries.flatMap(({ position, event }) =>
      event.kind === 'request' && (!fresh || position >= this.#freshFrom) ? (event.history ?? event) : [],
    );
  }

  /** The latest of these kinds, as lines. */
  recent(kinds: JournalEvent['kind'][], { count = 5, stale = false } = {}): string[] {
    return this.#entries
      .filter(({ position, event }) => (stale || position >= this.#freshFrom) && kinds.includes(event.kind))
      .filter(({ event }) => !isInlineData(event))
      .slice(-count)
      .map(
        ({ event, taken }) => describeEvent(event) + (taken && !stale ? ' (taken by an earlier wait)' : ''),
      );
  }
}

/** Chrome reports each inline image as a request, and those would crowd out the real ones. */
function isInlineData(event: JournalEvent): boolean {
  return 'request' in event && event.request.url.startsWith('data:');
}

export function describeSignal({ component, where, name, selector }: Partial<Signal>): string {
  const filter = (values: object = {}): string => (Object.keys(values).length > 0 ? ` ${brief(values)}` : '');
  return `${component ?? 'any component'}${filter(where)} "${name}"${filter(selector)}`;
}

function describeEvent(event: JournalEvent): string {
  if (event.kind === 'signal') return describeSignal(event);
  const call = describeRequest(event.request);
  if (event.kind === 'request') return call;
  return `${call} → ${event.kind === 'response' ? event.head.status : event.error}`;
}
