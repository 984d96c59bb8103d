import { canActOnHandshake, isMessageRule, namesSockets } from '../../rules/messages/rule-scope.ts';
import type { Rule } from '../../rules/rule.ts';
import type { EngineParts } from '../engine-parts.ts';
import { HANDSHAKE_LIMIT } from '../log/explain.ts';
import type { RequestRecord } from '../log/request-record.ts';
import { isLongPoll } from './long-polls.ts';
import { isWantedBy } from './wanted-by.ts';

const CAME_FIRST = 'the connection was open before the rule came. Reconnect it, or reload the page';
const KEPT_FUNCTION =
  'the app opened it with a fetch or an EventSource that it kept from before the rule came. Reload the page';
const PASSED_GATE = 'it is a WebSocketStream, or its frame or worker ran before Faultline could be in it';

/** The rules for a connection's messages that would still fire, if they could reach it. */
export function rulesForMessagesOf({ pipeline, config }: EngineParts, record: RequestRecord): Rule[] {
  const { request, response, isHotReload } = record;
  const isBody = request.type === 'fetch' || request.type === 'xhr';
  if (config.asleep || isLongPoll(record) || !(isBody ? response : record.isConnection)) return [];
  const traits = { isHotReload, response: isBody ? response : undefined };
  return pipeline.rules
    .matchingMessagesOf(request)
    .filter((rule) => !pipeline.rules.isSpent(rule) && isWantedBy(rule.match, request, traits));
}

/** Says so on each open connection that a rule is for and that no gate reaches. */
export class UnreachedConnections {
  readonly #found = new Set<RequestRecord>();

  constructor(private readonly engine: EngineParts) {}

  /** Those that are still open, and that a reconnect or a reload would bring into reach. */
  list(): RequestRecord[] {
    return [...this.#found].filter(({ endedAt, request }) => endedAt === undefined && request.type !== 'xhr');
  }

  /** Call it once the gates have reported all that they reach. */
  check(records: Iterable<RequestRecord>): void {
    const { engine } = this;
    const before = this.#found.size;
    for (const record of new Set([...this.#found, ...records])) {
      // A gate reports its own event source only when that has its head.
      const missed =
        record.isReached || record.isResumedSource || record.byServiceWorker
          ? []
          : rulesForMessagesOf(engine, record);
      for (const rule of missed)
        engine.tracerOf(record).warnNotApplied(rule, this.#reason(record, rule), engine.pipeline.site);
      const isUnreached = missed.length > 0 && record.endedAt === undefined;
      if (isUnreached) this.#found.add(record);
      else this.#found.delete(record);
      if (isUnreached !== Boolean(record.isUnreached))
        engine.recorder.log.touch(Object.assign(record, { isUnreached }));
    }
    if (before > 0 || this.#found.size > 0) engine.noticed.emit();
  }

  /** Says so on a socket that a rule names, with a fault that no handshake can have. */
  checkHandshake(record: RequestRecord): void {
    const { pipeline, config } = this.engine;
    for (const rule of config.asleep ? [] : pipeline.rules.matchingAny(record.request))
      if (namesSockets(rule.match) && !isMessageRule(rule) && !canActOnHandshake(rule))
        this.engine.tracerOf(record).warnNotApplied(rule, HANDSHAKE_LIMIT, pipeline.site);
  }

  #reason({ request, startedAt, wasOpenEarlier }: RequestRecord, rule: Rule): string {
    if (request.type === 'xhr')
      return 'a body that is read through XMLHttpRequest has no messages that a rule can stop';
    if (wasOpenEarlier || !this.engine.liveRules.wasLiveAt(rule, startedAt)) return CAME_FIRST;
    return request.type === 'websocket' ? PASSED_GATE : KEPT_FUNCTION;
  }
}
