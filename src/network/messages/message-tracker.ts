import { LIMITS } from '../../base/limits.ts';
import type { MessageData } from '../../rules/messages/message.ts';
import type { Effect } from '../trace.ts';
import type { MessageLog, Touch } from './message-log.ts';
import { type ConnectionReport, fromWireData, fromWireMessage } from './wire.ts';

export type ReportOf<Kind> = Extract<ConnectionReport, { kind: Kind }>;

/** Keeps one connection's log in step with what its gate reports of each message. */
export class MessageTracker {
  readonly #touches = new Map<number, { touch: Touch; outgoing?: MessageData }>();
  #log: MessageLog | undefined;
  #position: number;

  constructor(position: number) {
    this.#position = position;
  }

  get hasLog(): boolean {
    return this.#log !== undefined;
  }

  follow(log: MessageLog | undefined): void {
    this.#log = log;
    log?.follow(this.#position);
  }

  /** Of a message that a rule has stopped, until it has settled. */
  touchOf(serial: number): Touch | undefined {
    return this.#touches.get(serial)?.touch;
  }

  revise(touch: Touch, changes: Partial<Touch>): void {
    this.#log?.revise(touch, changes);
  }

  onTouched({ serial, span, message }: ReportOf<'touched'>, effects: Effect[]): void {
    // A gate that never says what became of its messages must not fill the memory.
    if (this.#touches.size >= 4 * LIMITS.waitingMessages) return;
    const touch: Touch = { effects, state: 'waiting' };
    const outgoing = message && fromWireMessage(message);
    this.#touches.set(serial, { touch, outgoing: outgoing?.data });
    if (outgoing) this.#log?.addStopped({ ...outgoing, direction: 'out' }, touch);
    else if (span) this.#log?.attach(touch, span);
  }

  onSettled({ serial, isDelivered, edited: wire }: ReportOf<'settled'>): void {
    const { touch, outgoing } = this.#touches.get(serial) ?? {};
    if (!touch) return;
    this.#touches.delete(serial);
    const edited = wire === undefined ? undefined : fromWireData(wire);
    this.revise(touch, { state: isDelivered ? 'delivered' : 'dropped', edited });
    if (isDelivered && outgoing !== undefined) this.#log?.hideSent(edited ?? outgoing);
  }

  onProgress(position: number): void {
    this.#position = position;
    this.#log?.setProgress(position);
  }

  onEnded(): void {
    this.#log?.setProgress(this.#position, true);
  }

  /** Settles all that waits, since no more reports will come. */
  abandon(): void {
    for (const { touch, outgoing } of this.#touches.values()) {
      const isDropped = touch.effects.some(({ type }) => ['block', 'fail', 'close'].includes(type));
      this.revise(touch, { state: isDropped ? 'dropped' : 'delivered' });
      if (outgoing !== undefined) this.#log?.hideSent(outgoing);
    }
    this.#log?.setProgress(Number.POSITIVE_INFINITY);
  }
}
