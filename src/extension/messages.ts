import type { PortableBody, PortableResponse, RequestDetails } from '../network/log/request-details.ts';
import type { RequestRow } from '../network/log/request-record.ts';
import type { Stage } from '../rules/action-schema.ts';
import type { Conditions } from '../rules/conditions.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { Rule } from '../rules/rule.ts';
import type { Counter } from '../rules/schedule.ts';
import type { IntentInput, IntentName } from './intents.ts';

export type DebuggerState = { is: 'idle' | 'attached' | 'canceled' } | { is: 'refused'; because: string };

export interface TabStatus {
  /** The tab's origin; none unless it shows an http or https page. */
  site?: string;
  /** The site whose rules are armed in this tab. They sleep while it is not `site`. */
  armedSite?: string;
  debugger: DebuggerState;
  conditions: Conditions;
  conditionWords: string[];
  keepsLog: boolean;
  reachesServiceWorker: boolean;
  hasSharedWorker: boolean;
  notice?: string;
}

export interface RuleView {
  rule: Rule;
  sentence: string;
  /** Why a rule that is on cannot act, or why one that is off deserves a look first. */
  caution?: string;
}

export interface HeldView {
  id: number;
  stage: Stage;
  method: string;
  url: string;
  operations: string[];
  status?: number;
  since: number;
  rowId?: number;
}

/** The first update is a snapshot. Each later one has only what changed. */
export interface Update {
  snapshot?: true;
  status?: TabStatus;
  rules?: RuleView[];
  counters?: Record<string, Counter>;
  held?: HeldView[];
  log?: { rows: RequestRow[]; removed: number[]; dropped: number };
}

export interface Edited {
  /** The rules that were put, as they were saved. */
  rules: RuleView[];
  undo: IntentInput<'editRules'>;
}

interface Replies {
  addRule: Edited;
  importRules: Edited;
  editRules: Edited;
  countMatches: { matching: number; listed: number };
  inspectHeld: { request: HttpRequest; response?: PortableResponse };
  details: RequestDetails;
  responseBody: PortableBody;
  explain: {
    limit?: string;
    passes: { ruleId: string; sentence: string; reasons: string[] }[];
    more: number;
  };
}

// biome-ignore lint/suspicious/noConfusingVoidType: this is what a handler returns
export type Reply<Name extends IntentName> = Name extends keyof Replies ? Replies[Name] : void;

export type WorkerMessage =
  { update: Update } | { serial: number; reply?: unknown } | { serial: number; error: string };

export type Ask = <Name extends IntentName>(name: Name, payload: IntentInput<Name>) => Promise<Reply<Name>>;
