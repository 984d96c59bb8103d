import { asBytes, toBase64 } from '../base/bytes.ts';
import { Countdown } from '../base/countdown.ts';
import { InputError } from '../base/errors.ts';
import { parse } from '../base/parse.ts';
import { fromProgramValue, toProgramValue } from '../base/program-values.ts';
import { unlessAborted } from '../base/until.ts';
import type { Held } from '../network/held-requests.ts';
import { readResponseBody } from '../network/log/request-details.ts';
import {
  type MessageValue,
  type RequestData,
  type ResponseData,
  toMessageValue,
  toRequestData,
  toResponseData,
} from '../network/traffic.ts';
import { type ActionInput, ActionSchema } from '../rules/action.ts';
import { type Conditions, ConditionsSchema } from '../rules/conditions.ts';
import { type Match, type MatchInput, MatchSchema, RequestMatchSchema } from '../rules/match-schema.ts';
import { HandedSchema, toHandedMessage } from '../rules/messages/handed-message.ts';
import type { NetworkError } from '../rules/network-errors.ts';
import type { Stage } from '../rules/phases.ts';
import { parseRule, type Rule, type RuleInput } from '../rules/rule.ts';
import { checkRuleCount } from '../rules/rules-file.ts';
import { endpoint } from '../scenario/builder/faults.ts';
import { Journal } from '../scenario/journal.ts';
import { awaitConnection, DEFAULT_WAIT_MS, type WaitLimit, Waits } from '../scenario/waits.ts';
import { NodeHost } from './node-host.ts';
import type { AnyPage } from './session-port.ts';

export interface AttachOptions {
  /** False leaves requests that no rule matches at nearly full speed, and gives up waits and `traffic()`. */
  traffic?: boolean;
  /** True puts every connection through the gate from its start, so that a later rule or `send` reaches it. */
  messages?: boolean;
}

export interface WaitOptions {
  /** In milliseconds; 5,000 by default. 0 and `Infinity` mean no limit. */
  timeout?: number;
}

export interface HeldRequest extends RequestData {
  /** The id of the rule that holds it. */
  rule: string;
  stage: Stage;
  /** Present if it is a message of this request's connection that is held. */
  message?: MessageValue;
  /** The server's answer, if it is the response that is held. */
  response(): Promise<ResponseData | undefined>;
  /** Lets it go on, with an action that decides the outcome if one is given. False if it was no longer held. */
  release(outcome?: ActionInput): boolean;
  fail(error?: NetworkError): boolean;
}

export interface TrafficEntry {
  request: RequestData;
  response?: ResponseData;
  error?: string;
  /** What rules did to it, as sentences. */
  faults: string[];
  /** Why a fault did not act on it, or not in full. */
  warnings: string[];
}

/** A match, or a path with a method before it if wanted: `PUT /api/todos/:id`. */
type Target = string | MatchInput;

/** Puts the engine on a Puppeteer or Playwright page. Attach before navigating, to reach the first request. */
export async function attach(
  page: AnyPage,
  { traffic = true, messages = false }: AttachOptions = {},
): Promise<Faultline> {
  const host = await NodeHost.attach(page, traffic);
  if (messages) await host.set({ reachedConnections: [{ message: {} }] });
  return new Faultline(host);
}

/** Waits look back to `attach` or the last `mark`, and each request or response satisfies one of them. */
export class Faultline {
  readonly #host: NodeHost;
  readonly #journal = new Journal();
  readonly #waits: Waits;

  constructor(host: NodeHost) {
    this.#host = host;
    const { config, traffic, pipeline } = host.engine;
    this.#waits = new Waits(this.#journal, traffic, pipeline.held);
    if (!config.listing) return;
    traffic.events.on((event) => this.#journal.add(event));
    traffic.messages.on((event) => this.#journal.addMessage(event));
  }

  /** Resolves, with the rule's id, when it is live, and rejects if Chrome refuses it. A rule replaces an armed one with the same id. */
  arm(rule: RuleInput): Promise<string>;
  arm(rules: RuleInput[]): Promise<string[]>;
  async arm(input: RuleInput | RuleInput[]): Promise<string | string[] | undefined> {
    const added = [fromProgramValue(input)].flat().map(parseRule);
    const rules = [...new Map([...this.#host.rules, ...added].map((rule) => [rule.id, rule])).values()];
    checkRuleCount(rules.length);
    await this.#host.setOrRefuse({ rules });
    return Array.isArray(input) ? added.map(({ id }) => id) : added[0]?.id;
  }

  /** Disarms one rule, or all. What it holds goes on. */
  async disarm(id?: string): Promise<void> {
    if (id !== undefined) this.#requireRule(id);
    await this.#host.set({ rules: this.#host.rules.filter((rule) => id !== undefined && rule.id !== id) });
  }

  hits(id: string): number {
    this.#requireRule(id);
    return this.#host.engine.pipeline.rules.counters()[id]?.hits ?? 0;
  }

  /** Replaces the page's conditions. Credentials need an `origin` here. */
  async setConditions(input: Conditions): Promise<void> {
    const conditions = parse(ConditionsSchema, input);
    if (conditions.credentials && !conditions.credentials.origin)
      throw new InputError('credentials.origin: is required');
    await this.#host.setOrRefuse({ conditions });
  }

  held(): HeldRequest[] {
    return this.#host.engine.pipeline.held.list().map((held) => this.#handleFor(held));
  }

  /** The oldest request held by that rule, or by any, that no wait has had yet. */
  async waitForHeld(id?: string, options?: WaitOptions): Promise<HeldRequest> {
    const rule = id === undefined ? undefined : this.#requireRule(id);
    const what = `a held request${id ? ` of "${id}"` : ''}`;
    return this.#handleFor(await withTimeout(options, (limit) => this.#waits.forHeld({ what, rule }, limit)));
  }

  async waitForRequest(target: Target, options?: WaitOptions): Promise<RequestData> {
    const match = this.#matchOf(target);
    const { request } = await withTimeout(options, (limit) => this.#waits.forRequest(match, limit));
    return toProgramValue(toRequestData(request));
  }

  async waitForResponse(target: Target, options?: WaitOptions): Promise<ResponseData> {
    const match = this.#matchOf(target);
    const { request, head, read } = await withTimeout(options, (limit) =>
      this.#waits.forResponse(match, limit),
    );
    return toProgramValue(toResponseData(request, head, await read()));
  }

  /** The oldest message that the page has got, or with `direction: 'out'` sent, and that no wait has had yet. */
  async waitForMessage(target: Target, options?: WaitOptions): Promise<MessageValue> {
    this.#requireTraffic();
    const match = parse(MatchSchema, fromProgramValue(endpoint(target)));
    const { request, message } = await withTimeout(options, (limit) => this.#waits.forMessage(match, limit));
    return toProgramValue(toMessageValue(request, message));
  }

  /** Hands the page a message, once a connection that matches is open. A body that is not text goes as JSON, and bytes as binary. */
  async send(
    target: Target,
    body: unknown,
    options: string | (WaitOptions & { event?: string }) = {},
  ): Promise<void> {
    const { event, ...waiting } = typeof options === 'string' ? { event: options } : options;
    const match = parse(MatchSchema, fromProgramValue(endpoint(target)));
    const bytes = asBytes(body instanceof Blob ? await body.arrayBuffer() : body);
    const content = bytes ? { base64: toBase64(bytes) } : { body: fromProgramValue(body) };
    const message = toHandedMessage(parse(HandedSchema, { ...content, event }));
    const { connection, connections } = this.#host.engine;
    if (!connection) throw new Error('Faultline has been detached from this page');
    await connection.messages.withGates(() =>
      withTimeout(waiting, (limit) => {
        awaitConnection(match, limit);
        return unlessAborted(connections.send(match, message, limit.signal), limit.signal);
      }),
    );
  }

  /** Held requests and open streams do not count. */
  async waitForIdle({ quietMs, ...options }: WaitOptions & { quietMs?: number } = {}): Promise<void> {
    this.#requireTraffic();
    await withTimeout(options, (limit) => this.#waits.forIdle({}, quietMs, limit));
  }

  /** Makes all that has happened so far stale for later waits. */
  mark(): void {
    this.#journal.lookBackTo(this.#journal.position);
  }

  /** Every request since `attach`, up to the newest 50,000. */
  async traffic(): Promise<TrafficEntry[]> {
    this.#requireTraffic();
    const { log, connection } = this.#host.engine;
    return Promise.all(
      [...log.all()].map(async (record) =>
        toProgramValue({
          request: toRequestData(record.request),
          response:
            record.response &&
            toResponseData(
              record.request,
              record.trace?.delivered ?? record.response,
              await readResponseBody(record, connection?.port),
            ),
          error: record.error,
          faults: record.trace?.effects.map(({ sentence }) => sentence) ?? [],
          warnings: record.trace?.warnings ?? [],
        }),
      ),
    );
  }

  /** Where the page has not got what a rule or a condition says, since `attach`. */
  warnings(): string[] {
    return this.#host.engine.pipeline.warnings.list();
  }

  /** Releases what is held, and leaves the page as it was. */
  detach(): Promise<void> {
    return this.#host.detach();
  }

  #handleFor({ id, rule, stage, request, answer, message }: Held): HeldRequest {
    const release = (outcome?: ActionInput): boolean =>
      this.#host.engine.pipeline.held.release(id, outcome && parse(ActionSchema, fromProgramValue(outcome)));
    return {
      ...toProgramValue(toRequestData(request)),
      ...{ rule: rule.id, stage, release },
      ...(message && { message: toProgramValue(toMessageValue(request, message)) }),
      response: async () =>
        answer && toProgramValue(toResponseData(request, answer.head, await answer.read())),
      fail: (error) => release({ type: 'fail', error }),
    };
  }

  #matchOf(target: Target): Match {
    this.#requireTraffic();
    return parse(RequestMatchSchema, fromProgramValue(endpoint(target)));
  }

  #requireRule(id: string): Rule {
    const rule = this.#host.rules.find((each) => each.id === id);
    if (!rule) throw new InputError(`No rule "${id}" is armed`);
    return rule;
  }

  #requireTraffic(): void {
    if (!this.#host.engine.config.listing)
      throw new InputError('This needs traffic, and the page was attached with "traffic: false"');
  }
}

async function withTimeout<Result>(
  { timeout = DEFAULT_WAIT_MS }: WaitOptions = {},
  wait: (limit: WaitLimit) => Promise<Result>,
): Promise<Result> {
  if (!(timeout >= 0)) throw new InputError('timeout: must be a number that is not negative');
  const countdown = new Countdown(timeout);
  try {
    return await wait({ signal: countdown.signal, awaiting: (...words) => countdown.awaiting(...words) });
  } finally {
    countdown.stop();
  }
}
