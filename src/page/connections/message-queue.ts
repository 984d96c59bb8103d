import { Emitter } from '../../base/emitter.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Span } from '../../network/messages/wire.ts';
import type { Message, MessageData } from '../../rules/messages/message.ts';
import { type Ending, isEnding } from '../../rules/messages/message-step.ts';
import { nextTask } from '../next-task.ts';
import type { Firing } from './connection-rules.ts';
import { type MessageContext, TouchedMessage } from './touched-message.ts';

/** Anything that has a place in a connection's order: a message, a comment between two, or its end. */
export interface Parcel {
  /** A promise for a `Blob`, which has to be read first. None if no rule is to look at it. */
  message?: Message | Promise<Message | undefined>;
  span?: Span;
  /** In bytes. It is asked only of a parcel that has to wait. */
  size?(): number;
  /** `message` is the parcel's own, once it has been read. */
  deliver(edited?: MessageData, message?: Message): void;
  onDropped?(): void;
}

export interface QueueOwner extends MessageContext {
  end(ending: Ending): void;
  /** The parcel needs the queue no longer. Comes with the message if that was delivered. */
  onSettled(parcel: Parcel, delivered?: Message): void;
}

interface Entry {
  parcel: Parcel;
  size: number;
  /** Aborting it ends the parcel's waits. */
  hurry: AbortController;
  isReady: boolean;
  isDiscarded?: true;
  message?: Message;
  touched?: TouchedMessage;
}

/** One direction of a connection. Whatever rules do to its messages, their order stays. */
export class MessageQueue {
  /** A parcel has left. */
  readonly shortened = new Emitter();
  /** Of the parcels that wait. */
  bytes = 0;
  #entries: Entry[] = [];
  /** Messages are counted in order, so each waits for the one before it that had to be read or asked about. */
  #selecting: Promise<unknown> | undefined;
  #isDraining = false;
  /** A rule will end the connection, so what comes later never existed for the app. */
  #isEnding = false;

  constructor(private readonly owner: QueueOwner) {}

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  get isFull(): boolean {
    return this.#entries.length >= LIMITS.waitingMessages || this.bytes >= LIMITS.waitingMessageBytes;
  }

  /** False if nothing keeps the parcel, which the caller then has to let through itself, at once. */
  take(parcel: Parcel): boolean {
    if (this.#isEnding && (parcel.message || parcel.span)) return true;
    const selected = this.#select(parcel);
    const isUntouched = Array.isArray(selected) && selected.length === 0;
    if (isUntouched && this.isEmpty) {
      this.owner.onSettled(parcel, parcel.message as Message | undefined);
      return false;
    }
    void this.#prepare(this.#add(parcel), selected);
    return true;
  }

  /** Keeps back all that comes until the promise resolves. */
  pauseFor(promise: Promise<unknown>): void {
    const entry = this.#add({ deliver: () => undefined });
    void promise.then(() => this.#markReady(entry));
  }

  /** For a source that cannot be paused: ends the waits of as many as are over the limit. False if there were none. */
  hurryExcess(): boolean {
    let [count, bytes, hasHurried] = [this.#entries.length, this.bytes, false];
    for (const { size, hurry, isReady } of this.#entries) {
      if (count-- <= LIMITS.waitingMessages && bytes <= LIMITS.waitingMessageBytes) break;
      bytes -= size;
      hasHurried ||= !isReady;
      hurry.abort();
    }
    return hasHurried;
  }

  /** For an app that will take no more messages. A fault in the place of one still ends the connection, and at once. */
  discardMessages(): void {
    this.discard(({ parcel, touched }) => parcel.span !== undefined && !isEnding(touched?.replacement));
    for (const { hurry } of this.#entries) hurry.abort();
  }

  /** Discards the parcels that wait, or those of them that are picked. */
  discard(picks: (entry: Entry) => boolean = () => true): void {
    const discarded = this.#entries.filter(picks);
    this.#entries = this.#entries.filter((entry) => !picks(entry));
    for (const entry of discarded) entry.isDiscarded = true;
    for (const { size, hurry, touched } of discarded) {
      this.bytes -= size;
      hurry.abort();
      touched?.report(false);
    }
    this.shortened.emit();
    void this.#drain();
  }

  #select({ message }: Parcel): Firing[] | Promise<Firing[]> {
    if (!message) return [];
    const selected =
      this.#selecting || 'then' in message
        ? Promise.all([message, this.#selecting]).then(([read]) => this.#countAndSelect(read))
        : this.#countAndSelect(message);
    if (Array.isArray(selected)) return selected;
    this.#selecting = selected;
    void selected.then(() => {
      if (this.#selecting === selected) this.#selecting = undefined;
    });
    return selected;
  }

  #countAndSelect(message: Message | undefined): Firing[] | Promise<Firing[]> {
    if (!message || this.#isEnding) return [];
    const noteEnding = (firings: Firing[]): Firing[] => {
      this.#isEnding ||= firings.some(({ rule }) => isEnding(rule.step));
      return firings;
    };
    const selected = this.owner.rules.countAndSelect(message);
    return Array.isArray(selected) ? noteEnding(selected) : selected.then(noteEnding);
  }

  #add(parcel: Parcel): Entry {
    const entry = { parcel, size: parcel.size?.() ?? 0, hurry: new AbortController(), isReady: false };
    this.#entries.push(entry);
    this.bytes += entry.size;
    return entry;
  }

  async #prepare(entry: Entry, selected: Firing[] | Promise<Firing[]>): Promise<void> {
    const [message, firings] = await Promise.all([entry.parcel.message, selected]);
    if (entry.isDiscarded) return;
    entry.message = message;
    if (message && firings.length > 0) {
      entry.touched = new TouchedMessage(this.owner, message, firings, entry.parcel.span);
      await entry.touched.wait(entry.hurry.signal);
    }
    this.#markReady(entry);
  }

  #markReady(entry: Entry): void {
    entry.isReady = true;
    void this.#drain();
  }

  /** A task for each, as from the network, so that the app's promises run in between. */
  async #drain(): Promise<void> {
    if (this.#isDraining) return;
    this.#isDraining = true;
    while (this.#entries[0]?.isReady) {
      await nextTask();
      const entry = this.#entries[0]?.isReady ? this.#entries.shift() : undefined;
      if (entry) this.#settle(entry);
    }
    this.#isDraining = false;
  }

  #settle({ parcel, size, message, touched }: Entry): void {
    const { replacement, edited } = touched ?? {};
    this.bytes -= size;
    touched?.report(!replacement);
    this.owner.onSettled(
      parcel,
      message && !replacement ? { ...message, data: edited ?? message.data } : undefined,
    );
    if (isEnding(replacement)) this.owner.end(replacement);
    else if (replacement) parcel.onDropped?.();
    else parcel.deliver(edited, message);
    this.shortened.emit();
  }
}
