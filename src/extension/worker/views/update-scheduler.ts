import { sleep } from '../../../base/timers.ts';

const BRIEF_MS = 50;
const WHILE_PLAYING_MS = 400;
const LONGEST_MS = 1000;
/** Nobody can read rows that come faster than this. */
const FLOOD_ROWS_PER_MS = 10 / 1000;
/** So that a large load slows the updates at once, and not only after several. */
const MS_PER_ROW = 20;

/** When a view is next sent its changes. Drawing them takes time from the page, so they wait while it is hard at work. */
export class UpdateScheduler {
  #timer: ReturnType<typeof setTimeout> | undefined;
  #dueAt = Infinity;
  #rowsMs = BRIEF_MS;
  #rowsSentAt = 0;

  constructor(
    private readonly isPlaying: () => boolean,
    private readonly flush: () => void,
  ) {}

  onChange(): void {
    this.#flushWithin(BRIEF_MS);
  }

  onRowChange(): void {
    const hasPaused = Date.now() - this.#rowsSentAt > this.#rowsMs;
    this.#flushWithin(hasPaused ? BRIEF_MS : this.#rowsMs);
  }

  onRowsSent(count: number): void {
    const elapsed = Math.min(Date.now() - this.#rowsSentAt, this.#rowsMs);
    const isFlood = count > 1 + elapsed * FLOOD_ROWS_PER_MS;
    this.#rowsMs = isFlood ? Math.min(Math.max(4 * this.#rowsMs, count * MS_PER_ROW), LONGEST_MS) : BRIEF_MS;
    this.#rowsSentAt = Date.now();
  }

  #flushWithin(ms: number): void {
    if (Date.now() + ms >= this.#dueAt) return;
    this.#dueAt = Date.now() + ms;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      if (this.isPlaying()) await sleep(WHILE_PLAYING_MS - ms);
      this.#dueAt = Infinity;
      this.flush();
    }, ms);
  }
}
