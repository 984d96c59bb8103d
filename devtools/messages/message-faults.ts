import type { Action } from '../../src/rules/action.ts';
import type { MessageFilter } from '../../src/rules/messages/message.ts';
import type { When } from '../../src/rules/rule.ts';
import { ask, currentSite } from '../../src/ui/store.ts';
import { type FaultTarget, matchFor } from '../faults/fault-target.ts';
import { announceAdded } from '../rules/rule-actions.ts';

export async function addMessageFault(
  target: FaultTarget,
  filter: MessageFilter,
  action: Action,
  when?: When,
): Promise<void> {
  const rule = { match: matchFor(target, action, filter), ...(when && { when }), action };
  announceAdded(await ask('faultEndpoint', { site: currentSite(), rule }));
}

export async function faultOnesLike(
  target: FaultTarget,
  id: number,
  messageId: number,
  type: 'block' | 'hold',
): Promise<void> {
  const { like } = await ask('message', { id, messageId });
  await addMessageFault(target, like, { type });
}
