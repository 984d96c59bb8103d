import { Emitter } from '../base/emitter.ts';
import type { RequestHistory } from '../network/trace.ts';
import type { TrafficEvent } from '../network/traffic.ts';
import { describeRequest } from '../rules/http.ts';
import type { Signal } from './bridge/app-messages.ts';
import { brief } from './expectations.ts';

export type JournalEvent = TrafficEvent | ({ kind: 'signal' } & Signal);

/** A scenario can stand at a step for hours while the app polls. */
const KEPT = 20_000;

/** What has happened during a run, so that a wait can be for something that came before it began. */
export class Journal {
  readonly added = new Emitter();
  #entries: { position: number; event: JournalEvent; taken?: true }[] = [];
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
      .slice(-count)
      .map(
        ({ event, taken }) => describeEvent(event) + (taken && !stale ? ' (taken by an earlier wait)' : ''),
      );
  }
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
