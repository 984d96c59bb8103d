import { seededRandom } from '../../base/random.ts';
import { sleep } from '../../base/timers.ts';
import { type Span, toWireData, toWireMessage } from '../../network/messages/wire.ts';
import type { Message, MessageData } from '../../rules/messages/message.ts';
import {
  type Ending,
  editMessage,
  isEnding,
  type MessageEdit,
  type MessageStep,
} from '../../rules/messages/message-step.ts';
import type { ConnectionRules, Firing } from './connection-rules.ts';
import type { EngineLink } from './engine-link.ts';

export interface MessageContext {
  readonly id: number;
  readonly link: EngineLink;
  readonly rules: ConnectionRules;
}

let nextSerial = 0;

/** A message that rules have fired on. It takes their steps, and tells the engine what became of it. */
export class TouchedMessage {
  edited: MessageData | undefined;
  /** Set if the message itself is not to arrive. */
  replacement: { kind: 'drop' } | Ending | undefined;
  readonly #serial = nextSerial++;
  readonly #firings: Firing[];

  constructor(
    private readonly context: MessageContext,
    private readonly message: Message,
    firings: Firing[],
    span?: Span,
  ) {
    // Edits come first, so that whoever looks at a held message sees what the page would get.
    this.#firings = firings.filter(({ rule }) => this.#takeAtOnce(rule.step));
    const { id, link } = context;
    link.reportCounts();
    link.post({
      ...{ kind: 'touched', id, serial: this.#serial, span },
      keys: this.#firings.map(({ rule }) => rule.key),
      message: message.direction === 'out' ? toWireMessage(message) : undefined,
    });
  }

  /** Resolves when its delays and its hold are over, which the signal can hasten. */
  async wait(signal: AbortSignal): Promise<void> {
    for (const firing of this.#firings) {
      const { step } = firing.rule;
      if (step.kind === 'wait') await this.#delay(step, firing, signal);
      if (step.kind === 'hold') await this.#hold(firing, signal);
    }
  }

  report(isDelivered: boolean): void {
    const edited = this.edited === undefined ? undefined : toWireData(this.edited);
    this.context.link.post({
      kind: 'settled',
      id: this.context.id,
      serial: this.#serial,
      isDelivered,
      edited,
    });
  }

  /** False if the step could not be taken. */
  #takeAtOnce(step: MessageStep): boolean {
    if (step.kind === 'drop' || isEnding(step)) this.replacement = step;
    return step.kind !== 'edit' || this.#edit(step);
  }

  #edit(edit: MessageEdit): boolean {
    const edited = editMessage(this.edited ?? this.message.data, edit);
    if (edited === undefined)
      this.context.link.post({ kind: 'problem', id: this.context.id, problem: 'notJson' });
    this.edited = edited ?? this.edited;
    return edited !== undefined;
  }

  /** Ends early if the rule is switched off. */
  async #delay(
    { ms, jitterMs = 0 }: MessageStep & { kind: 'wait' },
    { rule, nth }: Firing,
    signal: AbortSignal,
  ): Promise<void> {
    const { rules } = this.context;
    const ruleGone = new AbortController();
    const stop = rules.changed.on(() => rules.has(rule) || ruleGone.abort());
    // Not the rule's own seed, whose sequence decides whether it fires.
    const jitter = jitterMs * (2 * seededRandom((rule.when?.seed ?? 0) + 1, nth) - 1);
    if (rules.has(rule)) await sleep(ms + jitter, AbortSignal.any([signal, ruleGone.signal]));
    stop();
  }

  async #hold(firing: Firing, signal: AbortSignal): Promise<void> {
    const { id, link } = this.context;
    const message = toWireMessage({ ...this.message, data: this.edited ?? this.message.data });
    const chosen = await link.ask(
      { kind: 'hold', id, serial: this.#serial, key: firing.rule.key, message },
      signal,
    );
    if (chosen?.kind === 'wait') await this.#delay(chosen, firing, signal);
    else if (chosen) this.#takeAtOnce(chosen);
  }
}
