import {
  type ConnectionFacts,
  type GateProblem,
  NO_GRANT,
  type Resumption,
  toWireMessage,
} from '../../network/messages/wire.ts';
import type { Message } from '../../rules/messages/message.ts';
import type { Ending } from '../../rules/messages/message-step.ts';
import { ConnectionRules } from './connection-rules.ts';
import type { EngineLink } from './engine-link.ts';
import { FedItems } from './fed-items.ts';
import { MessageQueue, type Parcel, type QueueOwner } from './message-queue.ts';

/** What each kind of connection does in its own way. */
export interface ConnectionControls {
  /** False if it had ended already. */
  end(ending: Ending, resumption?: Resumption): boolean;
  /** Gives the app a message, or sends one in its name, ahead of any that wait. False if it is not open. */
  hand(message: Message): boolean;
  readonly socketIo?: { namespaces: string[] | undefined };
  /** For one whose end fires no event. */
  isClosed?(): boolean;
}

/** The open connections of one page or worker. */
export interface Registry {
  readonly link: EngineLink;
  readonly connections: Map<number, PageConnection>;
}

let nextId = 0;

/** A socket, an event source or a streamed body, as the gate and the engine know it. */
export class PageConnection implements QueueOwner {
  readonly id = nextId++;
  readonly link: EngineLink;
  readonly rules: ConnectionRules;
  readonly incoming: MessageQueue = new MessageQueue(this);
  readonly outgoing: MessageQueue = new MessageQueue(this);
  readonly fed = new FedItems();
  readonly #reportedProblems = new Set<GateProblem>();
  readonly #finishing = new AbortController();
  #isAnnounced = false;
  #position = 0;
  #reportedPosition = 0;

  constructor(
    private readonly registry: Registry,
    readonly facts: ConnectionFacts,
    readonly controls: ConnectionControls,
  ) {
    this.link = registry.link;
    this.rules = new ConnectionRules(this.id, this.link);
    registry.connections.set(this.id, this);
    if (this.link.isOpen) this.announce();
    else this.rules.set(NO_GRANT);
  }

  get finished(): AbortSignal {
    return this.#finishing.signal;
  }

  onEngineGone(): void {
    this.#isAnnounced = false;
    this.#reportedProblems.clear();
    // Only a connection that the engine has been feeding takes this.
    this.fed.add({ ending: { kind: 'cut' } });
    this.rules.set(NO_GRANT);
  }

  announce(): void {
    if (this.#isAnnounced) return;
    this.#isAnnounced = true;
    this.link.post({ kind: 'opened', id: this.id, facts: this.facts, position: this.#position });
  }

  end(ending: Ending): void {
    this.controls.end(ending);
  }

  onSettled({ span }: Parcel, delivered?: Message): void {
    if (delivered && this.rules.reportsAll)
      this.link.post({ kind: 'seen', id: this.id, message: toWireMessage(delivered) });
    if (!span) return;
    this.#position = span.end;
    if (this.link.isOpen) this.link.flushSoon();
  }

  reportProgress(): void {
    if (this.#position === this.#reportedPosition) return;
    this.#reportedPosition = this.#position;
    this.link.post({ kind: 'progress', id: this.id, position: this.#position });
  }

  reportProblem(problem: GateProblem): void {
    if (!this.#reportedProblems.has(problem)) this.link.post({ kind: 'problem', id: this.id, problem });
    this.#reportedProblems.add(problem);
  }

  /** Forgets the connection, with whatever still waits in it. `by` is the fault that ended it, if one did. */
  finish(by?: Ending): void {
    if (this.finished.aborted) return;
    this.#finishing.abort();
    for (const queue of [this.incoming, this.outgoing]) queue.discard();
    this.link.reportCounts();
    this.reportProgress();
    this.registry.connections.delete(this.id);
    this.rules.set(NO_GRANT);
    this.link.post({ kind: 'ended', id: this.id, by: by?.kind });
  }
}
