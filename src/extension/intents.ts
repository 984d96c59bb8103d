import type { Protocol } from 'devtools-protocol';
import * as v from 'valibot';
import { isJsonObject } from '../base/json.ts';
import { Count, fields, Ordinal, Text } from '../base/schemas.ts';
import { ActionSchema } from '../rules/action.ts';
import { ConditionsSchema } from '../rules/conditions.ts';
import { CloseSchema } from '../rules/faults/close.ts';
import { RESOURCE_TYPES } from '../rules/http.ts';
import { HeaderName, HeaderValue, Method } from '../rules/http-schemas.ts';
import { MatchSchema } from '../rules/match-schema.ts';
import { HandedSchema } from '../rules/messages/handed-message.ts';
import { RuleSchema } from '../rules/rule.ts';
import { PageCount } from '../sweep/crawl/crawl-plan.ts';
import { VERDICTS } from '../sweep/judge/results.ts';
import { REORDER_BUDGET } from '../sweep/plan/budget.ts';
import { SWEEP_FAULT_NAMES } from '../sweep/plan/faults.ts';
import { STORE_METHODS } from './sessions/session-store.ts';

const Nothing = v.object({});
const ById = v.object({ id: v.number() });
const ReplayOptions = v.object({
  scope: v.picklist(['all', 'api']),
  speed: v.picklist(['instant', 'recorded']),
  onMiss: v.picklist(['fail', 'pass']),
});
/** A session's steps go by its id, and play against its recorded answers. */
const ScenarioKey = v.object({
  source: v.picklist(['app', 'saved', 'session', 'page']),
  name: v.string(),
  replay: v.optional(ReplayOptions),
});
const ObservedHeaders = v.array(v.object({ name: v.string(), value: v.string() }));

const Observed = v.object({
  request: v.object({
    url: v.string(),
    method: v.string(),
    type: v.picklist(RESOURCE_TYPES),
    headers: ObservedHeaders,
    body: v.optional(v.string()),
  }),
  response: v.optional(
    v.object({
      status: v.number(),
      statusText: v.string(),
      mimeType: v.string(),
      headers: ObservedHeaders,
    }),
  ),
  body: v.optional(v.object({ data: v.string(), base64: v.boolean() })),
  error: v.optional(v.string()),
  size: v.optional(v.number()),
  startedAt: v.number(),
  respondedAt: v.optional(v.number()),
  endedAt: v.optional(v.number()),
  source: v.optional(v.picklist(['memory cache', 'disk cache', 'service worker'])),
  byServiceWorker: v.optional(v.boolean()),
  initiator: v.optional(v.custom<Protocol.Network.Initiator>(isJsonObject)),
});

export type ObservedRequest = v.InferOutput<typeof Observed>;

export const ResendSchema = fields({
  url: v.pipe(
    Text,
    v.check((url) => /^https?:/i.test(url) && URL.canParse(url), 'must be an http or https URL'),
    v.transform((url) => new URL(url).href),
  ),
  method: Method,
  headers: v.optional(v.record(HeaderName, v.union([HeaderValue, v.array(HeaderValue)]))),
  body: v.optional(v.string()),
  asNavigation: v.optional(v.boolean()),
});

/** What the panel and the popup can ask of the worker. Those with a `site` still reach it if the tab has moved on. */
export const INTENTS = {
  ping: Nothing,
  setArmed: v.object({ armed: v.boolean() }),
  attachAgain: Nothing,
  reloadPage: Nothing,
  openSiteSettings: Nothing,
  openShortcutSettings: Nothing,
  listShortcuts: Nothing,
  dismissNotice: Nothing,
  diagnostics: Nothing,
  setConditions: v.object({ conditions: ConditionsSchema }),

  addRule: v.object({ site: Text, rule: RuleSchema }),
  /** Like `addRule`, but a rule that the endpoint has already is used again, even one for all of its ids. */
  faultEndpoint: v.object({ site: Text, rule: RuleSchema }),
  importRules: v.object({ site: Text, rules: v.array(RuleSchema) }),
  editRules: v.object({
    site: Text,
    put: v.optional(v.array(v.object({ rule: RuleSchema, index: v.optional(Count) }))),
    remove: v.optional(v.array(v.string())),
    /** Set by an undo, to leave the master switch as it was. */
    armed: v.optional(v.boolean()),
  }),
  resetCounter: v.object({ ruleId: v.string() }),
  countMatches: v.object({ match: MatchSchema }),

  release: v.object({ id: v.number(), action: v.optional(ActionSchema) }),
  releaseAll: Nothing,
  releaseNewestFirst: Nothing,
  /** The held message, and all that are held behind it. */
  releaseMessages: ById,
  inspectHeld: ById,

  listScenarios: Nothing,
  saveScenario: v.object({ scenario: v.unknown() }),
  deleteScenario: v.object({ name: v.string() }),
  jump: v.object({ key: ScenarioKey, step: v.optional(v.string()) }),
  storyboard: v.object({ key: ScenarioKey }),
  nextStep: Nothing,
  returnToStep: Nothing,
  stopScenario: Nothing,
  returnAfterReload: v.object({ on: v.boolean() }),
  /** Without an answer, a no. */
  answer: v.object({ answer: v.optional(v.string()) }),
  forgetConsent: Nothing,
  callMethod: v.object({ id: v.string(), method: v.string(), args: v.array(v.unknown()) }),
  capture: v.object({ index: Count }),

  startRecording: Nothing,
  stopRecording: Nothing,
  startReplay: v.object({ id: v.string(), options: ReplayOptions }),
  stopReplay: Nothing,
  /** A panel has changed the stored sessions, which the others have to be told. */
  sessionsChanged: Nothing,
  sessionStore: v.object({ method: v.picklist(STORE_METHODS), args: v.array(v.unknown()) }),
  /** Saves one that was made in an incognito window. */
  keepSession: v.object({ id: v.string() }),

  findEndpoints: v.object({
    key: ScenarioKey,
    ignored: v.array(v.string()),
    crawl: v.optional(PageCount, 1),
  }),
  /** Endpoints go by their places in the list that was found. */
  sweep: v.object({
    endpoints: v.array(Count),
    /** Sockets and subscriptions, which are only to be cut. */
    connections: v.optional(v.array(Count), []),
    reorderBudget: v.optional(Ordinal, REORDER_BUDGET),
    faults: v.array(v.picklist(SWEEP_FAULT_NAMES)),
    live: v.boolean(),
  }),
  cancelSweep: Nothing,
  showSweepResult: v.object({ index: Count }),
  saveSweepResult: v.object({ index: Count }),
  exportSweep: v.object({
    format: v.picklist(['html', 'junit', 'markdown']),
    failOn: v.array(v.picklist(VERDICTS)),
  }),

  clearLog: Nothing,
  clearEndpoints: Nothing,
  keepLog: v.object({ keep: v.boolean() }),
  details: ById,
  responseBody: ById,
  explain: ById,
  resend: ResendSchema,
  /** What has changed in a connection's messages since that version. */
  messages: v.object({ id: v.number(), since: Count, search: v.string() }),
  message: v.object({ id: v.number(), messageId: v.number() }),
  messageKinds: ById,
  /** Without `close`, it is cut. */
  endConnection: v.object({
    id: v.number(),
    close: v.optional(CloseSchema),
    evenIfShared: v.optional(v.boolean()),
  }),
  sendMessage: v.object({
    id: v.number(),
    direction: v.optional(v.picklist(['in', 'out']), 'in'),
    message: HandedSchema,
  }),
  /** A request as DevTools saw it. With an id, more about one that is listed. */
  observe: v.object({ id: v.optional(v.number()), observed: Observed }),
  observeEarlier: v.object({ requests: v.array(Observed) }),
};

export type IntentName = keyof typeof INTENTS;
export type IntentInput<Name extends IntentName> = v.InferInput<(typeof INTENTS)[Name]>;
export type Intent<Name extends IntentName> = v.InferOutput<(typeof INTENTS)[Name]>;

export const EnvelopeSchema = v.object({
  serial: v.number(),
  name: v.picklist(Object.keys(INTENTS) as IntentName[]),
  payload: v.unknown(),
});

/** A view's port carries this as its name. */
export const GreetingSchema = v.object({
  tabId: v.number(),
  role: v.picklist(['panel', 'popup']),
  /** The view was open before, and only lost its worker. */
  resumed: v.boolean(),
});

export type Greeting = v.InferOutput<typeof GreetingSchema>;
