import { Emitter } from '../base/emitter.ts';
import { InputError } from '../base/errors.ts';
import { until } from '../base/until.ts';
import { type Action, refusalOf } from '../rules/action.ts';
import { isCall } from '../rules/calls.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { Message } from '../rules/messages/message.ts';
import type { Stage } from '../rules/phases.ts';
import type { Rule } from '../rules/rule.ts';
import type { Answer } from './exchange.ts';

export interface Held {
  readonly id: number;
  readonly rule: Rule;
  readonly stage: Stage;
  readonly request: HttpRequest;
  /** Present when it is the response that waits. */
  readonly answer?: Answer;
  /** Present when it is a message of the request's connection that waits. */
  readonly message?: Message;
  readonly rowId?: number;
  readonly since: number;
}

export function subjectOf({ message, request }: Held): 'message' | 'call' | 'request' {
  return message ? 'message' : isCall(request) ? 'call' : 'request';
}

/** Whether both are messages of one connection, in one direction. */
export function isInSameLine(one: Held, other: Held): boolean {
  return (
    one.message !== undefined &&
    one.request === other.request &&
    one.message.direction === other.message?.direction
  );
}

/** For sorting by when the page sent them. Responses come to be held in whatever order the server answers. */
export function bySending(one: Pick<Held, 'id' | 'rowId'>, other: Pick<Held, 'id' | 'rowId'>): number {
  return (one.rowId ?? 0) - (other.rowId ?? 0) || one.id - other.id;
}

export class HeldRequests {
  readonly changed = new Emitter();
  readonly added = new Emitter<Held>();
  readonly released = new Emitter<{ held: Held; outcome?: Action }>();
  readonly #waiting = new Map<number, { held: Held; settle(outcome?: Action): void }>();
  readonly #hiddenRows = new Set<number | undefined>();
  // Not from 1, so that an id from before a restart names no later request.
  #nextId = Date.now() * 1000;

  /** Oldest first. */
  list(): Held[] {
    return this.all().filter(({ rowId }) => !this.#hiddenRows.has(rowId));
  }

  /** With the hidden ones. */
  all(): Held[] {
    return [...this.#waiting.values()].map(({ held }) => held);
  }

  /** Keeps a request from the list while it is in doubt whether its page has given it up. */
  async hideDuring(rowId: number, check: Promise<void>): Promise<void> {
    this.#hiddenRows.add(rowId);
    this.changed.emit();
    await check;
    this.#hiddenRows.delete(rowId);
    this.changed.emit();
  }

  /** Resolves once the request is either listed or no longer held. */
  async whenOutOfDoubt(id: number, signal: AbortSignal): Promise<void> {
    const isHidden = (held?: Held): boolean => held !== undefined && this.#hiddenRows.has(held.rowId);
    await until(() => (isHidden(this.get(id)) ? undefined : true), this.changed, signal);
  }

  get(id: number): Held | undefined {
    return this.#waiting.get(id)?.held;
  }

  /** Resolves, once released, with the action that decides the outcome if one was given. Rejects on abort. */
  hold(details: Omit<Held, 'id' | 'since'>, signal: AbortSignal): Promise<Action | undefined> {
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const held: Held = { ...details, id: this.#nextId++, since: Date.now() };
      const settle = (outcome?: Action): void => {
        signal.removeEventListener('abort', onAbort);
        this.#waiting.delete(held.id);
        if (signal.aborted) reject(signal.reason);
        else resolve(outcome);
        this.changed.emit();
      };
      const onAbort = (): void => settle();
      signal.addEventListener('abort', onAbort);
      this.#waiting.set(held.id, { held, settle });
      this.added.emit(held);
      this.changed.emit();
    });
  }

  /** False if it is no longer held. Throws, and keeps holding it, if the outcome cannot be done to it. */
  release(id: number, outcome?: Action): boolean {
    const waiting = this.#waiting.get(id);
    const refusal = waiting && outcome && refusalOf(outcome, subjectOf(waiting.held));
    if (refusal) throw new InputError(`The outcome ${refusal}`);
    if (waiting) this.released.emit({ held: waiting.held, outcome });
    waiting?.settle(outcome);
    return waiting !== undefined;
  }
}
