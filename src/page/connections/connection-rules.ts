import { decodeText } from '../../base/bytes.ts';
import { Emitter } from '../../base/emitter.ts';
import type { Count, Grant, PageRule } from '../../network/messages/wire.ts';
import {
  type Direction,
  type Message,
  matchesMessage,
  mayMatchWithin,
} from '../../rules/messages/message.ts';
import { isEnding } from '../../rules/messages/message-step.ts';
import type { EngineLink } from './engine-link.ts';

export interface Firing {
  rule: PageRule;
  /** Which of the rule's messages this is. */
  nth: number;
}

/** The rules that the engine has given one connection. It picks those that fire without asking, wherever it can. */
export class ConnectionRules {
  readonly changed = new Emitter();
  /** None until the engine has answered. */
  #grant: Grant | undefined;

  constructor(
    private readonly id: number,
    private readonly link: EngineLink,
  ) {}

  get reportsAll(): boolean {
    return this.#grant?.reportsAll === true;
  }

  set(grant: Grant): void {
    this.#grant = grant;
    this.changed.emit();
  }

  async whenGranted(): Promise<Grant> {
    while (!this.#grant) await this.changed.next();
    return this.#grant;
  }

  has({ key }: PageRule): boolean {
    return this.#grant?.rules.some((rule) => rule.key === key) === true;
  }

  /** Whether anything might look at a message in this direction. */
  concern(direction: Direction): boolean {
    if (!this.#grant || this.reportsAll) return true;
    return this.#grant.rules.some(({ filter }) => (filter.direction ?? 'in') === direction);
  }

  /** Whether anything might look at one of the messages in this part of a body. */
  concernAnyIn(bytes: Uint8Array): boolean {
    if (!this.#grant || this.reportsAll) return true;
    const text = decodeText(bytes);
    return this.#grant.rules.some(({ filter }) => mayMatchWithin(filter, text));
  }

  /** Counts the message against the rules that it matches, and gives those that fire. */
  countAndSelect(message: Message): Firing[] | Promise<Firing[]> {
    if (!this.#grant) return this.whenGranted().then(() => this.countAndSelect(message));
    const matching = this.#grant.rules.filter(({ filter }) => matchesMessage(filter, message));
    return this.#selectFrom(matching, []);
  }

  #selectFrom([rule, ...rest]: PageRule[], fired: Firing[]): Firing[] | Promise<Firing[]> {
    if (!rule) return fired;
    if (fired.some((earlier) => excludes(earlier.rule, rule))) return this.#selectFrom(rest, fired);
    const goOn = (count?: Count): Firing[] | Promise<Firing[]> =>
      this.#selectFrom(rest, count?.isDue ? [...fired, { rule, nth: count.nth }] : fired);
    return rule.isShared
      ? this.link.ask({ kind: 'count', id: this.id, key: rule.key }).then(goOn)
      : goOn(this.link.count(rule));
  }
}

/** Nothing more happens to a message that will not arrive, and one hold is enough. */
function excludes({ step }: PageRule, later: PageRule): boolean {
  return step.kind === 'drop' || isEnding(step) || (step.kind === 'hold' && later.step.kind === 'hold');
}
