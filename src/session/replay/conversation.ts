import { asText, encodeText, isSameBytes } from '../../base/bytes.ts';
import { Emitter } from '../../base/emitter.ts';
import { sleep } from '../../base/timers.ts';
import type { PageEnd } from '../../network/upstream.ts';
import type { MessageData } from '../../rules/messages/message.ts';
import type { RecordedConnection, RecordedMessage } from '../recorded-messages.ts';
import type { Swap } from './fresh-values.ts';
import { withLiveIds } from './json-rpc-ids.ts';
import type { ReplayContext } from './replay-context.ts';
import { bodyFieldsOf, compareFields, type Fields } from './request-fields.ts';
import { isHeartbeat, type Line, scriptOf } from './script.ts';

export interface ConversationOptions {
  /** For the lists of misses and loose matches. */
  name: string;
  openedAt: number;
  isEngineIo: boolean;
  /** The fresh values in the request that opened it. */
  swaps?: Swap[];
}

/** What the page has sent in the place of a recorded message. */
interface Heard {
  live: MessageData;
  swaps: Swap[];
}

const HEARTBEAT_MS = { shortest: 1000, longest: 20_000 };

/** Plays the server's part of one connection, in step with what the page sends. */
export class Conversation {
  readonly #script: Line[];
  readonly #waiting: Line[];
  readonly #expected: RecordedMessage[];
  readonly #fields = new Map<RecordedMessage, Fields>();
  readonly #heard = new Map<RecordedMessage, Heard>();
  readonly #changed = new Emitter();
  readonly #over: AbortSignal;

  constructor(
    private readonly context: ReplayContext,
    private readonly recorded: RecordedConnection,
    private readonly page: Omit<PageEnd, 'origin'>,
    private readonly options: ConversationOptions,
  ) {
    this.#script = scriptOf(recorded, options.openedAt, context.answers.writes, options.isEngineIo);
    this.#waiting = [...this.#script];
    this.#expected = recorded.messages.filter(({ direction }) => direction === 'out');
    this.#over = AbortSignal.any([page.gone, context.ended]);
  }

  /** Resolves when the page has closed it, or the replay has ended. */
  async play(): Promise<void> {
    const { context, page } = this;
    const wake = (): void => this.#changed.emit();
    const subscriptions = [
      context.pace.changed.on(wake),
      page.sent.on((data) => this.#hear(data)),
      this.#keepAlive(),
    ];
    this.#over.addEventListener('abort', wake);
    while (!this.#over.aborted) {
      // The end comes after all else.
      const place = this.#waiting.findIndex(
        (line, index) => (line.data !== undefined || index === 0) && this.#isDue(line),
      );
      const [line] = place < 0 ? [] : this.#waiting.splice(place, 1);
      await (line ? this.#say(line) : this.#changed.next());
    }
    for (const stop of subscriptions) stop();
    if (!page.gone.aborted) await page.end({ kind: 'cut' });
  }

  #isDue(line: Line): boolean {
    return line.after.every((message) => this.#heard.has(message)) && this.context.isDue(line.at, line.write);
  }

  async #say({ at, data, pause, after }: Line): Promise<void> {
    const { context, page, recorded } = this;
    if (context.options.speed === 'recorded') await sleep(pause, this.#over);
    if (this.#over.aborted) return;
    await context.clock.catchUpWith(at);
    if (data !== undefined) await page.deliver(this.#withLiveValues(data, after[0]));
    else if (recorded.ending) await page.end(recorded.ending);
    context.pace.onPushed(at);
  }

  #withLiveValues(data: MessageData, question: RecordedMessage | undefined): MessageData {
    const text = typeof data === 'string' ? data : asText(data);
    if (text === undefined) return data;
    const { live, swaps = [] } = (question && this.#heard.get(question)) ?? {};
    let echoed = this.context.answers.echo.replacerFor([...(this.options.swaps ?? []), ...swaps])(text);
    if (typeof live === 'string' && typeof question?.data === 'string')
      echoed = withLiveIds({ text: echoed }, question.data, live).text ?? echoed;
    return typeof data === 'string' ? echoed : encodeText(echoed);
  }

  #hear(live: MessageData): void {
    const { context, options } = this;
    const isBeat = isHeartbeat(live, options.isEngineIo);
    const found = this.#match(live);
    if (!found)
      return isBeat ? this.#answerPing(String(live)) : context.findings.addMiss(this.#describe(live));
    const { message, swaps, isGuess } = found;
    if (isGuess) context.findings.addLoose(this.#describe(live), 'it is binary, and goes by its place');
    else if (swaps.length > 0 && !isBeat)
      context.findings.addLoose(this.#describe(message.data), 'it differs in a fresh value');
    if (this.#heard.has(message))
      this.#waiting.unshift(
        ...this.#script.filter((line) => line.replyTo === message && !this.#waiting.includes(line)),
      );
    this.#heard.set(message, { live, swaps });
    context.answers.echo.learn(swaps);
    if (!isBeat) context.pace.onSent(message.at);
    this.#changed.emit();
  }

  /** The first recorded message like it that the page has yet to send, or else the last that it has. */
  #match(live: MessageData): { message: RecordedMessage; swaps: Swap[]; isGuess?: true } | undefined {
    const { echo, index } = this.context.answers;
    const fields = typeof live === 'string' ? bodyFieldsOf(echo.asRecorded(live)) : [];
    const compare = (message: RecordedMessage): Swap[] | undefined => {
      const { data } = message;
      if (typeof data !== 'string' || typeof live !== 'string')
        return typeof data !== 'string' && typeof live !== 'string' && isSameBytes(data, live)
          ? []
          : undefined;
      const recorded = this.#fields.get(message) ?? bodyFieldsOf(data);
      this.#fields.set(message, recorded);
      const swaps = compareFields(recorded, fields);
      return swaps && index.areMadeUp(swaps) ? swaps : undefined;
    };
    const unsent = this.#expected.filter((message) => !this.#heard.has(message));
    for (const message of [...unsent, ...[...this.#heard.keys()].reverse()]) {
      const swaps = compare(message);
      if (swaps) return { message, swaps };
    }
    const binary = typeof live === 'string' ? undefined : unsent.find(({ data }) => typeof data !== 'string');
    return binary && { message: binary, swaps: [], isGuess: true };
  }

  /** A recording may be too short to have one, and a page that gets no answer gives the connection up. */
  #answerPing(ping: string): void {
    const pong =
      ping === '2' ? '3' : ping.replace(/(?<=p)i(?=ng)/i, (letter) => (letter === 'i' ? 'o' : 'O'));
    if (pong !== ping) void this.page.deliver(pong);
  }

  /** Goes on with the server's heartbeat for as long as the replay lasts. Gives the function that stops it. */
  #keepAlive(): () => void {
    const { isEngineIo } = this.options;
    const [first, second] = this.#script.filter(
      ({ data, replyTo }) => !replyTo && isHeartbeat(data, isEngineIo),
    );
    const data = second?.data ?? (isEngineIo ? '2' : undefined);
    if (data === undefined) return () => undefined;
    const beat = (): void => void this.page.deliver(data);
    const gap = first && second ? second.at - first.at : Infinity;
    const timer = setInterval(beat, Math.min(Math.max(gap, HEARTBEAT_MS.shortest), HEARTBEAT_MS.longest));
    const stop = isEngineIo ? this.context.clock.jumpedFar.on(beat) : undefined;
    return () => {
      clearInterval(timer);
      stop?.();
    };
  }

  #describe(data: MessageData): string {
    return `${this.options.name}, the message ${typeof data === 'string' ? data.slice(0, 200) : `of ${data.length} bytes`}`;
  }
}
