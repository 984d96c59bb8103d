import type { Rule } from '../../rules/rule.ts';
import type { Documents } from '../cdp/documents.ts';
import type { FetchPattern } from '../cdp/fetch-patterns.ts';
import type { FrameScript } from '../cdp/frame-scripts.ts';
import type { Targets } from '../cdp/targets.ts';
import type { EngineParts } from '../engine-parts.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { ProtocolEvent, ProtocolPort, SessionId } from '../protocol.ts';
import { ConnectionActions } from './connection-actions.ts';
import { ConnectionGates } from './connection-gates.ts';
import { ConnectionRows } from './connection-rows.ts';
import { EarlierConnections } from './earlier-connections.ts';
import { gateNeedsOf } from './gate-needs.ts';
import { isLongPoll } from './long-polls.ts';
import { MessageRecorder } from './message-recorder.ts';
import { warnOfPolledEvents } from './polled-events.ts';
import { rulesForMessagesOf, UnreachedConnections } from './unreached-connections.ts';

export interface MessagesContext {
  port: ProtocolPort;
  engine: EngineParts;
  targets: Targets;
  documents: Documents;
  /** Resolves when Chrome has what `prepare` now gives. */
  apply(): Promise<void>;
}

/** What Chrome has to be set to for a tab's connections. */
export interface MessageSettings {
  script?: FrameScript;
  /** Only `Network` tells of a connection that a gate has missed. */
  needsNetwork: boolean;
  patterns: FetchPattern[];
  /** The URLs of dev servers' sockets. */
  hotReloadUrls: string[];
}

/** A gate reports a connection a moment after Chrome does. */
const REPORT_MS = 500;

/** All that has to do with a tab's sockets and streams, on one protocol connection. */
export class Messages {
  readonly actions: ConnectionActions;
  readonly gates: ConnectionGates;
  readonly unreached: UnreachedConnections;
  readonly #recorder: MessageRecorder;
  readonly #earlier: EarlierConnections;
  readonly #subscriptions: (() => void)[];
  /** How many actions need the gates just now. */
  #demand = 0;
  #isOffline = false;

  constructor(private readonly context: MessagesContext) {
    const { port, engine } = context;
    this.#earlier = new EarlierConnections(port, engine);
    this.#recorder = new MessageRecorder(port, engine, this.#earlier);
    this.unreached = new UnreachedConnections(engine);
    this.gates = new ConnectionGates({
      ...context,
      partsOfPeer: (scope) => ({
        rows: new ConnectionRows(port, engine, this.#recorder, scope),
        onEventSource: async (url) => {
          if (engine.resumedSources.add(url, scope.origin)) await context.apply();
        },
      }),
    });
    this.actions = new ConnectionActions({
      ...{ port, engine, earlier: this.#earlier },
      withGates: (work) => this.withGates(work),
      frameOf: (sessionId) => this.#frameOf(sessionId),
    });
    this.#subscriptions = [
      ...this.#recorder.subscriptions,
      this.#recorder.foundHotReload.on(() => engine.config.conditions.throttling && void context.apply()),
      engine.connections.opened.on((connection) => void this.actions.cutIfOffline(connection)),
      engine.recorder.responded.on((record) => this.#checkSoon(record)),
      engine.recorder.resumed.on((record) => this.#checkSoon(record)),
      engine.recorder.ended.on((record) => {
        if (record.isUnreached) this.unreached.check([]);
        if (this.gates.script && isLongPoll(record)) void warnOfPolledEvents(engine, port, record);
      }),
    ];
  }

  /** Call `settle` once Chrome has been sent these. */
  prepare(rules: Rule[]): MessageSettings {
    const { config, recorder, resumedSources } = this.context.engine;
    const needs = gateNeedsOf(config, rules, this.#demand > 0);
    this.gates.setNeeds(needs);
    const hot = config.conditions.throttling
      ? [...recorder.open].filter((each) => each.request.type === 'websocket' && each.isHotReload)
      : [];
    return {
      script: this.gates.script,
      needsNetwork: needs?.findsEarlier === true,
      patterns: resumedSources.patterns,
      hotReloadUrls: hot.map(({ request }) => request.url),
    };
  }

  /** Resolves when the connections that are open have their rules, or have been cut. */
  async settle(): Promise<void> {
    const { engine } = this.context;
    const isOffline = engine.config.conditions.offline === true && !engine.config.asleep;
    const wentOffline = isOffline && !this.#isOffline;
    this.#isOffline = isOffline;
    const granted = engine.connections.refresh();
    // Chrome lists a page's documents in answer to the commands that have just been sent.
    if (this.gates.script) await this.context.targets.flushEvents();
    await Promise.all([granted, this.gates.update()]);
    if (this.gates.script) await this.gates.flush();
    await engine.connections.refresh();
    if (wentOffline) await this.actions.cutAll();
    this.unreached.check(this.gates.script ? engine.recorder.open : []);
  }

  async withGates<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#demand++;
    try {
      await this.context.apply();
      await this.gates.update();
      return await work();
    } finally {
      this.#demand--;
      await this.context.apply();
    }
  }

  handle(event: ProtocolEvent): void {
    this.#earlier.handle(event);
    this.#recorder.handle(event);
    if (event.method !== 'Network.webSocketHandshakeResponseReceived') return;
    const record = this.context.engine.recorder.find(event.params.requestId);
    if (!record) return;
    this.unreached.checkHandshake(record);
    this.#checkSoon(record);
  }

  close(): void {
    for (const stop of this.#subscriptions) stop();
    this.gates.abandonAll();
  }

  #checkSoon(record: RequestRecord): void {
    if (rulesForMessagesOf(this.context.engine, record).length === 0) return;
    // One that was reached has lost its gate only because its page has gone.
    const check = (): void => this.unreached.check(record.isReached === undefined ? [record] : []);
    if (record.request.type === 'xhr') check();
    else setTimeout(() => void this.gates.flush().then(check), REPORT_MS);
  }

  #frameOf(sessionId: SessionId): string | undefined {
    const { targets, documents } = this.context;
    if (sessionId === undefined) return documents.topFrameId;
    const info = targets.attachments().find(({ params }) => params.sessionId === sessionId)
      ?.params.targetInfo;
    return info?.type === 'iframe' ? info.targetId : undefined;
  }
}
