import type { EngineParts } from '../engine-parts.ts';
import { reachLimit } from './explain.ts';
import type { RequestRecord } from './request-record.ts';

const KEPT_PATHS = 1000;

/** Says so on a row that an armed rule matches, but that was answered where no rule could meet it. */
export class MissedRules {
  /** When a service worker last asked the network for each path. Rules did meet that request. */
  readonly #askedAt = new Map<string, number>();

  constructor(private readonly engine: EngineParts) {}

  onClaimed(record: RequestRecord): void {
    if (!record.byServiceWorker) return;
    if (this.#askedAt.size >= KEPT_PATHS) this.#askedAt.clear();
    this.#askedAt.set(pathOf(record), Date.now());
  }

  onResponded(record: RequestRecord): void {
    const { pipeline, config, liveRules } = this.engine;
    const { request, startedAt } = record;
    const limit = !config.asleep && reasonMissed(record);
    if (!limit || (this.#askedAt.get(pathOf(record)) ?? 0) >= Math.floor(startedAt)) return;
    const missed = pipeline.rules
      .matching(request)
      .find((rule) => liveRules.wasLiveAt(rule, startedAt) && !pipeline.rules.isSpent(rule));
    if (!missed) return;
    this.engine.tracerOf(record).warnNotApplied(missed, limit, pipeline.site);
  }
}

function reasonMissed(record: RequestRecord): string | undefined {
  const { request, source, paused, gated, byServiceWorker, previousHop, nextHop } = record;
  if (paused || gated || request.type === 'prefetch' || !request.url.startsWith('http')) return undefined;
  const isOwnCall = request.type === 'fetch' && !byServiceWorker && !previousHop && !nextHop;
  if (source) return reachLimit(record);
  return isOwnCall ? 'Chrome did not let the request be stopped, as with fetchLater()' : undefined;
}

function pathOf({ request }: RequestRecord): string {
  return URL.parse(request.url)?.pathname ?? request.url;
}
