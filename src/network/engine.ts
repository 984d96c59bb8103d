import { Emitter } from '../base/emitter.ts';
import { within } from '../base/timers.ts';
import type { Conditions } from '../rules/conditions.ts';
import type { Rule } from '../rules/rule.ts';
import { Connection } from './cdp/connection.ts';
import { LogTraffic } from './log/log-traffic.ts';
import { NetworkRecorder } from './log/network-recorder.ts';
import { RequestLog } from './log/request-log.ts';
import type { RequestRecord } from './log/request-record.ts';
import { Pipeline, type Upstream } from './pipeline.ts';
import type { ProtocolPort } from './protocol.ts';
import type { ScopedHeaders } from './scoped-headers.ts';
import { effectOfRule, emptyTrace } from './trace.ts';
import type { Traffic } from './traffic.ts';

export interface EngineConfig {
  /** In order of precedence. */
  rules: readonly Rule[];
  conditions: Conditions;
  scopedHeaders: readonly ScopedHeaders[];
  upstream?: Upstream;
  /** Whether bodies must outlast their page, as a recording needs. */
  keepsBodies?: boolean;
  /** Whether every request is wanted in the log. */
  listing: boolean;
  /** The origin that the rules were made for. */
  site?: string;
  /** Everything stays set up, but nothing is touched. */
  asleep: boolean;
  /** Ids of the block rules that the host enforces by itself. */
  blockedByHost: ReadonlySet<string>;
  /** Awaited before each top-level document request meets the rules. */
  beforeNavigation?(url: string): Promise<void>;
}

const SETTLING_MS = 2000;

/** One tab's rules, held requests and log. It outlives the connections that a host gives it. */
export class Engine {
  readonly pipeline = new Pipeline();
  readonly log = new RequestLog(() => new Set(this.pipeline.held.list().map(({ rowId }) => rowId)));
  readonly recorder = new NetworkRecorder(
    this.log,
    (sessionId) => this.connection?.targets.typeOf(sessionId) === 'service_worker',
  );
  readonly traffic: Traffic = new LogTraffic(this);
  readonly configured = new Emitter();
  /** Chrome refused a setting. */
  readonly problem = new Emitter<string>();
  config: EngineConfig = {
    rules: [],
    conditions: {},
    scopedHeaders: [],
    listing: false,
    asleep: false,
    blockedByHost: new Set(),
  };
  connection: Connection | undefined;

  constructor() {
    this.recorder.ended.on((record) => this.creditHostBlock(record));
  }

  /** Takes effect on decisions at once, and resolves when Chrome has it too. */
  async configure(changes: Partial<EngineConfig>): Promise<void> {
    this.config = { ...this.config, ...changes };
    this.pipeline.site = this.config.site;
    this.pipeline.upstream = this.config.upstream;
    if (changes.rules) this.pipeline.setRules(changes.rules);
    this.configured.emit();
    await this.connection?.apply();
  }

  async connect(port: ProtocolPort): Promise<void> {
    this.disconnect();
    this.connection = new Connection(this, port);
    await this.connection.apply();
  }

  /** Gives the requests that are being settled a moment to finish first. */
  async disconnectWhenIdle(): Promise<void> {
    if (this.connection) await within(SETTLING_MS, this.connection.whenIdle());
    this.disconnect();
  }

  disconnect(): void {
    this.connection?.close();
    this.connection = undefined;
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
}

/** A blocked handshake, or a call whose preflight was blocked, fails without saying who did it. */
function looksBlocked({ error, errorDetail, paused, status, request: { type } }: RequestRecord): boolean {
  if (!error || paused || status || type === 'preflight') return false;
  return (
    error.includes('BLOCKED_BY_CLIENT') || type === 'websocket' || errorDetail?.startsWith('CORS') === true
  );
}
