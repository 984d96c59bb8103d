import { coalesce } from '../../base/coalesce.ts';
import { Emitter } from '../../base/emitter.ts';
import type { Answers, ConnectionReport, Count, PageRule, Question } from '../../network/messages/wire.ts';
import { type Counter, reasonToPass } from '../../rules/schedule.ts';

/** Counts and progress are reported together, so that a message that no rule fires on costs no report of its own. */
const REPORT_MS = 75;

/** What the connections of one page or worker say to the engine. While nobody listens, no question keeps them waiting. */
export class EngineLink {
  /** The time to report what has been put off. */
  readonly flushing = new Emitter();
  readonly flushSoon = coalesce(REPORT_MS, () => this.flush());
  #post: ((report: ConnectionReport) => void) | undefined;
  readonly #questions = new Map<number, (answer?: unknown) => void>();
  readonly #counters = new Map<number, Counter>();
  readonly #unreported = new Map<number, Counter>();
  #nextTicket = 0;

  get isOpen(): boolean {
    return this.#post !== undefined;
  }

  open(post: (report: ConnectionReport) => void): void {
    this.#post = post;
  }

  close(): void {
    this.#post = undefined;
    for (const answer of this.#questions.values()) answer();
    this.#counters.clear();
    this.#unreported.clear();
  }

  post(report: ConnectionReport): void {
    this.#post?.(report);
  }

  /** Gives nothing if the engine has gone, or if the signal aborts. */
  ask<Kind extends keyof Answers>(
    question: Question & { kind: Kind },
    signal?: AbortSignal,
  ): Promise<Answers[Kind] | undefined> {
    if (!this.isOpen || signal?.aborted) return Promise.resolve(undefined);
    const ticket = this.#nextTicket++;
    return new Promise((resolve) => {
      const settle = (answer?: unknown): void => {
        this.#questions.delete(ticket);
        signal?.removeEventListener('abort', withdraw);
        resolve(answer as Answers[Kind]);
      };
      const withdraw = (): void => {
        settle();
        this.post({ kind: 'withdrawn', ticket });
      };
      signal?.addEventListener('abort', withdraw);
      this.#questions.set(ticket, settle);
      this.post({ kind: 'question', ticket, question });
    });
  }

  answer(ticket: number, answer: unknown): void {
    this.#questions.get(ticket)?.(answer);
  }

  /** Counts a matching message against the rule's schedule. */
  count({ key, when, counter: engines }: PageRule): Count {
    const own = this.#counters.get(key) ?? engines;
    // The engine's count lacks what has yet to reach it, and this one what other frames have counted.
    const counter = { seen: Math.max(own.seen, engines.seen), hits: Math.max(own.hits, engines.hits) };
    const isDue = reasonToPass(when, counter) === undefined;
    const counted = ({ seen, hits }: Counter): Counter => ({ seen: seen + 1, hits: hits + Number(isDue) });
    this.#counters.set(key, counted(counter));
    this.#unreported.set(key, counted(this.#unreported.get(key) ?? { seen: 0, hits: 0 }));
    this.flushSoon();
    return { isDue, nth: counter.seen + 1 };
  }

  reportCounts(): void {
    for (const [key, counter] of this.#unreported) this.post({ kind: 'counted', key, counter });
    this.#unreported.clear();
  }

  flush(): void {
    this.reportCounts();
    this.flushing.emit();
  }
}
