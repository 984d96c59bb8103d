import { Emitter } from '../../base/emitter.ts';
import { LIMITS } from '../../base/limits.ts';
import { sleep } from '../../base/timers.ts';
import { unlessAborted } from '../../base/until.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import type { Message } from '../../rules/messages/message.ts';
import { httpOrigin } from '../../rules/messages/rule-scope.ts';
import type { Rule } from '../../rules/rule.ts';
import type { ConnectionHost, GatePeer } from './connection-host.ts';
import { Grants } from './grants.ts';
import { LiveConnection } from './live-connection.ts';
import {
  type Answers,
  type ConnectionReport,
  type Count,
  fromWireData,
  fromWireMessage,
  NO_GRANT,
  type Question,
} from './wire.ts';

interface PeerState {
  connections: Map<number, LiveConnection>;
  /** By ticket. Aborting one says that the page no longer waits for the answer. */
  questions: Map<number, AbortController>;
}

/** A socket opens without a word to the engine. */
const RECHECK_MS = 20;

/** The connections that a tab's gates have reported. It gives each its rules, and answers what only it can. */
export class LiveConnections {
  readonly opened = new Emitter<LiveConnection>();
  readonly #peers = new Map<GatePeer, PeerState>();
  readonly #grants: Grants;
  /** What each was last told. One that is missing here has not earned its rules yet, or is out of reach. */
  readonly #granted = new Map<LiveConnection, string>();

  constructor(private readonly host: ConnectionHost) {
    this.#grants = new Grants(host);
    host.pipeline.rules.counterSet.on(() => void this.refresh());
  }

  /** Oldest first in each page or worker. */
  all(): LiveConnection[] {
    return [...this.#peers.values()].flatMap(({ connections }) => [...connections.values()]);
  }

  /** Resolves when each connection has the rules as they are now. */
  async refresh(): Promise<void> {
    const sent = [...this.#grants.forAll([...this.#granted.keys()])].map(([connection, grant]) => {
      const summary = JSON.stringify([
        grant.isWanted,
        grant.reportsAll,
        grant.rules.map(({ key, isShared }) => [key, isShared]),
      ]);
      if (this.#granted.get(connection) === summary) return undefined;
      this.#granted.set(connection, summary);
      if (grant.isWanted || connection.request.type !== 'fetch') connection.follow();
      return connection.peer.run({ kind: 'grant', id: connection.id, grant });
    });
    await Promise.all(sent);
  }

  /** Hands the message to the newest open connection that matches, once there is one. */
  async send(
    given: Match,
    message: Message,
    signal: AbortSignal,
    permit?: (request: HttpRequest) => Promise<void>,
  ): Promise<void> {
    const match = { ...given, message: {} };
    for (;;) {
      const candidates = this.all().filter(
        (each) => each.isWantedBy(match) && (this.#granted.has(each) || isOwn(each)),
      );
      for (const connection of candidates
        .sort((one, other) => (one.facts.at ?? 0) - (other.facts.at ?? 0))
        .reverse()) {
        await permit?.(connection.request);
        if (await connection.send(message)) return;
      }
      await sleep(RECHECK_MS, signal);
      signal.throwIfAborted();
    }
  }

  receive(peer: GatePeer, report: ConnectionReport): void {
    const state = this.#peers.get(peer) ?? { connections: new Map(), questions: new Map() };
    this.#peers.set(peer, state);
    const connection: LiveConnection | undefined =
      'id' in report ? state.connections.get(report.id) : undefined;
    switch (report.kind) {
      case 'opened':
        return connection ? undefined : this.#admit(peer, state, report);
      case 'ended':
        connection?.onEnded(report.by);
        state.connections.delete(report.id);
        if (connection && this.#granted.delete(connection) && connection.rulesByKey.size > 0)
          void this.refresh();
        return;
      case 'question':
        return void this.#answer(peer, state, report.ticket, report.question);
      case 'withdrawn':
        return state.questions.get(report.ticket)?.abort();
      case 'counted': {
        const rule = [...state.connections.values()]
          .map((each) => this.#countedRule(each, report.key))
          .find(Boolean);
        if (rule) this.host.pipeline.rules.addCounts(rule, report.counter);
        return this.host.pipeline.counted.emit();
      }
      case 'touched':
        return connection?.onTouched(report);
      case 'settled':
        return connection?.messages.onSettled(report);
      case 'progress':
        return connection?.messages.onProgress(report.position);
      case 'seen':
        return connection?.onSeen(fromWireMessage(report.message));
      case 'sent':
        return connection?.fed?.onSent(fromWireData(report.data));
      case 'problem':
        return connection?.onProblem(report.problem);
    }
  }

  /** For when a gate has closed, or is gone. Says whether anything waited in it for the engine. */
  forget(peer: GatePeer): boolean {
    const state = this.#peers.get(peer);
    const wasWaiting = (state?.questions.size ?? 0) > 0;
    this.#peers.delete(peer);
    for (const connection of state?.connections.values() ?? []) {
      this.#granted.delete(connection);
      connection.abandon();
    }
    for (const question of state?.questions.values() ?? []) question.abort();
    if (state) void this.refresh();
    return wasWaiting;
  }

  #admit(
    peer: GatePeer,
    { connections }: PeerState,
    { id, facts, position }: ConnectionReport & { kind: 'opened' },
  ): void {
    if (connections.size >= LIMITS.gatedConnections) {
      this.host.onNotice?.(
        `More than ${LIMITS.gatedConnections.toLocaleString('en')} connections are open in one page, so further ones go untouched.`,
      );
      return void peer.run({ kind: 'grant', id, grant: NO_GRANT });
    }
    const connection = new LiveConnection(this.host, peer, id, facts, position);
    connections.set(id, connection);
    this.opened.emit(connection);
    if (!facts.isUnreached) void this.#grantWhenEarned(connection);
  }

  /** A frame of another origin could claim any connection, to learn the site's rules for it. */
  async #grantWhenEarned(connection: LiveConnection): Promise<void> {
    const { peer, record, gone, id } = connection;
    const isEarned = isOwn(connection) || (record && (await peer.rows?.isConfirmed(record, gone)));
    if (gone.aborted) return;
    if (!isEarned) return void peer.run({ kind: 'grant', id, grant: NO_GRANT });
    this.#granted.set(connection, '');
    await this.refresh();
  }

  async #answer(peer: GatePeer, state: PeerState, ticket: number, question: Question): Promise<void> {
    const withdrawn = new AbortController();
    state.questions.set(ticket, withdrawn);
    const connection = 'id' in question ? state.connections.get(question.id) : undefined;
    const signal = connection ? AbortSignal.any([withdrawn.signal, connection.gone]) : withdrawn.signal;
    // It rejects only when nobody waits any longer.
    const answer = await unlessAborted(this.#decide(peer, connection, question, signal), signal).catch(
      () => undefined,
    );
    state.questions.delete(ticket);
    if (!signal.aborted) await peer.run({ kind: 'answer', ticket, answer });
  }

  async #decide(
    peer: GatePeer,
    connection: LiveConnection | undefined,
    question: Question,
    signal: AbortSignal,
  ): Promise<Answers[keyof Answers] | undefined> {
    switch (question.kind) {
      case 'handshake':
        return connection?.nextVerdict();
      case 'hold':
        return connection?.hold(question, signal);
      case 'count':
        return connection && this.#count(connection, question.key);
      case 'eventSource':
        await peer.onEventSource?.(question.url);
        return true;
    }
  }

  #count(connection: LiveConnection, key: number): Count | undefined {
    const rule = this.#countedRule(connection, key);
    if (!rule) return undefined;
    const { passedBecause, nth } = this.host.pipeline.rules.count(rule);
    this.host.pipeline.counted.emit();
    if (!this.#grants.needsExactCount(rule)) void this.refresh();
    return { isDue: passedBecause === undefined, nth };
  }

  /** None if the rule's count has started again since the page was given this key. */
  #countedRule({ rulesByKey }: LiveConnection, key: number): Rule | undefined {
    const rule = rulesByKey.get(key);
    return rule && this.#grants.keyOf(rule) === key ? rule : undefined;
  }
}

function isOwn({ peer, requests }: LiveConnection): boolean {
  return peer.isSite() || requests.every(({ url }) => httpOrigin(url) === peer.origin);
}
