import type { EndpointRow } from '../network/endpoints/endpoint-rows.ts';
import type { PortableBody, PortableResponse, RequestDetails } from '../network/log/request-details.ts';
import type { RequestRow } from '../network/log/request-record.ts';
import type { MessageChanges } from '../network/messages/message-rows.ts';
import type { WireData, WireMessage } from '../network/messages/wire.ts';
import type { Story } from '../reports/storyboard.ts';
import type { Conditions } from '../rules/conditions.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { Direction, MessageFilter } from '../rules/messages/message.ts';
import type { Phase, Stage } from '../rules/phases.ts';
import type { Rule } from '../rules/rule.ts';
import type { Counter } from '../rules/schedule.ts';
import type { Component } from '../scenario/bridge/app-messages.ts';
import type { Capture } from '../scenario/driver.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { CrawledPage } from '../sweep/crawl/crawl-plan.ts';
import type { SweepResult } from '../sweep/judge/results.ts';
import type { ListedEndpoint } from '../sweep/plan/estimate.ts';
import type { IntentInput, IntentName } from './intents.ts';

export type DebuggerState =
  { is: 'idle' | 'attached' } | { is: 'canceled' } | { is: 'refused'; because: string };

export interface TabStatus {
  /** The tab's origin; none unless it shows an http or https page. */
  site?: string;
  /** The site whose rules are armed in this tab. They sleep while it is not `site`. */
  armedSite?: string;
  /** The master switch. */
  isOn: boolean;
  /** A change to the rules, the conditions or the switch is shown, and Chrome does not have it yet. */
  isApplying: boolean;
  debugger: DebuggerState;
  conditions: Conditions;
  conditionWords: string[];
  keepsLog: boolean;
  reachesServiceWorker: boolean;
  /** The page's scripts ran before rules were put in front of its service worker. */
  gateCameLate: boolean;
  /** What to allow, when Chrome refuses the calls of a page that Faultline answered. */
  localNetworkAdvice?: string;
  hasSharedWorker: boolean;
  /** The rows of the open connections that a rule for their messages cannot reach. */
  unreachedIds: number[];
  notice?: string;
  run?: RunView;
  returnsAfterReload: boolean;
  question?: Question;
  isIncognito: boolean;
  /** With what it could not record so far, in sentences. */
  recording?: { id: string; gaps: string[] };
  replay?: ReplayView;
}

export interface ReplayView {
  name: string;
  answered: number;
  misses: string[];
  loose: string[];
  /** What its recording lacks. */
  gaps: string[];
}

/** The manifest's commands. */
export type ShortcutName = 'release-all' | 'master-switch';
/** The keys of each. The user can change them, and Chrome gives none that another extension has taken. */
export type Shortcuts = Partial<Record<ShortcutName, string>>;

export type ScenarioKey = IntentInput<'jump'>['key'];

/** Asks for permissions such as "navigate to https://example.com", or for the value of a redacted secret. */
export type Question = { permissions: string[] } | { secret: string };

export interface RunView {
  key: ScenarioKey;
  name: string;
  steps: string[];
  done: number;
  busy: boolean;
  failure?: { step: string; reason: string };
  /** What has since taken the app out of the state that it was put in. */
  undoneBy?: 'reload' | 'remount';
  /** The rules and conditions that it has armed, as sentences. */
  faults: string[];
  /** Where they have not acted. */
  warnings: string[];
  captures: Omit<Capture, 'bytes'>[];
}

export interface SweepView {
  name: string;
  phase: 'discovering' | 'choosing' | 'sweeping' | 'done';
  endpoints: ListedEndpoint[];
  /** How many pages it may visit, and those that it has come upon. */
  crawl: number;
  pages: CrawledPage[];
  /** The selectors of what it does not look at. */
  ignored: string[];
  /** What a reader has to know before trusting the results. */
  notices: string[];
  live: boolean;
  /** Runs. */
  done: number;
  total: number;
  startedAt: number;
  error?: string;
}

export interface AppView {
  /** The page has the SDK. */
  connected: boolean;
  components: Component[];
  refusal?: string;
  /** Changes whenever the list of scenarios may have. */
  edition: string;
  sessionsEdition: number;
}

export interface SignalRow {
  id: number;
  at: number;
  text: string;
  payload?: string;
}

export interface RuleView {
  rule: Rule;
  sentence: string;
  tag: string;
  phase: Phase;
  /** Why a rule that is on cannot act, or why one that is off deserves a look first. */
  caution?: string;
}

export interface HeldView {
  id: number;
  stage: Stage;
  method: string;
  url: string;
  operations?: string[];
  status?: number;
  since: number;
  rowId?: number;
  /** Present if it stands for a connection's held messages, of which it is the next. */
  message?: { direction: Direction; event?: string; preview: string; count: number };
}

/** A request's row, with the rules that are on and would match it if it were made again. */
export interface RequestView extends RequestRow {
  ruleIds?: string[];
}

export interface EndpointsView {
  /** Changes when the rows' ids start afresh, as on another site. */
  edition?: string;
  rows: EndpointRow[];
  dropped: number;
}

/** The first update is a snapshot. Each later one has only what changed. */
export interface Update {
  snapshot?: true;
  status?: TabStatus;
  rules?: RuleView[];
  counters?: Record<string, Counter>;
  held?: HeldView[];
  app?: AppView;
  /** The results replace all from position `from` on. */
  sweep?: { view?: SweepView; results: SweepResult[]; from: number };
  /** Those before `firstId` are gone. */
  signals?: { rows: SignalRow[]; firstId: number; dropped: number };
  log?: { rows: RequestView[]; removed: number[]; dropped: number };
  endpoints?: EndpointsView;
}

export interface Edited {
  /** The rules that were put, as they were saved. */
  rules: RuleView[];
  undo: IntentInput<'editRules'>;
}

interface Replies {
  /** Lines. */
  diagnostics: string[];
  listShortcuts: Shortcuts;
  addRule: Edited;
  faultEndpoint: Edited;
  /** The id of each, or null where the list has it already. */
  observeEarlier: (number | null)[];
  importRules: Edited;
  editRules: Edited;
  countMatches: { matching: number; listed: number };
  inspectHeld: { request: HttpRequest; response?: PortableResponse; message?: WireMessage };
  messages: MessageChanges | undefined;
  /** `edited` is what it became, and `like` picks others of its kind. */
  message: WireMessage & { edited?: WireData; like: MessageFilter };
  /** Of its latest messages, the newest first. */
  messageKinds: { filter: MessageFilter; words: string }[];
  /** The number of other requests that would end with it, if that kept it from being ended. */
  endConnection: number;
  listScenarios: { app: Scenario[]; saved: Scenario[]; problems: string[]; allowedOrigins: string[] };
  saveScenario: string;
  saveSweepResult: string;
  exportSweep: string;
  stopRecording: string | undefined;
  sessionStore: unknown;
  storyboard: Story;
  callMethod: { result: unknown };
  /** In base64. */
  capture: string;
  details: RequestDetails;
  responseBody: PortableBody;
  explain: {
    limit?: string;
    note?: string;
    passes: { ruleId: string; sentence: string; reasons: string[] }[];
    more: number;
  };
}

// biome-ignore lint/suspicious/noConfusingVoidType: this is what a handler returns
export type Reply<Name extends IntentName> = Name extends keyof Replies ? Replies[Name] : void;

export type WorkerMessage =
  { update: Update } | { serial: number; reply?: unknown } | { serial: number; error: string };

export type Ask = <Name extends IntentName>(name: Name, payload: IntentInput<Name>) => Promise<Reply<Name>>;
