import { until } from '../base/until.ts';
import type { Held, HeldRequests } from '../network/held-requests.ts';
import { waitWhile, whenIdle } from '../network/idle.ts';
import { isWantedBy } from '../network/messages/wanted-by.ts';
import type { Traffic, TrafficEvent, TrafficMessage } from '../network/traffic.ts';
import { describeMatch } from '../rules/describe.ts';
import { describeRequest, type HttpRequest } from '../rules/http.ts';
import type { Match } from '../rules/match-schema.ts';
import { Matcher } from '../rules/matcher.ts';
import { matchesMessage } from '../rules/messages/message.ts';
import type { Rule } from '../rules/rule.ts';
import { HeldHistory, type OnceHeld } from './held-history.ts';
import type { Journal, JournalEvent } from './journal.ts';
import { nameRule } from './rule-names.ts';

export const DEFAULT_WAIT_MS = 5000;

const LISTED_REQUESTS = 5;

/** The time that a wait has. */
export interface WaitLimit {
  signal: AbortSignal;
  /** Sets what the error will say if time runs out. */
  awaiting(what: string, instead?: () => string[]): void;
}

export interface WantedHeld {
  /** For the message if time runs out. */
  what: string;
  /** Any rule, if none is given. */
  rule?: Rule;
  match?: Match;
  /** Which of those that fit, from 1, in the order in which the page sent them. Those released since count too. */
  occurrence?: number;
}

/** The request that an occurrence names was held, and the page has aborted it or has been left. */
export class GivenUpError extends Error {}

/** Sets what the error will say if no connection opens in time. */
export function awaitConnection({ message: _, ...match }: Match, { awaiting }: WaitLimit): void {
  awaiting(
    `an open connection for ${describeMatch(match)}, of which a streamed answer counts only if Faultline was there as it began`,
  );
}

type EventOf<Kind> = Extract<TrafficEvent, { kind: Kind }>;

/** The waits for traffic, of scenarios and of the Node API alike. Each request or response satisfies one of them. */
export class Waits {
  readonly history: HeldHistory;
  readonly #taken = new WeakSet<Held>();

  constructor(
    private readonly journal: Journal,
    private readonly traffic: Traffic,
    private readonly held: HeldRequests,
  ) {
    this.history = new HeldHistory(held);
  }

  forRequest(match: Match, { signal, awaiting }: WaitLimit): Promise<EventOf<'request'>> {
    awaiting(`the ${match.call ? 'call' : 'request'} ${describeMatch(match)}`, () =>
      this.journal.recent(['request']),
    );
    return this.#next('request', match, signal);
  }

  forResponse(match: Match, { signal, awaiting }: WaitLimit): Promise<EventOf<'response'>> {
    awaiting(`a response to ${describeMatch(match)}`, () => [
      ...this.#takenByRules(match),
      ...this.journal.recent(['response', 'failure']),
    ]);
    return this.#next('response', match, signal);
  }

  forMessage(given: Match, { signal, awaiting }: WaitLimit): Promise<TrafficMessage> {
    const { journal } = this;
    const match = { ...given, message: given.message ?? {} };
    awaiting(`one of the ${describeMatch(match)}`, () => journal.recentMessages());
    const fits = ({ request, message, isHotReload }: TrafficMessage): boolean =>
      matchesMessage(match.message, message) && isWantedBy(match, request, { isHotReload: isHotReload() });
    return until(journal.seekMessage(fits), journal.addedMessage, signal);
  }

  /** Held requests and open streams do not count. */
  forIdle(match: Match, quietMs: number | undefined, { signal, awaiting }: WaitLimit): Promise<void> {
    const matcher = new Matcher(match);
    const counts = (request: HttpRequest): boolean => matcher.matches(request);
    awaiting('the network to go idle', () => {
      const open = this.traffic.busy().filter(counts).slice(0, LISTED_REQUESTS);
      return open.length > 0
        ? open.map(({ method, url }) => `${method} ${url}, still open`)
        : this.journal.recent(['request']);
    });
    return whenIdle(this.traffic, signal, quietMs, counts);
  }

  /** Without an occurrence, the oldest held request that fits and that no wait has had yet. */
  forHeld(wanted: WantedHeld, limit: WaitLimit): Promise<Held> {
    return this.#untilHeld(wanted, limit, (all) => {
      const found = all.find((held) => wanted.occurrence || !this.#taken.has(held));
      if (found) this.#taken.add(found);
      return found;
    });
  }

  /** All the held requests that fit, once there is one. */
  forAllHeld(wanted: WantedHeld, limit: WaitLimit): Promise<[Held, ...Held[]]> {
    return this.#untilHeld(
      wanted,
      limit,
      ([first, ...rest]): [Held, ...Held[]] | undefined => first && [first, ...rest],
    );
  }

  async #untilHeld<Found>(
    { what, rule, match = {}, occurrence }: WantedHeld,
    { signal, awaiting }: WaitLimit,
    find: (fitting: Held[]) => Found | undefined,
  ): Promise<Found> {
    const matcher = new Matcher(match);
    const fits = (held: OnceHeld): boolean =>
      (!rule || held.rule.id === rule.id) &&
      matcher.matches(held.request) &&
      (!match.message || (held.message !== undefined && matchesMessage(match.message, held.message)));
    awaiting(occurrence ? `${what}, number ${occurrence}` : what, () => [
      ...(occurrence ? [`${this.history.list().filter(fits).length} held so far`] : []),
      ...this.#takenByRules(rule?.match ?? match, rule),
      ...this.journal.recent(['request']),
    ]);
    const candidates = occurrence && [await this.#nth(occurrence, fits, signal)];
    return until(() => find(candidates || this.held.list().filter(fits)), this.held.changed, signal);
  }

  async #nth(occurrence: number, fits: (held: OnceHeld) => boolean, signal: AbortSignal): Promise<Held> {
    const find = (): OnceHeld | undefined => this.history.list().filter(fits)[occurrence - 1];
    const first = await until(find, this.held.changed, signal);
    if (first.stage === 'response' && !first.message) {
      // One that was sent earlier may still be with the server.
      const matcher = new Matcher(first.rule.match);
      const isDue = (request: HttpRequest): boolean =>
        matcher.matches(request) && fits({ ...first, request });
      await waitWhile(() => this.traffic.busy().some(isDue), signal);
    }
    const named = find() ?? first;
    await this.held.whenOutOfDoubt(named.id, signal);
    const { id, request, wasReleased } = named;
    const held = this.held.get(id);
    if (held) return held;
    const name = `${describeRequest(request)}, which was held as number ${occurrence},`;
    throw wasReleased
      ? new Error(`${name} has been released already`)
      : new GivenUpError(`${name} has been given up by the page`);
  }

  /** The matching requests that a rule other than `own` has ended or keeps waiting, as lines. */
  #takenByRules(match: Match, own?: Rule): string[] {
    const matcher = new Matcher(match);
    const lines = this.journal.requests({ fresh: true }).flatMap(({ request, trace, endedAt }) => {
      const last = trace?.effects.findLast(
        ({ ruleId, decides }) => ruleId && (decides || endedAt === undefined),
      );
      if (!last?.ruleId || last.ruleId === own?.id || !matcher.matches(request)) return [];
      return `${describeRequest(request)} was taken by the rule ${nameRule(last.ruleId, last.sentence)}`;
    });
    return [...new Set(lines)].slice(-LISTED_REQUESTS);
  }

  #next<Kind extends TrafficEvent['kind']>(
    kind: Kind,
    match: Match,
    signal: AbortSignal,
  ): Promise<EventOf<Kind>> {
    const matcher = new Matcher(match);
    const fits = (event: JournalEvent): event is EventOf<Kind> =>
      event.kind !== 'signal' && event.kind === kind && matcher.matches(event.request);
    return until(() => this.journal.take(fits), this.journal.added, signal);
  }
}
