import type { HttpRequest, ResponseHead } from '../../rules/http.ts';
import type { EngineConfig } from '../engine-config.ts';
import type { NetworkRecorder } from '../log/network-recorder.ts';
import type { RequestRecord } from '../log/request-record.ts';
import type { Tracer } from '../phases/tracer.ts';
import type { Pipeline } from '../pipeline.ts';
import type { TrafficMessage } from '../traffic.ts';
import type { MessageLog } from './message-log.ts';
import type { MessageLogs } from './message-logs.ts';
import type { ConnectionCommand, ConnectionFacts } from './wire.ts';

/** What live connections need of an engine or a link. */
export interface ConnectionHost {
  readonly pipeline: Pipeline;
  readonly config: Pick<EngineConfig, 'conditions' | 'asleep' | 'reachedConnections'>;
  /** Only an engine has rows and notices. */
  readonly recorder?: NetworkRecorder;
  readonly messageLogs?: MessageLogs;
  tracerOf?(record: RequestRecord): Tracer;
  onNotice?(notice: string): void;
  /** Only a link, which has no other way to see messages, has its gate report them all. */
  onMessage?(message: TrafficMessage): void;
}

/** The gate of one page or worker. */
export interface GatePeer {
  readonly origin: string;
  isSite(): boolean;
  run(command: ConnectionCommand): Promise<unknown>;
  readonly rows?: PeerRows;
  /** Resolves when the gate can start to make an event source's requests. */
  onEventSource?(url: string): Promise<void>;
}

/** The rows of one gate's connections. */
export interface PeerRows {
  /** The row of a connection that the gate reaches. None where `Network` is off. */
  claim(facts: ConnectionFacts): RequestRecord | undefined;
  /** For a socket that a replay has answered, of which Chrome knows nothing. */
  accept(record: RequestRecord, head: ResponseHead): void;
  /** The rows that a connection out of reach may have. An event source gets a new one each time that it reconnects. */
  findUnreached(request: HttpRequest): RequestRecord[];
  /** Gives a row to one that was found open, and has said nothing so far. */
  listEarlier(request: HttpRequest): void;
  /** None where nobody lists messages. */
  logOf(record: RequestRecord): MessageLog | undefined;
  /** Whether the server may have answered a Socket.IO client's request to join in one of these polls. */
  mayHaveAnsweredJoin(polls: RequestRecord[]): Promise<boolean>;
  /** Whether Chrome itself says that this frame or worker has the connection, once the server has answered. */
  isConfirmed(record: RequestRecord, signal: AbortSignal): Promise<boolean>;
}
