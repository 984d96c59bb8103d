import type { Conditions } from '../rules/conditions.ts';
import type { Match } from '../rules/match-schema.ts';
import type { Rule } from '../rules/rule.ts';
import type { ScopedHeaders } from './scoped-headers.ts';
import type { Upstream } from './upstream.ts';

export interface EngineConfig {
  /** In order of precedence. */
  rules: readonly Rule[];
  conditions: Conditions;
  scopedHeaders: readonly ScopedHeaders[];
  upstream?: Upstream;
  /** The connections to put through the gate from their start, for a rule or a message that is yet to come. */
  reachedConnections: readonly Match[];
  /** Whether bodies must outlast their page, as a recording needs. */
  keepsBodies?: boolean;
  /** Runs in each new document, ahead of its own scripts. */
  pageScript?: string;
  /** Whether every request is wanted in the log. */
  listing: boolean;
  /** The origin that the rules were made for. */
  site?: string;
  /** Everything stays set up, but nothing is touched. */
  asleep: boolean;
  /** Ids of the block rules that the host enforces by itself. */
  blockedByHost: ReadonlySet<string>;
  /** The rules that the host may yet take on, and has not answered for. */
  offeredToHost?: ReadonlySet<Rule>;
  /** Awaited before each top-level document request meets the rules. */
  beforeNavigation?(url: string): Promise<void>;
}
