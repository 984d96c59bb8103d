import { Emitter } from '../base/emitter.ts';
import { randomId } from '../base/random.ts';
import { within } from '../base/timers.ts';
import { Connection } from './cdp/connection.ts';
import type { EngineConfig } from './engine-config.ts';
import type { EngineParts } from './engine-parts.ts';
import { LiveRules } from './live-rules.ts';
import { LogTraffic } from './log/log-traffic.ts';
import { MissedRules } from './log/missed-rules.ts';
import { NetworkRecorder } from './log/network-recorder.ts';
import { RequestLog } from './log/request-log.ts';
import type { RequestRecord } from './log/request-record.ts';
import { LiveConnections } from './messages/live-connections.ts';
import { MessageLogs } from './messages/message-logs.ts';
import { ResumedSources } from './messages/resumed-sources.ts';
import type { Tracer } from './phases/tracer.ts';
import { Pipeline } from './pipeline.ts';
import type { ProtocolPort } from './protocol.ts';
import { REPLAY_PREFIX } from './session/private-cookies.ts';
import { effectOfRule, emptyTrace } from './trace.ts';
import type { Traffic } from './traffic.ts';

const SETTLING_MS = 2000;

/** One tab's rules, held requests and log. It outlives the connections that a host gives it. */
export class Engine implements EngineParts {
  readonly resumedSources = new ResumedSources();
  readonly pipeline = new Pipeline((preflight) => this.resumedSources.ownsPreflight(preflight));
  readonly liveRules = new LiveRules();
  readonly log = new RequestLog(() => new Set(this.pipeline.held.all().map(({ rowId }) => rowId)));
  readonly recorder = new NetworkRecorder(
    this.log,
    (sessionId) => this.connection?.targets.typeOf(sessionId) === 'service_worker',
    (request) => this.resumedSources.includes(request),
    (sessionId) => this.connection?.targets.popupOf(sessionId),
  );
  readonly messageLogs = new MessageLogs(this.log);
  readonly connections: LiveConnections = new LiveConnections(this);
  readonly gateKey = `faultline-connections-${randomId()}`;
  readonly storageOwner = `${REPLAY_PREFIX}${randomId()}.`;
  readonly traffic: Traffic = new LogTraffic(this);
  readonly configured = new Emitter();
  readonly refused = new Emitter<string>();
  readonly problem = new Emitter<string>();
  readonly noticed = new Emitter();
  config: EngineConfig = {
    rules: [],
    conditions: {},
    scopedHeaders: [],
    reachedConnections: [],
    listing: false,
    asleep: false,
    blockedByHost: new Set(),
  };
  connection: Connection | undefined;

  constructor(
    readonly gateSource: string,
    readonly functionGateSource: string,
  ) {
    const missedRules = new MissedRules(this);
    this.recorder.claimed.on((record) => missedRules.onClaimed(record));
    this.recorder.responded.on((record) => missedRules.onResponded(record));
    this.refused.on((refusal) => this.problem.emit(refusal));
    this.problem.on((problem) => this.pipeline.warnings.add(problem));
    this.recorder.ended.on((record) => this.creditHostBlock(record));
  }

  /** Takes effect on decisions at once, and resolves when Chrome has it too. */
  async configure(changes: Partial<EngineConfig>): Promise<void> {
    this.config = { ...this.config, ...changes };
    this.pipeline.site = this.config.site;
    this.pipeline.upstream = this.config.upstream;
    if (changes.rules) this.pipeline.setRules(changes.rules);
    this.configured.emit();
    await this.#apply();
  }

  async connect(port: ProtocolPort): Promise<void> {
    this.disconnect();
    this.connection = new Connection(this, port);
    this.liveRules.clear();
    await this.#apply();
  }

  /** Gives the requests that are being settled a moment to finish, as they should before a disconnect. */
  async whenSettled(): Promise<void> {
    if (this.connection) await within(SETTLING_MS, this.connection.whenIdle());
  }

  disconnect(): void {
    this.connection?.close();
    this.connection = undefined;
  }

  onNotice(notice: string): void {
    this.problem.emit(notice);
  }

  tracerOf(record: RequestRecord): Tracer {
    return this.pipeline.tracerFor(record.request, this.log.observerOf(record));
  }

  /** A request that the host blocked never pauses, so its rule is found after the fact. */
  creditHostBlock(record: RequestRecord): void {
    const { blockedByHost, asleep, site } = this.config;
    if (asleep || !looksBlocked(record)) return;
    const rule = this.pipeline.rules.matching(record.request).find(({ id }) => blockedByHost.has(id));
    if (!rule) return;
    this.pipeline.rules.count(rule);
    this.pipeline.counted.emit();
    this.log.setTrace(record, { ...emptyTrace(), effects: [effectOfRule(rule, site)] });
  }

  #apply(): Promise<void> {
    return this.liveRules.replace(this.pipeline.rules.enabled, this.connection?.apply());
  }
}

/** A blocked handshake, or a call whose preflight was blocked, fails without saying who did it. */
function looksBlocked({
  error,
  errorDetail,
  paused,
  gated,
  status,
  request: { type },
}: RequestRecord): boolean {
  if (!error || paused || gated || status || type === 'preflight' || type === 'call') return false;
  return (
    error.includes('BLOCKED_BY_CLIENT') || type === 'websocket' || errorDetail?.startsWith('CORS') === true
  );
}
