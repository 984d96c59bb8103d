import { isSameBytes } from '../../base/bytes.ts';
import { LIMITS } from '../../base/limits.ts';
import { bytesOfData, type Message, type MessageData } from '../../rules/messages/message.ts';
import type { Effect } from '../trace.ts';
import type { Span } from './wire.ts';

/** What Faultline did to one message. */
export interface Touch {
  effects: Effect[];
  state: 'waiting' | 'held' | 'delivered' | 'dropped';
  edited?: MessageData;
  version?: number;
}

export interface LoggedMessage {
  serial: number;
  at: number;
  message: Message;
  /** Only of one that came in from the network. */
  span?: Span;
  touch?: Touch;
  /** Chrome's report of an outgoing message that is listed already, from when a rule stopped it. */
  isDuplicate?: boolean;
  version: number;
}

export interface LogObserver {
  onChanged(addedBytes: number): void;
  /** The page got it, or sent it. */
  onDelivered(message: Message): void;
}

/** What an entry costs besides its data. */
const ENTRY_BYTES = 300;
/** Old messages go in batches, since finding those that may go takes a pass over all. */
const TRIM_SLACK = 1000;
/** How far behind Chrome's report of a sent message the gate's can be. */
const SENT_LOOKBACK = 1000;

/** One connection's messages as Chrome reports them, with what its gate says became of each. */
export class MessageLog {
  entries: LoggedMessage[] = [];
  /** How many the limits have pushed out. */
  dropped = 0;
  bytes = 0;
  version = 0;
  /** What came in before this position has left the gate. Without a gate, nothing waits. */
  progress = Number.POSITIVE_INFINITY;
  /** What has not left the gate by now never will. */
  isOver = false;
  /** Messages may have passed while nobody looked, so a socket's count has to be set by its gate's. */
  hasGap = false;
  #unsettled: LoggedMessage[] = [];
  /** The gate can be ahead of Chrome's reports of a body. */
  #earlyTouches: { span: Span; touch: Touch }[] = [];
  #received = 0;
  #nextSerial = 0;
  #trimAt: number = LIMITS.listedMessages + TRIM_SLACK;

  constructor(private readonly observer: LogObserver) {}

  /** How many there have been. */
  get count(): number {
    return this.#nextSerial;
  }

  /** A message from the network. A socket's needs no span, since they are counted. */
  receive(message: Message, span: Span = { start: this.#received, end: this.#received + 1 }): void {
    this.#received = span.end;
    while ((this.#earlyTouches[0]?.span.end ?? Number.POSITIVE_INFINITY) <= span.start)
      this.#earlyTouches.shift();
    const [early] = this.#earlyTouches;
    this.#unsettled.push(
      this.#add(message, early && early.span.start < span.end ? early.touch : undefined, span),
    );
    this.#settle();
  }

  /** Chrome's report of a message that has gone out. */
  addSent(message: Message): void {
    this.#add(message);
    this.observer.onDelivered(message);
  }

  addByHand(message: Message, touch: Touch): void {
    if (message.direction === 'out') this.hideSent(message.data);
    else this.observer.onDelivered(message);
    this.#add(message, touch);
  }

  /** An outgoing message that a rule has stopped. */
  addStopped(message: Message, touch: Touch): void {
    this.#add(message, touch);
  }

  /** Hides Chrome's report of a stopped message that has now been sent. It reports a `Blob` as empty. */
  hideSent(data: MessageData): void {
    const isSame = ({ data: sent }: Message): boolean =>
      typeof data === 'string' || typeof sent === 'string'
        ? sent === data
        : sent.length === 0 || isSameBytes(sent, bytesOfData(data));
    const report = this.entries
      .slice(-SENT_LOOKBACK)
      .findLast(
        ({ message, touch, isDuplicate }) =>
          message.direction === 'out' && !touch && !isDuplicate && isSame(message),
      );
    if (report) Object.assign(report, { isDuplicate: true, version: this.#change() });
  }

  attach(touch: Touch, span: Span): void {
    const unsettled = this.#unsettled;
    let [low, high] = [0, unsettled.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((unsettled[middle]?.span?.end ?? 0) > span.start) high = middle;
      else low = middle + 1;
    }
    for (let entry = unsettled[low]; entry?.span && entry.span.start < span.end; entry = unsettled[++low])
      entry.touch = touch;
    if (span.end > this.#received && this.#earlyTouches.push({ span, touch }) > LIMITS.listedMessages)
      this.#earlyTouches.shift();
    this.revise(touch, {});
  }

  revise(touch: Touch, changes: Partial<Touch>): void {
    Object.assign(touch, changes, { version: this.#change() });
  }

  /** From now on a gate says how far the page has got. */
  follow(position: number): void {
    if (this.hasGap) this.#received = position;
    this.hasGap = false;
    this.setProgress(position);
  }

  setProgress(position: number, isOver = false): void {
    this.progress = position;
    this.isOver = isOver;
    this.#settle();
    this.#change();
  }

  /** Keeps the newest, and all that a rule keeps waiting. */
  trim(kept: number = LIMITS.listedMessages): void {
    const excess = this.entries.length - kept;
    if (excess <= 0) return;
    const gone = new Set(
      this.entries
        .slice(0, excess)
        .filter(({ touch }) => touch?.state !== 'held' && touch?.state !== 'waiting'),
    );
    this.entries = this.entries.filter((entry) => !gone.has(entry));
    this.#unsettled = this.#unsettled.filter((entry) => !gone.has(entry));
    this.#trimAt = Math.max(LIMITS.listedMessages, this.entries.length) + TRIM_SLACK;
    this.dropped += gone.size;
    if (gone.size > 0) this.#change(-[...gone].reduce((sum, { message }) => sum + weightOf(message), 0));
  }

  #add(message: Message, touch?: Touch, span?: Span): LoggedMessage {
    const entry = {
      serial: this.#nextSerial++,
      at: Date.now(),
      message,
      span,
      touch,
      version: this.version + 1,
    };
    if (this.entries.push(entry) > this.#trimAt) this.trim();
    entry.version = this.#change(weightOf(message));
    return entry;
  }

  #settle(): void {
    for (
      let entry = this.#unsettled[0];
      entry?.span && entry.span.start < this.progress;
      entry = this.#unsettled[0]
    ) {
      this.#unsettled.shift();
      const { message, touch } = entry;
      if (touch?.state !== 'dropped')
        this.observer.onDelivered({ ...message, data: touch?.edited ?? message.data });
    }
  }

  #change(addedBytes = 0): number {
    this.bytes += addedBytes;
    this.observer.onChanged(addedBytes);
    return ++this.version;
  }
}

function weightOf({ data }: Message): number {
  return data.length + ENTRY_BYTES;
}
