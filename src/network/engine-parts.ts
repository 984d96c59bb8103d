import type { Emitter } from '../base/emitter.ts';
import type { EngineConfig } from './engine-config.ts';
import type { LiveRules } from './live-rules.ts';
import type { NetworkRecorder } from './log/network-recorder.ts';
import type { RequestRecord } from './log/request-record.ts';
import type { LiveConnections } from './messages/live-connections.ts';
import type { MessageLogs } from './messages/message-logs.ts';
import type { ResumedSources } from './messages/resumed-sources.ts';
import type { Tracer } from './phases/tracer.ts';
import type { Pipeline } from './pipeline.ts';

/** What a connection, and all that watches its requests, needs of the engine. */
export interface EngineParts {
  readonly config: EngineConfig;
  readonly pipeline: Pipeline;
  readonly liveRules: LiveRules;
  readonly recorder: NetworkRecorder;
  /** `src/page/injected.ts` as one script, which each host comes by in its own way. */
  readonly gateSource: string;
  /** Likewise `src/page/functions/injected.ts`. */
  readonly functionGateSource: string;
  /** By this the gate for connections is found again, after the debugger has been away too. */
  readonly gateKey: string;
  /** Starts the names of all that replays store in this tab. */
  readonly storageOwner: string;
  readonly connections: LiveConnections;
  readonly messageLogs: MessageLogs;
  readonly resumedSources: ResumedSources;
  /** Chrome refused a setting. It is a `problem` too. */
  readonly refused: Emitter<string>;
  /** Something that concerns the whole tab, and no one request. */
  readonly problem: Emitter<string>;
  /** What is known of the page's gate or of its local network access has changed. */
  readonly noticed: Emitter;
  /** Adds to what the row says. */
  tracerOf(record: RequestRecord): Tracer;
}
