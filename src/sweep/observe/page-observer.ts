import { debugLog } from '../../base/debug-log.ts';
import { sleep, within } from '../../base/timers.ts';
import { whenIdle } from '../../network/idle.ts';
import type { BrowserDriver } from '../../runtime/browser-driver.ts';
import { type PageError, watchPageErrors } from '../../session/recording/page-errors.ts';
import { hasSameShape, type SnapshotComparer } from './compare-snapshots.ts';
import { type Observation, type PageSnapshot, takeSnapshot } from './page-snapshot.ts';

export interface ObserverOptions {
  comparer: SnapshotComparer;
  /** How long the page must stay the same to count as settled. */
  quietMs: number;
  signal: AbortSignal;
}

const SNAPSHOT_EVERY_MS = 60;
/** The longest waits for a page that never stops moving, and for a network that never does. */
const MOVING_MS = 2000;
const BUSY_MS = 10_000;

/** Watches what one run's page shows and throws. */
export class PageObserver {
  readonly #errors: PageError[] = [];
  #stopWatching: (() => void) | undefined;

  constructor(
    private readonly driver: BrowserDriver,
    private readonly options: ObserverOptions,
  ) {}

  watchErrors(): void {
    this.#stopWatching = watchPageErrors(this.driver.port, (error) => this.#errors.push(error));
  }

  stop(): void {
    this.#stopWatching?.();
  }

  /** The page once the network is idle and nothing on it has changed for a while. */
  async settle(): Promise<Observation> {
    const { traffic } = this.driver;
    const { signal } = this.options;
    const giveUpAt = Date.now() + BUSY_MS;
    let snapshot: PageSnapshot;
    do {
      const limit = AbortSignal.any([signal, AbortSignal.timeout(BUSY_MS)]);
      await whenIdle(traffic, limit, SNAPSHOT_EVERY_MS).catch(() => signal.throwIfAborted());
      snapshot = await this.#whenStill();
    } while (traffic.busy().length > 0 && Date.now() < giveUpAt);
    return this.#withErrors(snapshot);
  }

  async observe(): Promise<Observation> {
    return this.#withErrors(await this.#snapshot());
  }

  async #snapshot(): Promise<PageSnapshot> {
    this.options.signal.throwIfAborted();
    // A page in the middle of a load has nothing to show. The error could be the page's own, so it is not logged.
    const taking = this.driver.page
      .evaluate(takeSnapshot)
      .catch(() => debugLog.add('take a snapshot of the page'));
    return (await within(MOVING_MS, taking)) ?? [];
  }

  async #whenStill(): Promise<PageSnapshot> {
    const { comparer, quietMs, signal } = this.options;
    const started = Date.now();
    let snapshot = await this.#snapshot();
    for (let since = started; Date.now() - since < quietMs && Date.now() - started < MOVING_MS; ) {
      await sleep(SNAPSHOT_EVERY_MS, signal);
      const next = await this.#snapshot();
      if (!hasSameShape(snapshot, next) && !comparer.isSame(snapshot, next)) since = Date.now();
      snapshot = next;
    }
    return snapshot;
  }

  #withErrors(snapshot: PageSnapshot): Observation {
    const uncaught = this.#errors.filter(({ source, revoked }) => source === 'exception' && !revoked);
    return { snapshot, errors: uncaught.map(({ text }) => text) };
  }
}
