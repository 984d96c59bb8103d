import { Emitter } from '../base/emitter.ts';
import { until } from '../base/until.ts';
import type { TrafficEvent } from '../network/traffic.ts';
import type { Matcher } from '../rules/matcher.ts';
import type { Signal } from './bridge/app-messages.ts';
import { brief } from './expectations.ts';

export type Happening = TrafficEvent | ({ kind: 'signal' } & Signal);

/** A scenario can stand at a step for hours while the app polls. */
const KEPT = 20_000;

/** What has happened during a run, so that a wait can be for something that came before it began. */
export class Journal {
  readonly added = new Emitter();
  #entries: { position: number; happening: Happening; taken?: true }[] = [];
  #horizon = 0;
  #next = 0;

  get position(): number {
    return this.#next;
  }

  add(happening: Happening): void {
    this.#entries.push({ position: this.#next++, happening });
    if (this.#entries.length > 2 * KEPT) this.#entries = this.#entries.slice(-KEPT);
    this.added.emit();
  }

  /** What happened before this position is stale from now on. */
  lookBackTo(position: number): void {
    this.#horizon = position;
  }

  /** The oldest fresh happening that fits and that no wait has had yet. */
  take<Wanted extends Happening>(fits: (happening: Happening) => happening is Wanted): Wanted | undefined {
    for (const entry of this.#entries) {
      if (entry.position < this.#horizon || entry.taken || !fits(entry.happening)) continue;
      entry.taken = true;
      return entry.happening;
    }
    return undefined;
  }

  nextTraffic<Kind extends TrafficEvent['kind']>(
    kind: Kind,
    matcher: Matcher,
    signal: AbortSignal,
  ): Promise<Extract<TrafficEvent, { kind: Kind }>> {
    const fits = (happening: Happening): happening is Extract<TrafficEvent, { kind: Kind }> =>
      happening.kind !== 'signal' && happening.kind === kind && matcher.matches(happening.request);
    return until(() => this.take(fits), this.added, signal);
  }

  /** The latest of these kinds, as lines. */
  recent(kinds: Happening['kind'][], { count = 5, stale = false } = {}): string[] {
    return this.#entries
      .filter(
        ({ position, happening }) => (stale || position >= this.#horizon) && kinds.includes(happening.kind),
      )
      .slice(-count)
      .map(
        ({ happening, taken }) =>
          describeHappening(happening) + (taken && !stale ? ' (taken by an earlier wait)' : ''),
      );
  }
}

export function describeSignal({ component, where, name, selector }: Partial<Signal>): string {
  const filter = (values: object = {}): string => (Object.keys(values).length > 0 ? ` ${brief(values)}` : '');
  return `${component ?? 'any component'}${filter(where)} "${name}"${filter(selector)}`;
}

function describeHappening(happening: Happening): string {
  if (happening.kind === 'signal') return describeSignal(happening);
  const call = `${happening.request.method} ${happening.request.url.slice(0, 200)}`;
  if (happening.kind === 'request') return call;
  return `${call} → ${happening.kind === 'response' ? happening.head.status : happening.error}`;
}
