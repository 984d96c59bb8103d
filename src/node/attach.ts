import * as v from 'valibot';
import { asBytes, toBase64 } from '../base/bytes.ts';
import { Countdown } from '../base/countdown.ts';
import { InputError } from '../base/errors.ts';
import { parse } from '../base/parse.ts';
import { fromProgramValue, toProgramValue } from '../base/program-values.ts';
import { Ordinal } from '../base/schemas.ts';
import { unlessAborted } from '../base/until.ts';
import type { Connection } from '../network/cdp/connection.ts';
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
import { type Action, type ActionInput, ActionSchema } from '../rules/action.ts';
import { type Conditions, ConditionsSchema } from '../rules/conditions.ts';
import { describeMatch } from '../rules/describe.ts';
import { describeRequest } from '../rules/http.ts';
import { type Match, MatchSchema, RequestMatchSchema } from '../rules/match-schema.ts';
import { HandedSchema, toHandedMessage } from '../rules/messages/handed-message.ts';
import type { Rule } from '../rules/rule.ts';
import { checkRuleCount } from '../rules/rules-file.ts';
import { endpoint } from '../scenario/builder/faults.ts';
import { Journal } from '../scenario/journal.ts';
import { toOwnId } from '../scenario/rule-names.ts';
import type { CommandData } from '../scenario/scenario.ts';
import {
  awaitConnection,
  DEFAULT_WAIT_MS,
  GivenUpError,
  type WaitLimit,
  Waits,
  type WantedHeld,
} from '../scenario/waits.ts';
import type {
  AttachOptions,
  HeldOptions,
  HeldRequest,
  RuleOptions,
  RuleToArm,
  Target,
  TrafficEntry,
  WaitOptions,
} from './attach-types.ts';
import { withCallerStack, withCallerStacks } from './caller-stack.ts';
import { NodeHost } from './node-host.ts';
import { idsToDisarm, readRule } from './rule-input.ts';
import type { AnyPage } from './session-port.ts';

const LISTED_IDS = 20;

const OccurrenceSchema = v.object({ occurrence: v.optional(Ordinal) });

/** Puts the engine on a Puppeteer or Playwright page. Attach before navigating, to reach the first request. */
export const attach: (page: AnyPage, options?: AttachOptions) => Promise<Faultline> = withCallerStack(
  async (page, { traffic = true, messages = false, popups = false } = {}) => {
    const host = await NodeHost.attach(page, traffic, { popups });
    if (messages) await host.set({ reachedConnections: [{ message: {} }] });
    return new Faultline(host);
  },
);

/** Waits look back to `attach` or the last `mark`, and each request or response satisfies one of them. */
export class Faultline {
  readonly #host: NodeHost;
  readonly #journal = new Journal();
  readonly #waits: Waits;
  readonly #timeLimit: AbortSignal | undefined;

  static {
    withCallerStacks(Faultline.prototype);
  }

  /**
   * With a `timeLimit`, a wait that has no timeout of its own lasts until that aborts.
   * @internal
   */
  constructor(host: NodeHost, timeLimit?: AbortSignal) {
    this.#host = host;
    this.#timeLimit = timeLimit;
    const { config, traffic, pipeline } = host.engine;
    this.#waits = new Waits(this.#journal, traffic, pipeline.held);
    this.#waits.history.listen();
    if (!config.listing) return;
    traffic.events.on((event) => this.#journal.add(event));
    traffic.messages.on((event) => this.#journal.addMessage(event));
  }

  /** Resolves, with the rule's id, when it is live, and rejects if Chrome refuses it. A rule replaces an armed one with the same id. */
  arm(rule: RuleToArm): Promise<string>;
  arm(rules: RuleToArm[]): Promise<string[]>;
  arm(match: Target, action: ActionInput, options?: RuleOptions): Promise<string>;
  async arm(
    input: RuleToArm | RuleToArm[] | Target,
    action?: ActionInput,
    options?: RuleOptions,
  ): Promise<string | string[] | undefined> {
    const isMatch = typeof input === 'string' || typeof action === 'object';
    const added = (isMatch ? [{ ...options, match: input, action }] : [input].flat()).map(readRule);
    const rules = [...new Map([...this.#host.rules, ...added].map((rule) => [rule.id, rule])).values()];
    checkRuleCount(rules.length);
    this.#requireAttached();
    await this.#host.setOrRefuse({ rules });
    return Array.isArray(input) ? added.map(({ id }) => id) : added[0]?.id;
  }

  /** Disarms one rule by its id, those that the builder's `restore` names, or all. What they hold goes on. */
  async disarm(which?: string | CommandData): Promise<void> {
    const ids = typeof which === 'string' ? [which] : which === undefined ? undefined : idsToDisarm(which);
    const named = this.#armed().filter(({ id }) => ids?.includes(id) ?? true);
    if (ids && named.length === 0) throw this.#unknownRule(ids.join('" or "'));
    const { rules, run } = this.#host;
    const ofRun = named.filter(({ rule }) => !rules.includes(rule)).map(({ id }) => id);
    await Promise.all([
      this.#host.set({ rules: rules.filter((rule) => !named.some((each) => each.rule === rule)) }),
      ofRun.length > 0 && run?.overlay.disarm(ofRun),
    ]);
  }

  hits(id: string): number {
    return this.#host.engine.pipeline.rules.counterOf(this.#requireRule(id)).hits;
  }

  /** Replaces the page's conditions. Credentials need an `origin`, unless there is a base URL. */
  async setConditions(input: Conditions): Promise<void> {
    const conditions = parse(ConditionsSchema, input);
    if (conditions.credentials && !conditions.credentials.origin && !this.#host.engine.config.site)
      throw new InputError('credentials.origin: is required');
    this.#requireAttached();
    await this.#host.setOrRefuse({ conditions });
  }

  held(): HeldRequest[] {
    return this.#host.engine.pipeline.held.list().map((held) => this.#handleFor(held));
  }

  /** Takes a rule's id, an endpoint, or nothing for any. Without an occurrence, gives the oldest that no wait has had yet. */
  async waitForHeld(target?: Target, options: HeldOptions = {}): Promise<HeldRequest> {
    const wanted = this.#wantedHeld(target, options);
    return this.#handleFor(await this.#withTimeout(options, (limit) => this.#waits.forHeld(wanted, limit)));
  }

  /**
   * Waits for a held request, named as for `waitForHeld`, and releases it. Resolves when the page has its answer, and
   * so before anything that is released next. False if the page had given up on it.
   */
  async release(target?: Target, options: HeldOptions & { with?: ActionInput } = {}): Promise<boolean> {
    const [wanted, outcome] = [this.#wantedHeld(target, options), parseOutcome(options.with)];
    return this.#withTimeout(options, (limit) =>
      this.#waits.forAllHeld(wanted, limit).then(
        ([held]) => this.#deliver(held, outcome, limit),
        (error: unknown) => (error instanceof GivenUpError ? false : Promise.reject(error)),
      ),
    );
  }

  async waitForRequest(target: Target, options?: WaitOptions): Promise<RequestData> {
    const match = this.#matchOf(target);
    const { request } = await this.#withTimeout(options, (limit) => this.#waits.forRequest(match, limit));
    return toProgramValue(toRequestData(request));
  }

  async waitForResponse(target: Target, options?: WaitOptions): Promise<ResponseData> {
    const match = this.#matchOf(target);
    const { request, head, read } = await this.#withTimeout(options, (limit) =>
      this.#waits.forResponse(match, limit),
    );
    return toProgramValue(toResponseData(request, head, await read()));
  }

  /** The oldest message that the page has got, or with `direction: 'out'` sent, and that no wait has had yet. */
  async waitForMessage(target: Target, options?: WaitOptions): Promise<MessageValue> {
    this.#requireTraffic();
    const match = parse(MatchSchema, fromProgramValue(endpoint(target)));
    const { request, message } = await this.#withTimeout(options, (limit) =>
      this.#waits.forMessage(match, limit),
    );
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
    const { connections } = this.#host.engine;
    await this.#requireAttached().messages.withGates(() =>
      this.#withTimeout(waiting, (limit) => {
        awaitConnection(match, limit);
        return unlessAborted(connections.send(match, message, limit.signal), limit.signal);
      }),
    );
  }

  /** Held requests and open streams do not count. */
  async waitForIdle({ quietMs, ...options }: WaitOptions & { quietMs?: number } = {}): Promise<void> {
    this.#requireTraffic();
    await this.#withTimeout(options, (limit) => this.#waits.forIdle({}, quietMs, limit));
  }

  /** Makes all that has happened so far stale for later waits. */
  mark(): void {
    this.#journal.lookBackTo(this.#journal.position);
    this.#waits.history.forget();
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

  #handleFor(held: Held): HeldRequest {
    const { id, rule, stage, request, answer, message } = held;
    const release = (outcome?: ActionInput): boolean =>
      this.#host.engine.pipeline.held.release(id, parseOutcome(outcome));
    return withCallerStacks<HeldRequest>({
      ...toProgramValue(toRequestData(request)),
      ...{ rule: this.#armed().find((each) => each.rule.id === rule.id)?.id ?? rule.id, stage, release },
      ...(message && { message: toProgramValue(toMessageValue(request, message)) }),
      response: async () =>
        answer && toProgramValue(toResponseData(request, answer.head, await answer.read())),
      fail: (error) => release({ type: 'fail', error }),
      deliver: (outcome, options) =>
        this.#withTimeout(options, (limit) => this.#deliver(held, parseOutcome(outcome), limit)),
    });
  }

  async #deliver(held: Held, outcome: Action | undefined, { signal, awaiting }: WaitLimit): Promise<boolean> {
    const { pipeline, traffic, log } = this.#host.engine;
    awaiting(`word of whether the page still wants ${describeRequest(held.request)}`);
    await pipeline.held.whenOutOfDoubt(held.id, signal);
    const record = held.rowId === undefined ? undefined : log.get(held.rowId);
    if (!pipeline.held.release(held.id, outcome)) return false;
    if (held.message) return true;
    awaiting(`the answer to ${describeRequest(held.request)}, which has been released`);
    await traffic.whenDelivered(held, signal);
    return !record?.wasGivenUp;
  }

  #wantedHeld(target: Target | undefined, options: HeldOptions): WantedHeld {
    const { occurrence } = parse(OccurrenceSchema, { occurrence: options.occurrence });
    if (target === undefined) return { what: 'a held request', occurrence };
    const isId =
      typeof target === 'string' &&
      (!/(^|\s)[/*]|.\(\)$/.test(target) || this.#armed().some(({ id }) => id === target));
    if (isId) return { what: `a held request of "${target}"`, rule: this.#requireRule(target), occurrence };
    const match = parse(MatchSchema, fromProgramValue(endpoint(target)));
    return { what: `a held ${describeMatch(match)}`, match, occurrence };
  }

  #matchOf(target: Target): Match {
    this.#requireTraffic();
    return parse(RequestMatchSchema, fromProgramValue(endpoint(target)));
  }

  /** The user's rules and then a scenario's, each by the id that its author gave it. */
  #armed(): { id: string; rule: Rule }[] {
    const { rules, run } = this.#host;
    return [
      ...rules.map((rule) => ({ id: rule.id, rule })),
      ...(run?.overlay.rules ?? []).map((rule) => ({ id: toOwnId(rule.id), rule })),
    ];
  }

  #requireRule(id: string): Rule {
    const found = this.#armed().find((each) => each.id === id);
    if (!found) throw this.#unknownRule(id);
    return found.rule;
  }

  #unknownRule(id: string): InputError {
    const ids = this.#armed().map((each) => `"${each.id}"`);
    const others = ids.length > 0 ? `. These are: ${ids.slice(0, LISTED_IDS).join(', ')}` : '';
    return new InputError(`No rule "${id}" is armed${others}`);
  }

  #requireAttached(): Connection {
    const { connection } = this.#host.engine;
    if (!connection) throw new Error('Faultline has been detached from this page');
    return connection;
  }

  async #withTimeout<Result>(
    { timeout = this.#timeLimit ? Infinity : DEFAULT_WAIT_MS }: WaitOptions = {},
    wait: (limit: WaitLimit) => Promise<Result>,
  ): Promise<Result> {
    if (!(timeout >= 0)) throw new InputError('timeout: must be a number that is not negative');
    const countdown = new Countdown(timeout, this.#timeLimit);
    try {
      return await wait({ signal: countdown.signal, awaiting: (...words) => countdown.awaiting(...words) });
    } finally {
      countdown.stop();
    }
  }

  #requireTraffic(): void {
    if (!this.#host.engine.config.listing)
      throw new InputError('This needs traffic, and the page was attached with "traffic: false"');
  }
}

function parseOutcome(outcome: ActionInput | undefined): Action | undefined {
  return outcome && parse(ActionSchema, fromProgramValue(outcome));
}
