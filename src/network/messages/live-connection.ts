import { debugLog } from '../../base/debug-log.ts';
import { LIMITS, MEGABYTE } from '../../base/limits.ts';
import { messageStepOf } from '../../rules/action.ts';
import type { HttpRequest, ResponseHead } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import { isHotReload } from '../../rules/messages/hot-reload.ts';
import { type Message, textOfData } from '../../rules/messages/message.ts';
import type { MessageStep } from '../../rules/messages/message-step.ts';
import { httpOrigin } from '../../rules/messages/rule-scope.ts';
import { isSocketIo, socketIoEventName, toSocketIoEvent } from '../../rules/messages/socket-io.ts';
import { errorTextOf } from '../../rules/network-errors.ts';
import type { Rule } from '../../rules/rule.ts';
import { CANCELED, CUT, type RequestRecord } from '../log/request-record.ts';
import type { Tracer } from '../phases/tracer.ts';
import { type Effect, effectByHand, effectOfRule, effectOnRelease } from '../trace.ts';
import type { ConnectionHost, GatePeer } from './connection-host.ts';
import { FedConnection } from './fed-connection.ts';
import { HandshakeExchange } from './handshake-exchange.ts';
import { namespacesOfPoll, pollsBefore } from './long-polls.ts';
import { MessageTracker, type ReportOf } from './message-tracker.ts';
import { isWantedBy } from './wanted-by.ts';
import {
  type ConnectionFacts,
  fromWireMessage,
  type GateProblem,
  type Question,
  toWireMessage,
  type Verdict,
} from './wire.ts';

const WAITING_LIMIT = `${LIMITS.waitingMessages.toLocaleString('en')} messages or ${LIMITS.waitingMessageBytes / MEGABYTE} MB`;

const PROBLEMS: Record<GateProblem, string> = {
  overflow: `At most ${WAITING_LIMIT} can wait on one connection, so the oldest are let through.`,
  paused: `At most ${WAITING_LIMIT} can wait on one connection, so no more is read until some are released.`,
  notJson: 'A message was left alone: it is not JSON.',
  noLastEventId:
    'It reconnected without Last-Event-ID, since its server refuses the CORS preflight that the header needs here.',
};

/** The engine's end of one connection in a page. It keeps the connection's row and answers its gate. */
export class LiveConnection {
  readonly request: HttpRequest;
  /** None in a link, where `Network` is off, and for one that is out of reach. */
  readonly record: RequestRecord | undefined;
  readonly tracer: Tracer;
  readonly messages: MessageTracker;
  /** Every rule that the page has been given, since a report can cross a change of rules. */
  readonly rulesByKey = new Map<number, Rule>();
  /** Set if a replay is its server. */
  fed: FedConnection | undefined;
  readonly #gone = new AbortController();
  #handshake: HandshakeExchange | undefined;
  #hasVerdict = false;

  constructor(
    private readonly host: ConnectionHost,
    readonly peer: GatePeer,
    readonly id: number,
    readonly facts: ConnectionFacts,
    position: number,
  ) {
    this.request = facts.request;
    this.messages = new MessageTracker(position);
    if (facts.isUnreached && facts.at === undefined) peer.rows?.listEarlier(facts.request);
    this.record = facts.isUnreached ? undefined : peer.rows?.claim(facts);
    this.tracer = (this.record && host.tracerOf?.(this.record)) ?? host.pipeline.tracerFor(facts.request);
    if (facts.response) this.#takeFeed({ ...facts.request, url: facts.response.url }, facts.response);
  }

  get gone(): AbortSignal {
    return this.#gone.signal;
  }

  get records(): RequestRecord[] {
    return this.record ? [this.record] : (this.peer.rows?.findUnreached(this.request) ?? []);
  }

  get isHotReload(): boolean {
    const isWebpacks = this.facts.isWebpackPage && httpOrigin(this.request.url) === this.peer.origin;
    return isWebpacks || isHotReload(this.request) || this.records.some((record) => record.isHotReload);
  }

  /** The request as it was made and, after a redirect, as it ended. */
  get requests(): HttpRequest[] {
    const { request, response } = this.facts;
    return response && response.url !== request.url
      ? [request, { ...request, url: response.url }]
      : [request];
  }

  isWantedBy(match: Match): boolean {
    return this.requests.some((request) =>
      isWantedBy(match, request, { ...this.facts, isHotReload: this.isHotReload }),
    );
  }

  /** From now on its messages are listed as delivered only once the gate says so. */
  follow(): void {
    if (this.record && !this.messages.hasLog) this.messages.follow(this.peer.rows?.logOf(this.record));
  }

  /** False if it is not open. */
  async send({ direction, data: given, event }: Message): Promise<boolean> {
    const isSocket = this.request.type === 'websocket';
    const namespaces = isSocket && isSocketIo(this.request.url) ? await this.#namespaces() : [];
    if (!namespaces) return false;
    const data =
      isSocket && event !== undefined ? toSocketIoEvent(event, textOfData(given), namespaces) : given;
    const sent = await this.peer.run({
      kind: 'send',
      id: this.id,
      message: toWireMessage({ direction, data, event }),
    });
    if (sent !== true) return false;
    const message: Message = {
      direction,
      data,
      event: event ?? (isSocket ? socketIoEventName(textOfData(data)) : undefined),
    };
    const [record] = this.records;
    const effect = effectByHand(
      'rewrite',
      'Sent',
      `Sent to the ${direction === 'in' ? 'page' : 'server'} by Faultline`,
    );
    const log = record && this.peer.rows?.logOf(record);
    if (record && direction === 'in') this.host.messageLogs?.carried.emit({ record, message });
    if (log) log.addByHand(message, { effects: [effect], state: 'delivered' });
    else this.onSeen(message);
    return true;
  }

  onTouched(report: ReportOf<'touched'>): void {
    const rules = report.keys.flatMap((key) => this.rulesByKey.get(key) ?? []);
    const effects = rules.map((rule) => this.#effectOf(rule));
    this.messages.onTouched(report, effects);
  }

  onSeen(message: Message): void {
    this.host.onMessage?.({
      kind: 'message',
      request: this.request,
      message,
      isHotReload: () => this.isHotReload,
    });
  }

  onProblem(problem: GateProblem): void {
    this.tracer.warn(PROBLEMS[problem]);
    if (problem === 'overflow' || problem === 'paused')
      this.host.onNotice?.(`${this.request.url.slice(0, 200)}: ${PROBLEMS[problem]}`);
  }

  /** Resolves, on its release, with what was chosen for it. */
  async hold(
    { serial, key, message: wire }: Question & { kind: 'hold' },
    signal: AbortSignal,
  ): Promise<MessageStep | undefined> {
    const { rules, held } = this.host.pipeline;
    const [rule, touch] = [this.rulesByKey.get(key), this.messages.touchOf(serial)];
    if (!rule || !touch || !rules.isActive(rule)) return undefined;
    const message = fromWireMessage(wire);
    const stage = message.direction === 'out' ? 'request' : 'response';
    this.messages.revise(touch, { state: 'held' });
    const chosen = await held.hold(
      { rule, stage, message, request: this.request, rowId: this.record?.id },
      signal,
    );
    const effects = chosen ? [...touch.effects, this.#noteOnRow(effectOnRelease(chosen))] : touch.effects;
    this.messages.revise(touch, { state: 'waiting', effects });
    return chosen && messageStepOf(chosen);
  }

  nextVerdict(): Promise<Verdict> {
    if (this.#handshake) return this.#handshake.nextVerdict();
    const { host, record, request, tracer } = this;
    const exchange = new HandshakeExchange(request, this.gone, {
      leavesOut: ({ match }) => host.config.asleep || !this.isWantedBy(match),
      isOffline: () => this.isCutOff,
      onConnecting: () => record && host.recorder?.expectSocket(record),
      onAnswered: (head) => {
        if (record) this.peer.rows?.accept(record, head);
        return this.#takeFeed(request);
      },
      onFailed: (error) => record && host.recorder?.end(record, errorTextOf(error)),
    });
    this.#handshake = exchange;
    const verdict = exchange.nextVerdict();
    if (record) record.paused = true;
    host.pipeline.run(exchange, tracer).then(
      () => {
        this.#hasVerdict = true;
        this.#warnIfServerSawHandshake();
      },
      (error: unknown) => {
        if (!this.gone.aborted) debugLog.add('apply a fault to a handshake', error);
      },
    );
    return verdict;
  }

  get isAwaitingVerdict(): boolean {
    return this.facts.handshake !== undefined && !this.#hasVerdict;
  }

  /** Whether the offline condition holds for it. */
  get isCutOff(): boolean {
    const { conditions, asleep } = this.host.config;
    return conditions.offline === true && !asleep && !this.isHotReload;
  }

  onEnded(by?: RequestRecord['endedBy']): void {
    const { record } = this;
    this.messages.onEnded();
    if (record && by) this.host.recorder?.endByFault(record, by);
    else if (record && this.fed)
      this.host.recorder?.end(record, this.fed.ending?.kind === 'cut' ? CUT : undefined);
    // Chrome knows nothing of a row that the gate alone has reported, and so will never end it.
    else if (record && !record.networkId && !record.isExpected)
      this.host.recorder?.end(record, record.paused ? CANCELED : undefined);
    this.#gone.abort();
  }

  /** For when its gate has closed, and so has let everything through, or is gone with its page. */
  abandon(): void {
    const { record } = this;
    this.messages.abandon();
    if (record) record.isReached = false;
    if (record && (this.fed || (record.paused && !record.networkId && !record.isExpected)))
      this.host.recorder?.end(record, CANCELED);
    this.#gone.abort();
  }

  #takeFeed(request: HttpRequest, body?: ResponseHead): boolean {
    const feed =
      this.facts.handshake === 'started' ? undefined : this.host.pipeline.upstream?.takeFeed(request);
    if (!feed) return false;
    this.fed = new FedConnection(this.host, this, body);
    this.follow();
    feed(this.fed);
    return true;
  }

  /** Nothing while its Socket.IO client would not hear an event. */
  async #namespaces(): Promise<string[] | undefined> {
    const seen = await this.peer.run({ kind: 'namespaces', id: this.id });
    if (!Array.isArray(seen)) return undefined;
    const polls = pollsBefore(this.host.recorder?.log.all() ?? [], this.request.url);
    const polled = polls.flatMap(({ request }) => namespacesOfPoll(request.body ?? ''));
    const hasOnlyAsked = polled.length > 0 && seen.length === 0;
    if (hasOnlyAsked && !(await this.peer.rows?.mayHaveAnsweredJoin(polls))) return undefined;
    return [...polled, ...seen.map(String)];
  }

  #effectOf(rule: Rule): Effect {
    const known = this.tracer.trace.effects.find(
      ({ ruleId, type }) => ruleId === rule.id && type === rule.action.type,
    );
    return known ?? this.#noteOnRow(effectOfRule(rule, this.host.pipeline.site));
  }

  #noteOnRow(effect: Effect): Effect {
    if (!this.tracer.trace.effects.some(({ sentence }) => sentence === effect.sentence))
      this.tracer.addEffect(effect);
    return effect;
  }

  #warnIfServerSawHandshake(): void {
    if (
      this.facts.handshake === 'started' &&
      this.tracer.trace.effects.some(({ isOnMessage }) => !isOnMessage)
    )
      this.tracer.warn(
        'The app kept WebSocket from before the rules came, so the server may have seen this handshake. Reload the page to stop that too.',
      );
  }
}
