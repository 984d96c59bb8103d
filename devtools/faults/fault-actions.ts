import type { Action, ActionOf } from '../../src/rules/action.ts';
import { operationOf } from '../../src/rules/endpoints/operations.ts';
import { isMessageRule } from '../../src/rules/messages/rule-scope.ts';
import { endConnection } from '../../src/ui/end-connection.ts';
import { ask, currentSite } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { allEndpoints } from '../endpoints/endpoint-store.ts';
import { announceAdded, switchOffRules } from '../rules/rule-actions.ts';
import { type ActiveRule, activeRules, applies, type FaultTarget, matchFor } from './fault-target.ts';

export interface Toggle {
  name: string;
  action: ActionOf<'block' | 'hold' | 'fail'>;
}

/** Each has its first letter as its key. */
export const TOGGLES: readonly Toggle[] = [
  { name: 'Block', action: { type: 'block' } },
  { name: 'Hold', action: { type: 'hold' } },
  { name: 'Fail', action: { type: 'fail' } },
];

const NAMED_ENDPOINTS = 4;

let lastPress = Promise.resolve();

export function rulesOfToggle({ action }: Toggle, active: ActiveRule[]): ActiveRule[] {
  return active.filter(({ rule }) => rule.action.type === action.type && !isMessageRule(rule));
}

/** Presses take turns, and each reads its target anew, so that a quick second one undoes the first. */
export function press(toggle: Toggle, readTarget: () => FaultTarget): void {
  lastPress = lastPress.then(() =>
    attempt(() => {
      const active = rulesOfToggle(toggle, activeRules(readTarget()));
      return active.length > 0 ? switchOffRules(active) : addFault(readTarget, toggle.action);
    }),
  );
}

/** Says whether the key is a toggle's. */
export function pressByKey(key: string, readTarget: () => FaultTarget): boolean {
  const toggle = TOGGLES.find(({ name }) => name.charAt(0) === key.toUpperCase());
  if (toggle && applies(toggle, readTarget())) press(toggle, readTarget);
  return toggle !== undefined;
}

export async function addFault(readTarget: () => FaultTarget, action: Action, once = false): Promise<void> {
  const match = matchFor(readTarget(), action);
  const rule = { match, action, ...(once && { when: { times: 1 } }) };
  const edited = await ask('faultEndpoint', { site: currentSite(), rule });
  const { call } = readTarget();
  const surprises = [...surprisesOf(edited.rules[0]?.rule.id, readTarget())];
  if (call?.type !== 'websocket' || call.endedAt !== undefined) return announceAdded(edited, surprises);
  const reconnect = { label: 'Reconnect', run: () => endConnection(call.id) };
  announceAdded(
    edited,
    [...surprises, 'It acts on the next handshake. This socket is open already.'],
    [reconnect],
  );
}

/** Where the page will get less or more than the row suggests. */
function* surprisesOf(ruleId: string | undefined, target: FaultTarget): Generator<string> {
  const added = activeRules(target).find(({ rule }) => rule.id === ruleId);
  if (added?.hiddenBy) yield `It does not act while "${added.hiddenBy}" is on.`;

  const batched = target.call?.operations?.names.filter((name) => name !== operationOf(target.match())) ?? [];
  if (batched.length > 0)
    yield `A batch gets the fault as a whole. The last one also had ${batched.join(', ')}.`;

  const reached = allEndpoints.value.rows.flatMap(({ endpoint, rules }) =>
    endpoint && rules.some(({ id }) => id === ruleId)
      ? [endpoint.method, endpoint.call ?? endpoint.path, endpoint.operation].join(' ').trim()
      : [],
  );
  if (reached.length > 1)
    yield `It matches ${reached.length} endpoints: ${reached.slice(0, NAMED_ENDPOINTS).join(', ')}.`;
}
