import { computed } from '@preact/signals';
import type { RequestView, RuleView } from '../../src/extension/messages.ts';
import type { EndpointRow } from '../../src/network/endpoints/endpoint-rows.ts';
import type { RuleOnEndpoint } from '../../src/network/endpoints/endpoint-rules.ts';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import type { Action } from '../../src/rules/action.ts';
import { matchEndpoint } from '../../src/rules/endpoints/endpoint.ts';
import { API_TYPES } from '../../src/rules/http.ts';
import type { Match } from '../../src/rules/match-schema.ts';
import type { MessageFilter } from '../../src/rules/messages/message.ts';
import {
  actsOnHandshakes,
  canActOnHandshake,
  httpOrigin,
  isMessageRule,
} from '../../src/rules/messages/rule-scope.ts';
import type { Preset } from '../../src/rules/presets.ts';
import type { Rule } from '../../src/rules/rule.ts';
import { isSpent } from '../../src/rules/schedule.ts';
import { counters, rules, site, status } from '../../src/ui/store.ts';

/** What a row's buttons and menu act on. */
export interface FaultTarget {
  match(): Match;
  rules: RuleOnEndpoint[];
  /** Its latest call, which tells what applies to it. */
  call?: RequestRow;
}

export interface ActiveRule extends RuleView {
  isPartial: boolean;
  /** The sentence of the rule that gets all of its calls first. */
  hiddenBy?: string;
}

const isArmed = computed(() => site.value !== undefined && status.value?.armedSite === site.value);
const armedRules = computed(
  () =>
    new Map(
      (isArmed.value ? rules.value : []).flatMap((view) => (view.rule.enabled ? [[view.rule.id, view]] : [])),
    ),
);

export function targetOfRequest(row: RequestView): FaultTarget {
  const matching = (row.ruleIds ?? []).map((id) => ({ id, isPartial: false }));
  return { match: () => matchEndpoint(row), rules: matching, call: row };
}

export function targetOfEndpoint({ match, rules: matching, last }: EndpointRow): FaultTarget {
  return { match: () => match, rules: matching, call: last };
}

/** The rules that are on for the target's next call. */
export function activeRules(target: FaultTarget): ActiveRule[] {
  const active = target.rules.flatMap(({ id, isPartial }): ActiveRule | [] => {
    const view = armedRules.value.get(id);
    if (!view || !isFor(view.rule, target)) return [];
    const counter = view.rule.when && counters.value[id];
    return counter && isSpent(view.rule.when, counter) ? [] : { ...view, isPartial };
  });
  const standing = active.filter(({ rule, isPartial }) => !rule.when && !isPartial && !isMessageRule(rule));
  const [block, answer] = ['block', 'answer'].map((phase) => standing.find((view) => view.phase === phase));
  return active.map((view, index) => {
    const losesToAnswer = view.phase === 'answer' && answer && active.indexOf(answer) < index;
    const isFirst = view.phase === 'block' || isMessageRule(view.rule);
    const first = isFirst ? undefined : (block ?? (losesToAnswer ? answer : undefined));
    return { ...view, hiddenBy: first?.sentence };
  });
}

function isFor(rule: Rule, target: FaultTarget): boolean {
  const { call } = target;
  if (isMessageRule(rule)) return call?.messages !== undefined;
  return call?.type === 'websocket' ? actsOnHandshakes(rule) : applies(rule, target);
}

/** The match for a fault on the target's calls or, given a filter, on their messages. */
export function matchFor(
  { call, match }: FaultTarget,
  action: Pick<Action, 'type'>,
  message?: MessageFilter,
): Match {
  const own = match();
  if (call?.type !== 'websocket' || (!message && action.type === 'block'))
    return { ...own, ...(message && { message }) };
  return {
    path: own.path,
    origin: httpOrigin(call.url),
    ...(message ? { message } : { types: ['websocket'] }),
  };
}

export function applies(
  { action, needs }: Pick<Preset, 'action' | 'needs'>,
  { call, match }: FaultTarget,
): boolean {
  // Only what fits a function is offered for one.
  if (call?.type === 'call') return true;
  if (!call) return needs !== 'GraphQL' || match().graphql !== undefined;
  if (call.type === 'websocket') return canActOnHandshake({ action }) && !isUnknown(call);
  if (isUnknown(call) || !/^https?:/.test(call.url) || call.type === 'preflight') return false;
  if (needs === 'GraphQL') return call.operations?.kind === 'GraphQL';
  return needs !== 'JSON' || mayAnswerJson(call);
}

export function isFunction({ call, match }: FaultTarget): boolean {
  return call ? call.type === 'call' : match().call !== undefined;
}

/** A connection from before Faultline came, whose URL Chrome does not tell. */
export function isUnknown({ url }: RequestRow): boolean {
  return /^\w+:\/\/unknown\/$/.test(url);
}

/** An error or a fault says nothing of what a good answer is. */
function mayAnswerJson({ type, mimeType, status: code = 0, effects }: RequestRow): boolean {
  if (!API_TYPES.includes(type)) return false;
  return !mimeType || effects !== undefined || code >= 300 || /json|text\/plain/.test(mimeType);
}

/** The tooltip of a control that switches the rule off. */
export function switchOffTitle({ sentence, hiddenBy, caution }: ActiveRule): string {
  const reason = hiddenBy ? `It does not act, since "${hiddenBy}" comes first.` : caution;
  return [`Switch off: ${sentence}`, reason].filter(Boolean).join('\n');
}
