import { messageStepOf, phaseOf } from '../../rules/action.ts';
import { PHASES } from '../../rules/phases.ts';
import type { Rule } from '../../rules/rule.ts';
import { type Counter, isSpent } from '../../rules/schedule.ts';
import { FORBIDDEN } from '../phases/rule-selector.ts';
import type { ConnectionHost, GatePeer } from './connection-host.ts';
import type { LiveConnection } from './live-connection.ts';
import type { Grant, PageRule } from './wire.ts';

/** Decides what each connection's gate is told of the rules. */
export class Grants {
  readonly #keys = new WeakMap<Counter, number>();
  #nextKey = 0;

  constructor(private readonly host: ConnectionHost) {
    host.pipeline.rules.counterSet.on((counter) => this.#keys.delete(counter));
  }

  keyOf(rule: Rule): number {
    const counter = this.host.pipeline.rules.counterOf(rule);
    const key = this.#keys.get(counter) ?? this.#nextKey++;
    this.#keys.set(counter, key);
    return key;
  }

  /** Whether it still matters exactly which message is the rule's next. */
  needsExactCount(rule: Rule): boolean {
    const { skip = 0, times } = rule.when ?? {};
    const counter = this.host.pipeline.rules.counterOf(rule);
    return counter.seen < skip || (times !== undefined && !isSpent(rule.when, counter));
  }

  forAll(connections: LiveConnection[]): Map<LiveConnection, Grant> {
    const ruled = connections.map((connection) => ({ connection, rules: this.#rulesFor(connection) }));
    const peers = new Map<Rule, Set<GatePeer>>();
    for (const { connection, rules } of ruled)
      for (const rule of rules) peers.set(rule, (peers.get(rule) ?? new Set()).add(connection.peer));
    return new Map(
      ruled.map(({ connection, rules }) => {
        const isReached = this.host.config.reachedConnections.some((match) => connection.isWantedBy(match));
        for (const rule of rules) connection.rulesByKey.set(this.keyOf(rule), rule);
        const grant: Grant = {
          rules: rules.flatMap((rule) => this.#toPageRule(rule, (peers.get(rule)?.size ?? 0) > 1)),
          isWanted: isReached || rules.length > 0 || connection.fed !== undefined,
          isFed: connection.fed && true,
          reportsAll: isReached && this.host.onMessage !== undefined,
        };
        return [connection, grant];
      }),
    );
  }

  #rulesFor(connection: LiveConnection): Rule[] {
    const { pipeline, config } = this.host;
    const { requests, request, tracer } = connection;
    const matching = new Set(
      config.asleep ? [] : requests.flatMap((each) => pipeline.rules.matchingMessagesOf(each)),
    );
    const order = ({ action }: Rule): number => PHASES.indexOf(phaseOf(action));
    return [...matching]
      .filter((rule) => {
        if (!connection.isWantedBy(rule.match)) return false;
        if (!pipeline.forbids?.(rule, request)) return true;
        tracer.warnNotApplied(rule, FORBIDDEN);
        return false;
      })
      .sort((one, other) => order(one) - order(other));
  }

  #toPageRule(rule: Rule, actsInSeveral: boolean): PageRule[] {
    const { match, when, action } = rule;
    const step = messageStepOf(action);
    const counter = { ...this.host.pipeline.rules.counterOf(rule) };
    const isShared = actsInSeveral && this.needsExactCount(rule);
    return step
      ? [{ key: this.keyOf(rule), filter: match.message ?? {}, when, step, counter, isShared }]
      : [];
  }
}
