import type { Action, ActionOf } from '../../src/rules/action.ts';
import { operationOf } from '../../src/rules/endpoints/operations.ts';
import { ask, currentSite } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { announceAdded, switchOffRules } from '../rules/rule-actions.ts';
import { type ActiveRule, activeRules, applies, type FaultTarget } from './fault-target.ts';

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

let lastPress = Promise.resolve();

export function rulesOfToggle({ action }: Toggle, target: FaultTarget): ActiveRule[] {
  return activeRules(target).filter(({ rule }) => rule.action.type === action.type);
}

/** Presses take turns, and each reads its target anew, so that a quick second one undoes the first. */
export function press(toggle: Toggle, readTarget: () => FaultTarget): void {
  lastPress = lastPress.then(() =>
    attempt(() => {
      const target = readTarget();
      const active = rulesOfToggle(toggle, target);
      return active.length > 0 ? switchOffRules(active) : addFault(target, toggle.action);
    }),
  );
}

/** Says whether the key is a toggle's. */
export function pressByKey(key: string, readTarget: () => FaultTarget): boolean {
  const toggle = TOGGLES.find(({ name }) => name.charAt(0) === key.toUpperCase());
  if (toggle && applies(toggle, readTarget())) press(toggle, readTarget);
  return toggle !== undefined;
}

export async function addFault(target: FaultTarget, action: Action, once = false): Promise<void> {
  const match = target.match();
  const rule = { match, action, ...(once && { when: { times: 1 } }) };
  const others = target.call?.operations?.names.filter((name) => name !== operationOf(match)) ?? [];
  announceAdded(
    await ask('faultEndpoint', { site: currentSite(), rule }),
    others.length > 0
      ? [`A batch gets the fault as a whole. The last one also had ${others.join(', ')}.`]
      : [],
  );
}
