import { sleep } from '../../base/timers.ts';
import { unlessAborted, until } from '../../base/until.ts';
import type { Effect } from '../../network/trace.ts';
import type { Feed } from '../../network/upstream.ts';
import { API_TYPES, type HttpRequest, type HttpResponse } from '../../rules/http.ts';
import type { NetworkError } from '../../rules/network-errors.ts';
import type { HarEntry } from '../har.ts';
import { endOf, failureOf, heldTimeOf, isUnanswered, startOf, typeOf } from '../har-entry.ts';
import { isConnection } from '../recorded-messages.ts';
import { EFFECTS } from './effects.ts';
import { nameOf } from './findings.ts';
import { AT_ONCE_MS, endpointOf, SLOW_MS } from './polls.ts';
import type { Match } from './recorded-answers.ts';
import type { ReplayContext } from './replay-context.ts';
import { ReplayedConnections } from './replayed-connections.ts';

export interface Served {
  response: HttpResponse;
  /** With it, the response is a head alone. */
  feed?: Feed;
}

type Reply = Served | { failure: NetworkError } | 'network';

interface Question {
  request: HttpRequest;
  signal: AbortSignal;
  report(effect: Effect): void;
  /** A rule is about to change the answer. */
  beforeRules: boolean;
}

export interface ResponderHost extends ReplayContext {
  mayServeCode(url: string): boolean;
  /** Nothing unless the page has cookies of its own. */
  cookieChangerFor(request: HttpRequest): ((line: string) => string) | undefined;
}

/** Decides what a request gets from the recording, and when. */
export class Responder {
  readonly connections: ReplayedConnections;
  readonly #polledEndpoints: Map<string, number>;
  readonly #answeredAt = new WeakMap<HarEntry, number>();

  constructor(private readonly host: ResponderHost) {
    this.connections = new ReplayedConnections(host);
    this.#polledEndpoints = new Map(
      [...host.answers.polls].reverse().map((entry) => [endpointOf(entry.request), startOf(entry)]),
    );
  }

  /** Rejects if the page gives up first. */
  async reply(question: Question): Promise<Reply> {
    const { ended } = this.host;
    try {
      return await this.#reply({ ...question, signal: AbortSignal.any([question.signal, ended]) });
    } catch (error) {
      if (question.signal.aborted || !ended.aborted) throw error;
      return { failure: 'aborted' };
    }
  }

  /** A rule has ended the request in the recording's place. */
  onRefused(request: HttpRequest): void {
    const { answers } = this.host;
    const entry = answers.peek(request);
    // If one did in the recording too, that fault would be left in line, and hit the retry as well.
    if (entry?._faultline?.byRule) answers.use(entry);
    else if (entry) answers.writes.onRefused(entry);
  }

  async #reply(question: Question): Promise<Reply> {
    const { request, signal, report } = question;
    const { answers, findings } = this.host;
    const session = this.connections.sessionOf(request);
    if (session) {
      report(EFFECTS.exact);
      findings.addAnswer();
      return (await this.connections.answerInSession(session, request, signal)) ?? { failure: 'failed' };
    }
    const isCode = ['document', 'script', 'other'].includes(request.type);
    const match = isCode && !this.host.mayServeCode(request.url) ? undefined : answers.find(request);
    if (!match) return this.#miss(question);
    const { entry, isRepeat } = match;
    const isWaiting = isUnanswered(entry)
      ? API_TYPES.includes(request.type)
      : isRepeat && answers.polls.has(entry);
    answers.use(entry);
    if (!isWaiting) return this.#answer(match, question);
    report(EFFECTS.pending);
    return forever(signal);
  }

  async #miss({ request, signal, report }: Question): Promise<Reply> {
    const { answers, findings, options } = this.host;
    answers.writes.onMissed(request);
    findings.addMiss(nameOf(request));
    report(EFFECTS.miss);
    if (options.onMiss === 'pass') return 'network';
    // A poll that failed would be made again at once.
    return this.#polledEndpoints.has(endpointOf(request)) ? forever(signal) : { failure: 'failed' };
  }

  async #answer(match: Match, { request, signal, report, beforeRules }: Question): Promise<Reply> {
    const { entry, swaps, looseBecause } = match;
    const { answers, findings, clock, pace } = this.host;
    const isFed = isConnection(entry) && request.type !== 'document';
    answers.echo.learn(swaps, entry.response.content.text);
    findings.addAnswer();
    if (looseBecause) findings.addLoose(nameOf(entry.request), looseBecause);
    report({ ...(looseBecause ? EFFECTS.loose(looseBecause) : EFFECTS.exact), isFed });

    const isPoll = answers.polls.has(entry);
    if (isPoll) {
      const write = answers.writes.lastWithin(
        this.#polledEndpoints.get(endpointOf(entry.request)) ?? 0,
        endOf(entry),
      );
      await until(() => this.host.isDue(endOf(entry), write) || undefined, pace.changed, signal);
    }
    await sleep(isFed ? 0 : this.#timeToTake(match), signal);
    if (request.type !== 'document') await clock.catchUpWith(isFed ? startOf(entry) : endOf(entry));
    this.#answeredAt.set(entry, Date.now());
    if (isPoll) pace.onPushed(endOf(entry));
    else pace.onAnswered();

    const failure = failureOf(entry);
    if (failure) return { failure };
    this.connections.onAnswered(entry);
    const response = answers.responseOf(entry, request, beforeRules, {
      swaps,
      changeCookie: this.host.cookieChangerFor(request),
    });
    return isFed
      ? { response: { ...response, body: new Uint8Array() }, feed: this.connections.feedFor(match, request) }
      : { response };
  }

  /** A page that asks again as soon as it has a slow answer is polling, and must not be left to spin. */
  #timeToTake({ entry, isRepeat }: Match): number {
    // Less the time that a rule held or delayed it, which the same rule will take again.
    const time = entry.time - heldTimeOf(entry);
    const isPolling =
      isRepeat && time >= SLOW_MS && Date.now() - (this.#answeredAt.get(entry) ?? 0) < AT_ONCE_MS;
    return this.host.options.speed === 'recorded' || (isPolling && API_TYPES.includes(typeOf(entry)))
      ? time
      : 0;
  }
}

/** Rejects when the signal aborts. */
function forever(signal: AbortSignal): Promise<never> {
  return unlessAborted(new Promise<never>(() => undefined), signal);
}
